using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>The least buffer on any wiring: by a model where one covers the system, and else by simulation.</summary>
internal sealed class NetworkBufferSearch(
    Network network,
    BufferedSwitches switches,
    Workload workload,
    Fraction target,
    SolveOptions options
) : ClockedSizeSearch(target, options)
{
    // A simulated loss is asked whether it has stalled only in buffers that hold so many bursts.
    private const double StallBursts = 16;

    public BufferSize Find()
    {
        Options.Check(BufferedNetwork.Results);
        Guard.Probability(Target, "max-loss");
        ClockedSystem system = Sized(1);
        if (system.IsSymbolic)
        {
            throw new InputException("max-loss", "needs numbers for the loads, the weights and the bursts");
        }

        bool isIdle = system.Packets is null && system.Scenario.Offered.IsZero;
        if (Target == 1 || isIdle)
        {
            return OnePlace();
        }

        var problem = new Problem<BufferSize>(
            Options,
            new(Method.Exact, () => ByModel(system), automatic: false),
            new(Method.Float, () => ByModel(system), automatic: QueueModels.Obstacle(system) is null),
            new(Method.Chain, () => ByChain(system), automatic: false),
            new(Method.Simulate, () => Simulated(system))
        );
        return problem.Solve();
    }

    protected override CycleEstimator Estimator(int places, SolveOptions own) =>
        new(Sized(places), own) { IsUndecided = IsUndecided };

    /// <exception cref="LimitException">Larger buffers have stopped helping, as where switches saturate.</exception>
    protected override bool SimulationMeets(int places, Outlook outlook)
    {
        if (base.SimulationMeets(places, outlook))
        {
            return true;
        }

        double enough = switches.Trace is null
            ? StallBursts * (switches.Burst?.ToDouble() ?? 1)
            : Sized(1).Packets!.Length;
        RequireStillFalling(places, enough);
        return false;
    }

    private ClockedSystem Sized(int places) =>
        new(network, switches with { Buffer = places }, workload, Options.Sampling.Seed);

    private BufferedAnalysis Analyze(int places, SolveOptions own) =>
        network.AnalyzeBuffered(switches with { Buffer = places }, workload, own);

    /// <summary>Where any loss will do, or no packet meets another.</summary>
    private BufferSize OnePlace()
    {
        BufferedAnalysis analysis = Analyze(1, Options);
        if (!IsWithinTarget(analysis.Loss))
        {
            throw Unreachable(analysis.Loss.ToExpr().AsFraction!.Value);
        }

        return Concluded(new BufferSize(Quantity.Exactly(1), analysis), analysis, []);
    }

    private BufferSize ByModel(ClockedSystem system)
    {
        QueuePlan plan = QueueModels.Plan(system, Options);
        Fraction floor = LossFloor.Of(plan);
        var sizes = new ModelSizes(floor.ToDouble(), size =>
            QueueModels.Floats(plan, size, switches.Variant, TrialOptions)
        );
        int places;
        if (Target <= floor)
        {
            int most = Target < floor ? 0 : LossFloor.MostPlacesToReach(plan);
            places = Enumerable.Range(1, most).FirstOrDefault(ModelMeets);
            if (places == 0)
            {
                throw Unreachable(floor);
            }
        }
        else
        {
            RequireGoalForModel();
            places = SizeSearch.Least(sizes.Near(Goal, PublishedSize(plan)), ModelMeets);
        }

        Quantity buffer = Hedged(places, sizes, floor.ToDouble());
        ClockedSystem sized = Sized(places);
        BufferedAnalysis analysis = new Problem<BufferedAnalysis>(
            Options,
            new(Method.Exact, () => QueueModels.Exactly(sized, plan, Options)),
            new(Method.Float, () => QueueModels.Report(sized, sizes[places]))
        ).Solve();
        return Concluded(new BufferSize(buffer, analysis), analysis, ModelRemarks.Distinct());

        bool ModelMeets(int size) =>
            Meets(size, sizes.Loss(size), () => QueueModels.InFractions(plan, size, switches.Variant, Options).Loss);
    }

    /// <summary>A quick guess from below: the size at which links with only a load would meet the limit.</summary>
    private int PublishedSize(QueuePlan plan) =>
        SizeSearch.Least(1, size =>
            FloatModel.Solve(new(plan, size, LinkDetail.LoadOnly), TrialOptions).Loss.Value <= Goal
        );

    /// <summary>The size, with an interval and a note if the refined model's error could change it.</summary>
    private Quantity Hedged(int places, ModelSizes sizes, double floor)
    {
        if (switches.Variant == BufferedVariant.Published || Goal <= floor)
        {
            return Quantity.Exactly(places);
        }

        int high = SizeSearch.Least(places, size => size >= places && (IsExact(size) || Doubt(size).High <= Goal));
        int low = SizeSearch.Least(places, size => size >= places || (!IsExact(size) && Doubt(size).Low <= Goal));
        if (low == high)
        {
            return Quantity.Exactly(places);
        }

        string apart = high == low + 1 ? $"{low} from {high}" : $"buffers of {low} to {high} apart";
        ModelRemarks.Add(
            $"The refined model cannot tell {apart}: with {low} places its loss is {Short(sizes.Loss(low))}, and the "
                + $"system's may be from {Short(Doubt(low).Low)} to {Short(Doubt(low).High)}. "
                + $"A buffer of {high} allows for that, and `Method.Simulate` may decide."
        );
        return Quantity.Estimate(places, low, high);

        (double Low, double High) Doubt(int size) => sizes[size].LikelyLoss(floor);

        bool IsExact(int size) => sizes[size].Solution.Layout.IsExact;
    }

    private BufferSize ByChain(ClockedSystem system)
    {
        RequireAboveFloor(system);

        // Each place multiplies the states, so sizes are tried in turn. Together they may take the budget.
        double spent = 0;
        for (int places = 1; ; places++)
        {
            double price = 0;
            Budget budget = Options.Budget with { Charged = operations => price = Math.Max(price, operations) };
            BufferedAnalysis analysis = Analyze(places, Options with { Budget = budget });
            if (IsWithinTarget(analysis.Loss))
            {
                return Concluded(new BufferSize(Quantity.Exactly(places), analysis), analysis, []);
            }

            // The next size costs at least as much as this one.
            spent += price;
            string loss = Short(analysis.Loss.Value!.Value);
            string work = $"trying more places than {places}, where the loss is still {loss},";
            Options.Budget.Require(work, spent + price, qualifier: "at least");
        }
    }

    private BufferSize Simulated(ClockedSystem system)
    {
        ClockedSimulation.Check(system, Options);
        RequireAboveFloor(system);
        if (Target.IsZero)
        {
            throw new InputException(
                "max-loss",
                "must be above 0 for a simulation, which cannot show that nothing is lost"
            );
        }

        RequireGoalInRange();
        return BySimulation(system, guess: () => 1);
    }

    private void RequireAboveFloor(ClockedSystem system)
    {
        if (switches is { Blocks: true, SourceBuffer: null })
        {
            throw new InputException(
                "max-loss",
                "needs a limit on `SourceBuffer`: "
                    + "where full queues block and sources keep all, no buffer loses a packet"
            );
        }

        if (system.Packets is { } packets && Fraction.Of(system.Surplus(), packets.Length) > Target)
        {
            throw new InputException(
                "max-loss",
                "cannot be met: sources make more packets in one cycle than they keep. Give a larger `SourceBuffer`"
            );
        }

        double floor = LossFloor.AtLeast(system);
        if (Goal < floor - FloorDoubt)
        {
            throw Unreachable(Rounding.ToFraction(floor));
        }
    }
}
