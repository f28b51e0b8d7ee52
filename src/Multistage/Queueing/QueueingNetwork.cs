using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>What one stage hands to the next.</summary>
public enum FlowRule
{
    /// <summary>The packets that it accepted: lambda (1 - p_L).</summary>
    Conserving,

    /// <summary>
    /// Eq 5 of the paper, which is what a queue with one more place would accept. Its tables use this.
    /// </summary>
    Published,
}

/// <summary>
/// A delta network with an M/M/1/L queue at each switch output, Poisson sources and uniform destinations (Mudge and
/// Makrucki). A packet that finds a queue full is lost. Any <see cref="Expr"/> may be a symbol.
/// </summary>
public sealed record QueueingNetwork
{
    /// <summary>The names by which <see cref="Sampling.SamplingOptions.ErrorOn"/> knows the results.</summary>
    internal static readonly string[] Results = ["delay", "waiting", "throughput", "loss", "bandwidth"];

    /// <summary>The inputs and outputs of a switch, from 2. The model needs it only for the number of ports.</summary>
    public Expr Radix { get; init; } = 2;

    /// <summary>At least 1.</summary>
    public int Stages { get; init; } = 1;

    /// <summary>The places in a queue, the one in service included: at least 1, or null for no limit.</summary>
    public required Expr? Buffer { get; init; }

    /// <summary>Packets from one source in unit time, 0 or more.</summary>
    public required Expr ArrivalRate { get; init; }

    /// <summary>Packets that a busy output serves in unit time, above 0.</summary>
    public Expr ServiceRate { get; init; } = 1;

    /// <summary>The model's rule from stage to stage. The simulator needs none.</summary>
    public FlowRule Flow { get; init; }

    internal Expr Utilization => ArrivalRate / ServiceRate;

    internal bool IsNumeric =>
        Radix is Number && Buffer is (null or Number) && ArrivalRate is Number && ServiceRate is Number;

    /// <summary>Delay, waiting and throughput, and each stage's queue.</summary>
    /// <exception cref="InputException">A parameter is out of range.</exception>
    /// <exception cref="UnstableException">An unlimited queue gets work at least as fast as it is served.</exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public QueueingAnalysis Analyze(SolveOptions? options = null) => Pose(options ?? new()).Solve();

    /// <summary>
    /// The least buffer whose loss over the whole network is at most <paramref name="maxLoss"/>.
    /// <see cref="Buffer"/> is ignored.
    /// </summary>
    /// <exception cref="InputException">A setting is out of range or a symbol, or no buffer loses so little.</exception>
    /// <exception cref="LimitException">The search does not fit the budget or the limit on buffers.</exception>
    public QueueingSize LeastBuffer(Fraction maxLoss, SolveOptions? options = null)
    {
        options ??= new();
        options.Check(Results);
        QueueingNetwork smallest = this with { Buffer = 1 };
        smallest.Check();
        return new QueueSizeSearch(new UnsizedDelta(smallest), maxLoss, options).Find();
    }

    /// <summary>
    /// The density at <paramref name="time"/> of the gap between departures from a first-stage queue: a service, after
    /// a wait for an arrival if the queue was left empty. The published rule takes p_0 for that chance (eq 4), where it
    /// is p_0 / (1 - p_L).
    /// </summary>
    /// <exception cref="InputException">A parameter is out of range.</exception>
    /// <exception cref="UnstableException">An unlimited queue gets work at least as fast as it is served.</exception>
    public Expr InterdepartureDensity(Expr time)
    {
        Check();
        Guard.NonNegative(time, nameof(time));
        Station<Expr> first = Stations.InClosedForm(Utilization, Buffer);
        Expr empty = (Flow == FlowRule.Published ? first.Idle : first.LeftEmpty).Simplify();
        Expr service = ServiceRate * Expr.Exp(-ServiceRate * time);
        Expr arrival = ArrivalRate * Expr.Exp(-ArrivalRate * time);
        if (Canonical.IsZero(Utilization - 1))
        {
            return (1 - empty + (empty * ServiceRate * time)) * service;
        }

        Expr weight = (empty / (1 - Utilization)).Simplify();
        return ((1 - weight).Simplify() * service) + (weight * arrival);
    }

    internal Problem<QueueingAnalysis> Pose(SolveOptions options)
    {
        options.Check(Results);
        Check();

        // The estimator refuses symbols, at load 0 as at any other.
        bool isIdle = ArrivalRate.IsZero && IsNumeric;
        Way<QueueingAnalysis> simulation = isIdle
            ? new(Method.Simulate, () => Workload.Idle(Exactly()), automatic: false)
            : new(
                Method.Simulate,
                () => new PacketEstimator(PacketPlan.Of(this), options).Start(options),
                automatic: false
            );
        return new(
            options,
            new(Method.Exact, Exactly),
            new(Method.Float, () => new StageModel<Real>(this, options).Solve(), automatic: IsNumeric),
            simulation
        );

        QueueingAnalysis Exactly() =>
            IsNumeric ? new StageModel<Fraction>(this, options).Solve() : ClosedForms.Analyze(this, options);
    }

    private void Check()
    {
        Guard.Whole(Radix.AsFraction ?? 2, 2, int.MaxValue, "radix");
        Guard.Whole(Stages, 1, Limits.ExactStages, "stages");
        Guard.Whole(Buffer?.AsFraction ?? 1, 1, Limits.QueuePlaces, "buffer");
        Guard.NonNegative(ArrivalRate, "arrival-rate");
        Guard.Positive(ServiceRate, "service-rate");
        if (Buffer is null && Utilization.AsFraction >= 1)
        {
            throw new UnstableException(
                $"with no limit on the buffer, arrival-rate / service-rate must be below 1, and it is {Utilization}"
            );
        }
    }
}
