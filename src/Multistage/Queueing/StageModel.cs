namespace Multistage.Queueing;

/// <summary>
/// The paper's model: each stage is an M/M/1/L queue whose arrivals are taken as Poisson, at the rate that the stage
/// before hands on.
/// </summary>
internal class StageModel<T>(QueueingNetwork network, SolveOptions options)
    where T : IScalar<T>
{
    // In operations: a place of a queue in floats, in fractions, and in closed form; and a squared bit of a gcd.
    private const double FloatCost = 100;
    private const double FractionCost = 2000;
    private const double FormulaCost = 2e7;
    private const double SquaredBitCost = 2e-3;

    // The memory of one reported probability, without its digits.
    private const double QuantityBytes = 200;

    // A stage reports other numbers besides its probabilities, which cost as much as this many more.
    private const double OtherEntries = 8;

    private readonly int? places = (int?)network.Buffer?.AsFraction?.Numerator;

    protected Expr? Buffer => network.Buffer;

    public QueueingAnalysis Solve()
    {
        RequireWithinBudget();

        // Rates and times are in mean services until they are shown.
        T mu = Scalars.Convert<T>(network.ServiceRate);
        T offered = Scalars.Convert<T>(network.Utilization);
        var flow = new Flow<T>(offered, Slack: Scalars.Convert<T>(1 - network.Utilization), Lost: 0);
        T waiting = 0;
        T lost = 0;
        T busy = 0;
        var stages = new QueueingStage[network.Stages];
        for (int i = 0; i < stages.Length; i++)
        {
            options.Reach((double)i / stages.Length);
            Station<T> station = Buffer is null or Number
                ? Stations.Of(flow.Rho, flow.Slack, places)
                : WithSymbolicBuffer(flow.Rho);
            Flow<T> next = station.HandOn(network.Flow);
            stages[i] = new QueueingStage(
                ArrivalRate: Show(flow.Rho * mu),
                DepartureRate: Show(next.Rho * mu),
                Waiting: Show(station.Wait / mu),
                Show(station.MeanQueue),
                [.. station.Pmf.Select(Show)]
            );

            // The network's output is what the last stage serves (eq 8), whatever the rule.
            bool isLast = i == stages.Length - 1;
            busy = station.Busy;
            waiting += station.Wait;
            lost += isLast ? station.HandOn(FlowRule.Conserving).Lost : next.Lost;
            flow = Shortened(next, stage: i + 1);
        }

        T ports = Scalars.Convert<T>(network.Radix).Pow(network.Stages);
        bool underflow = T.IsRoundedBelow(lost, Real.Smallest) && !offered.IsZero;
        return new QueueingAnalysis(
            Delay: Show((waiting + network.Stages) / mu),
            Waiting: Show(waiting / mu),
            Throughput: Show(ports * mu * busy),
            Loss: Show(offered.IsZero ? 0 : lost / offered),
            stages
        )
        {
            Notes = [.. Notes(underflow)],
        };
    }

    protected virtual Quantity Show(T value) => Quantity.Of(value);

    /// <summary>What a stage, from 1, hands on, in the form that the next is solved with.</summary>
    protected virtual Flow<T> Shortened(Flow<T> flow, int stage) => flow;

    protected virtual Station<T> WithSymbolicBuffer(T rho) =>
        throw new InputException("buffer", $"is {Buffer}, and only the exact method takes symbols");

    private IEnumerable<string> Notes(bool underflow)
    {
        if (network.Buffer is null)
        {
            yield return $"Each pmf lists the first {Stations.ListedOfUnlimited} probabilities.";
            yield break;
        }

        if (network.Stages > 1)
        {
            yield return "The model approximates the system: it takes the arrivals at later stages as Poisson. "
                + "`Method.Simulate` shows by how much.";
        }

        if (network.Flow == FlowRule.Published)
        {
            yield return "The published flow rule hands on more packets than a stage accepts.";
        }

        if (underflow)
        {
            yield return "The loss is below 1e-300, the range of floats, and is not 0.";
        }
    }

    private void RequireWithinBudget()
    {
        double entries = (places ?? Stations.ListedOfUnlimited) + OtherEntries;
        double bytes = QuantityBytes * network.Stages;
        switch (T.Kind)
        {
            case NumberKind.Floats:
                Require("floats", FloatCost * network.Stages, bytes);
                break;
            case NumberKind.Formulas:
                Require("closed form", FormulaCost * network.Stages, bytesEach: 0);
                break;
            default:
                double bits = FractionBits(entries);
                Require("fractions", (FractionCost * network.Stages) + (SquaredBitCost * bits * bits), bytes + bits);
                break;
        }

        void Require(string numbers, double operationsEach, double bytesEach) =>
            options.Budget.Require($"solving these queues in {numbers}", entries * operationsEach, entries * bytesEach);
    }

    /// <summary>Each limited stage multiplies the length of the fractions by its number of places.</summary>
    private double FractionBits(double entries)
    {
        double bits = network.Utilization.AsFraction?.Bits ?? 0;
        if (places is not { } length)
        {
            return bits * entries;
        }

        int degree = network.Flow == FlowRule.Published ? length + 1 : length;
        return bits * Math.Pow(degree, network.Stages);
    }
}
