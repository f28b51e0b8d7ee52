using Multistage.Sampling;

namespace Multistage.Queueing;

/// <summary>The least buffer: by a model where one covers the system, and else by simulation.</summary>
internal sealed class QueueSizeSearch(IUnsizedQueues queues, Fraction target, SolveOptions options)
    : SizeSearch<QueueingAnalysis>(target, options)
{
    // From so many places, a loss is taken to fall no further than a few times its fall since half as many.
    // The slowest approach to a floor, as 1/L at a utilization of 1, falls just once more.
    private const int SettledPlaces = 64;
    private const double FurtherFalls = 4;

    // A simulated loss is asked whether it has stalled from so many places.
    private const double StallPlaces = 16;

    private readonly Dictionary<int, double> quickLosses = [];

    private SolveOptions InFloats => Options with { Method = Method.Float, Progress = null };

    public QueueingSize Find()
    {
        Guard.Probability(Target, "max-loss");
        if (queues.IsSymbolic)
        {
            throw new InputException("max-loss", "needs numbers in place of the symbols");
        }

        if (Target == 1 || !queues.CanOverflow)
        {
            return OnePlace();
        }

        bool isSimulated = Options.Method == Method.Simulate || (Options.Method == Method.Auto && !queues.HasModel);
        return isSimulated ? BySimulation() : ByModel();
    }

    protected override Quantity LossOf(QueueingAnalysis trial) => trial.Loss;

    protected override SteadyEstimator<QueueingAnalysis> Estimator(int places, SolveOptions own) =>
        new PacketEstimator(queues.Plan(places), own) { IsUndecided = IsUndecided };

    protected override bool SimulationMeets(int places, Outlook outlook)
    {
        if (base.SimulationMeets(places, outlook))
        {
            return true;
        }

        RequireStillFalling(places, StallPlaces);
        return false;
    }

    /// <summary>Where any loss will do, or no queue is ever full.</summary>
    private QueueingSize OnePlace()
    {
        QueueingAnalysis analysis = queues.Analyze(1, Options);
        if (!IsWithinTarget(analysis.Loss))
        {
            throw Unreachable(Rounding.ToFraction(analysis.Loss.Value!.Value));
        }

        return Concluded(new QueueingSize(Quantity.Exactly(1), analysis), analysis, []);
    }

    private QueueingSize ByModel()
    {
        // This refuses a method that does not take the system, by its own name.
        if (Options.Method != Method.Auto)
        {
            _ = queues.Analyze(1, Options with { Progress = null });
        }

        RequireAboveFloor();
        RequireGoalForModel();
        int places = SizeSearch.Least(SizeSearch.Least(1, QuicklyMeets), ModelMeets);
        QueueingAnalysis analysis = queues.Analyze(places, Options);
        return Concluded(new QueueingSize(Quantity.Exactly(places), analysis), analysis, ModelRemarks);
    }

    private bool ModelMeets(int places)
    {
        SolveOptions exactly = InFloats with { Method = Method.Exact };
        double loss = queues.Analyze(places, InFloats).Loss.Value!.Value;
        return Meets(places, loss, () => queues.Analyze(places, exactly).Loss.Exact!.AsFraction!.Value);
    }

    /// <exception cref="InputException">The loss levels off above the limit.</exception>
    private bool QuicklyMeets(int places)
    {
        double loss = QuickLoss(places);
        if (loss > Goal && places >= SettledPlaces && loss - (FurtherFalls * (QuickLoss(places / 2) - loss)) > Goal)
        {
            throw new InputException(
                "max-loss",
                $"cannot be met: the loss levels off, and is still {Short(loss)} with {places} places"
            );
        }

        return loss <= Goal;
    }

    private double QuickLoss(int places)
    {
        if (!quickLosses.TryGetValue(places, out double loss))
        {
            loss = queues.WithPoissonLinks(places, InFloats).Loss.Value!.Value;
            quickLosses[places] = loss;
        }

        return loss;
    }

    private QueueingSize BySimulation()
    {
        double packetCost = new PacketEstimator(queues.Plan(1), Options).StepCost;
        RequireAboveFloor();
        RequireGoalInRange();
        (Quantity places, QueueingAnalysis analysis, string verdict) = Simulate(packetCost, guess: () => 1);
        return Concluded(new QueueingSize(places, analysis), analysis, [verdict]);
    }

    /// <summary>Poisson arrivals fill any finite queue now and then, so the floor itself is never reached.</summary>
    private void RequireAboveFloor()
    {
        double floor = queues.LeastLoss();
        if (Target.IsZero || Goal < floor * (1 + FloorDoubt))
        {
            throw Unreachable(Rounding.ToFraction(floor));
        }
    }
}
