namespace Multistage.Deflection;

/// <summary>The sets of equations for a <see cref="DeflectionNetwork"/>.</summary>
public enum DeflectionVariant
{
    /// <summary>
    /// The paper's model with each processor solved exactly, and with no server more than fully used.
    /// </summary>
    Refined,

    /// <summary>The paper's multiclass approximate mean value analysis.</summary>
    Published,

    /// <summary>
    /// All ports taken as alike: one equation at any size, for uniform traffic and at least log2(width) stages.
    /// </summary>
    ByDistance,

    /// <summary>
    /// The same network with a queue at each port in place of deflection, for comparison. The simulator follows it too.
    /// </summary>
    NoDeflection,
}

/// <summary>
/// A shuffle loop of 2 by 2 switches without buffers, with a processor and a memory at each node (Wagner, 1992). A
/// packet that loses a port takes the other one. Times are in cycles, and a hop takes one.
/// </summary>
public sealed record DeflectionNetwork
{
    /// <summary>The names by which <see cref="Sampling.SamplingOptions.ErrorOn"/> knows the results.</summary>
    internal static readonly string[] Results = ["response_time", "throughput", "port_utilization", "bandwidth"];

    /// <summary>The columns of the loop, at least 1.</summary>
    public required int Stages { get; init; }

    /// <summary>The nodes in a column: a power of two, from 2.</summary>
    public required int Width { get; init; }

    /// <summary>The most requests that a processor has under way, at least 1.</summary>
    public int Outstanding { get; init; } = 1;

    /// <summary>The mean of a processor's geometric time to issue a request, at least 1.</summary>
    public double ProcessorTime { get; init; } = 1;

    /// <summary>The fixed time that a memory takes, at least 1.</summary>
    public int MemoryTime { get; init; } = 1;

    /// <summary>
    /// The chance that a request goes to memory 0, from 0 to 1; the others share the rest. Unset: uniform.
    /// </summary>
    public double? HotSpot { get; init; }

    /// <summary>
    /// The same as <see cref="HotSpot"/>, by the name and type that it has in every model. It must be a number.
    /// </summary>
    /// <exception cref="InputException">It is given a symbol.</exception>
    public Expr? HotSpotChance
    {
        // The shortest decimal of the float, so that 0.3 is 3/10.
        get => HotSpot is { } chance && double.IsFinite(chance) ? Fraction.Parse(new Real(chance).ToString()) : null;
        init => HotSpot = value is null ? null : Workloads.HotSpot.Number(value).ToDouble();
    }

    /// <summary>Unset: refined, or by distance where refined would pass the budget under uniform traffic.</summary>
    public DeflectionVariant? Variant { get; init; }

    /// <summary>
    /// A better switch, in which a packet with no preferred port leaves the choice to the other. Only the simulator has
    /// it.
    /// </summary>
    public bool GiveWay { get; init; }

    internal ShuffleLoop Loop => new(Stages, Width);

    internal bool HasPortQueues => Variant == DeflectionVariant.NoDeflection;

    /// <summary>The chance that a request goes to the most wanted memory.</summary>
    internal double GreatestChance => Math.Max(Chance(0), Chance(1));

    internal bool IsUniform => HotSpot is null || HotSpot == 1.0 / Loop.Nodes;

    /// <summary>Response time, throughput and port utilization.</summary>
    /// <exception cref="InputException">A parameter is out of range, or the variant does not apply.</exception>
    /// <exception cref="LimitException">The work would pass the budget, or the iteration did not converge.</exception>
    public DeflectionAnalysis Analyze(SolveOptions? options = null) => Pose(options ?? new()).Solve();

    internal Problem<DeflectionAnalysis> Pose(SolveOptions options)
    {
        Check();
        options.Check(Results);
        bool maySimulate = GiveWay || Variant is null;
        return new(
            options,
            new(Method.Float, () => Model(options), automatic: !GiveWay),
            new(Method.Simulate, () => new LoopEstimator(this, options).Start(options), automatic: maySimulate)
        );
    }

    /// <summary>The chance that a request goes to this memory.</summary>
    internal double Chance(int memory) =>
        HotSpot switch
        {
            null => 1.0 / Loop.Nodes,
            { } hot when memory == 0 => hot,
            { } hot => (1 - hot) / (Loop.Nodes - 1),
        };

    private DeflectionAnalysis Model(SolveOptions options)
    {
        if (GiveWay)
        {
            throw new InputException("give-way", "has no model: use `Method.Simulate`");
        }

        DeflectionVariant variant = Variant ?? DeflectionVariant.Refined;
        if (variant == DeflectionVariant.ByDistance)
        {
            return ByDistance(notes: []);
        }

        try
        {
            ClassModel.RequireWithinBudget(this, variant, options.Budget);
        }
        catch (LimitException limit) when (Variant is null && DistanceModel.Applies(this))
        {
            return ByDistance([$"The variant is by-distance: {limit.Message}."]);
        }

        return DeflectionAnalysis.Of(variant, ClassModel.Solve(this, variant, options), notes: []);

        DeflectionAnalysis ByDistance(List<string> notes) =>
            DeflectionAnalysis.Of(DeflectionVariant.ByDistance, new DistanceModel(this).Solve(), notes);
    }

    private void Check()
    {
        Guard.AtLeast(Stages, 1, "stages");
        Guard.AtLeast(Outstanding, 1, "outstanding");
        Guard.AtLeast(MemoryTime, 1, "memory-time");
        Guard.Require(Width, Width >= 2 && int.IsPow2(Width), "width", "a power of two, from 2");
        Guard.Require(ProcessorTime, ProcessorTime is >= 1 and <= double.MaxValue, "processor-time", "at least 1");
        Workloads.HotSpot.Check(HotSpot ?? 0);
        if (GiveWay && HasPortQueues)
        {
            throw new InputException(
                "give-way",
                "does not go with `Variant.NoDeflection`, where no packet loses its port"
            );
        }

        Limits.Require((double)Stages * Width, Limits.LoopNodes, "nodes in a shuffle loop");
        Limits.Require(Outstanding, Limits.QueuePlaces, "outstanding requests");
    }
}
