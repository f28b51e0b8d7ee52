namespace Multistage.Queueing;

/// <summary>
/// The paper's model: each stage is an M/M/1/L queue whose arrivals are taken as Poisson, at the rate that the stage
/// before hands on.
/// </summary>
internal sealed class StageModel<T>(QueueingNetwork network, SolveOptions options)
    where T : IScalar<T>
{
    // In operations: a place of a queue in floats, in fractions, and in closed form; and a squared bit of a gcd.
    private const double FloatCost = 100,
        FractionCost = 2000,
        FormulaCost = 2e7,
        SquaredBitCost = 2e-3;

    // The memory of one reported probability, without its digits.
    private const double QuantityBytes = 200;

    private readonly int? places = (int?)network.Buffer?.AsFraction?.Numerator;

    public QueueingAnalysis Solve()
    {
        RequireWithinBudget();
        T mu = Scalars.Convert<T>(network.ServiceRate),
            offered = Scalars.Convert<T>(network.Utilization);
        (T rho, T slack, T waiting, T lost, T busy) = (offered, Scalars.Convert<T>(1 - network.Utilization), 0, 0, 0);
        var stages = new QueueingStage[network.Stages];
        for (int i = 0; i < stages.Length; i++)
        {
            options.Reach((double)i / stages.Length);
            Station<T> station = network.Buffer is null or Number
                ? Stations.Of(rho, slack, places)
                : WithSymbolicBuffer(rho);
            (T next, slack, T dropped) = station.HandOn(network.Flow);
            stages[i] = new QueueingStage(
                Show(rho * mu),
                Show(next * mu),
                Show(station.Wait / mu),
                Show(station.MeanQueue),
                [.. station.Pmf.Select(Show)]
            );

            // The network's output is what the last stage serves (eq 8), whatever the rule.
            (busy, waiting) = (station.Busy, waiting + station.Wait);
            lost += i < stages.Length - 1 ? dropped : station.HandOn(FlowRule.Conserving).Lost;
            (rho, slack) = next is Expr formula && Named(formula, i + 1) is T name ? (name, 1 - name) : (next, slack);
        }

        T ports = Scalars.Convert<T>(network.Radix).Pow(network.Stages);
        return new QueueingAnalysis(
            Show((waiting + network.Stages) / mu),
            Show(waiting / mu),
            Show(ports * mu * busy),
            Show(offered.IsZero ? 0 : lost / offered),
            stages
        )
        {
            Notes = [.. Notes(T.IsRoundedBelow(lost, Real.Smallest) && !offered.IsZero)],
        };
    }

    private static Quantity Show(T value) =>
        value is Expr formula ? Quantity.Exactly(formula.Simplify()) : Quantity.Of(value);

    private static Expr Named(Expr rho, int stage) =>
        rho.Simplify() is var simple && simple.Depth > 2 ? Definition.Of($"rho_{stage}", simple) : simple;

    private Station<T> WithSymbolicBuffer(T rho) =>
        rho is Expr formula && Stations.InClosedForm(formula, network.Buffer) is Station<T> station
            ? station
            : throw new InputException("buffer", $"is {network.Buffer}, and only the exact method takes symbols");

    private IEnumerable<string> Notes(bool underflow)
    {
        if (network.Buffer is null)
        {
            yield return $"Each pmf lists the first {Stations.ListedOfUnlimited} probabilities.";
            yield break;
        }

        if (network.Stages > 1)
        {
            yield return "The model approximates the system: it takes the arrivals at later stages as Poisson. `Method.Simulate` shows by "
                + "how much.";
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

    /// <summary>Each stage multiplies the length of the fractions by its number of places.</summary>
    private void RequireWithinBudget()
    {
        double entries = (places ?? Stations.ListedOfUnlimited) + 8,
            bits = network.Utilization.AsFraction?.Bits ?? 0;
        bits *= places is { } length
            ? Math.Pow(length + (network.Flow == FlowRule.Published ? 1 : 0), network.Stages)
            : entries;
        (string numbers, double operations, double bytes) =
            T.Kind == NumberKind.Floats ? ("floats", FloatCost * network.Stages, QuantityBytes * network.Stages)
            : T.Kind == NumberKind.Formulas ? ("closed form", FormulaCost * network.Stages, 0)
            : (
                "fractions",
                (FractionCost * network.Stages) + (SquaredBitCost * bits * bits),
                (QuantityBytes * network.Stages) + bits
            );
        options.Budget.Require($"solving these queues in {numbers}", entries * operations, entries * bytes);
    }
}
