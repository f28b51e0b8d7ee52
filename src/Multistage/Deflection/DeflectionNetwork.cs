using Multistage.Deflection.Simulation;
using Multistage.Workloads;

namespace Multistage.Deflection;

/// <summary>The sets of equations for a <see cref="DeflectionNetwork"/>.</summary>
public enum DeflectionVariant
{
    /// <summary>
    /// The paper's model with each processor solved exactly, with no server more than fully used, and with injection
    /// queues that can only use free ports.
    /// </summary>
    Refined,

    /// <summary>The paper's multiclass approximate mean value analysis.</summary>
    Published,

    /// <summary>
    /// All ports taken as alike: one equation at any size, for uniform traffic, radix 2 and at least log2(width)
    /// stages.
    /// </summary>
    ByDistance,

    /// <summary>
    /// The same network with a queue at each port in place of deflection, for comparison. The simulator follows it too.
    /// </summary>
    NoDeflection,
}

/// <summary>
/// A shuffle loop of switches without buffers, with a processor and a memory at each node (Wagner, 1992). A
/// packet that loses a port takes another one. Times are in cycles, and a hop takes one.
/// </summary>
public sealed record DeflectionNetwork
{
    /// <summary>The names by which <see cref="Sampling.SamplingOptions.ErrorOn"/> knows the results.</summary>
    internal static readonly string[] Results = ["response_time", "throughput", "port_utilization", "bandwidth"];

    /// <summary>The columns of the loop, at least 1.</summary>
    public required int Stages { get; init; }

    /// <summary>The nodes in a column: a power of the radix, from the first.</summary>
    public required int Width { get; init; }

    /// <summary>The inputs of a switch, and its ports: at least 2.</summary>
    public int Radix { get; init; } = 2;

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

    /// <summary>
    /// In place of <see cref="HotSpot"/>: which memories each processor uses. The sources are the processors p0, p1,
    /// ... and the sinks the memories m0, m1, ..., stage by stage. A processor without any issues no requests.
    /// </summary>
    public Destinations Destinations { get; init; } = Destinations.AsDeclared;

    /// <summary>Unset: refined, or by distance where refined would pass the budget under uniform traffic.</summary>
    public DeflectionVariant? Variant { get; init; }

    /// <summary>
    /// A better switch, in which a packet with no preferred port leaves the choice to the other. Only the simulator has
    /// it.
    /// </summary>
    public bool GiveWay { get; init; }

    internal ShuffleLoop Loop => new(Stages, Width, Radix);

    internal bool HasPortQueues => Variant == DeflectionVariant.NoDeflection;

    /// <summary>The resolved <see cref="Destinations"/>; null if they are uniform or a hot spot.</summary>
    internal AccessMatrix? Matrix { get; private init; }

    /// <summary>The requests for the most wanted memory, if each processor issues one.</summary>
    internal double GreatestDemand => Matrix?.GreatestDemand ?? (NodeCount * Math.Max(Chance(0, 0), Chance(0, 1)));

    internal bool IsUniform => Matrix is null && !HasHotSpot;

    internal bool HasHotSpot => HotSpot is not null && HotSpot != 1.0 / NodeCount;

    private int NodeCount => Stages * Width;

    /// <summary>Response time, throughput and port utilization.</summary>
    /// <exception cref="InputException">A parameter is out of range, or the variant does not apply.</exception>
    /// <exception cref="LimitException">The work would pass the budget, or the iteration did not converge.</exception>
    public DeflectionAnalysis Analyze(SolveOptions? options = null) => Pose(options ?? new()).Solve();

    /// <summary>Completes "the width must be".</summary>
    internal static string WidthRule(int radix) =>
        radix == 2 ? "a power of two, from 2" : FormattableString.Invariant($"a power of the radix, from {radix}");

    internal Problem<DeflectionAnalysis> Pose(SolveOptions options)
    {
        Check();
        options.Check(Results);
        DeflectionNetwork network = Resolved(options);
        bool maySimulate = GiveWay || Variant is null;
        return new(
            options,
            new(Method.Float, () => network.Model(options), automatic: !GiveWay),
            new(Method.Simulate, () => new LoopEstimator(network, options).Start(options), automatic: maySimulate)
        );
    }

    /// <summary>P_cm: the chance that a request of this processor goes to this memory.</summary>
    internal double Chance(int processor, int memory) =>
        HotSpot switch
        {
            null => Matrix?.Chance(processor, memory) ?? (1.0 / NodeCount),
            { } hot when memory == 0 => hot,
            { } hot => (1 - hot) / (NodeCount - 1),
        };

    internal bool IsIdle(int processor) => Matrix?.IsIdle(processor) ?? false;

    /// <summary>Destinations that spell out uniform traffic or a hot spot become just that.</summary>
    private DeflectionNetwork Resolved(SolveOptions options)
    {
        if (Destinations == Destinations.AsDeclared)
        {
            return this;
        }

        if (HotSpot is not null)
        {
            throw new InputException("hot-spot", "does not go with other destinations: give one");
        }

        // For a node's two names, its row and the draw from it.
        const double OperationsPerNode = 2000;
        const double BytesPerNode = 600;
        string work = $"listing the traffic of {Limits.Describe(NodeCount)} nodes";
        options.Budget.Require(work, OperationsPerNode * NodeCount, BytesPerNode * NodeCount);
        var matrix = AccessMatrix.Of(Destinations, NodeCount, options.Sampling.Seed);
        return matrix.HotSpot switch
        {
            null => this with { Matrix = matrix },
            { } hot when hot * NodeCount == 1 => this,
            { } hot => this with { HotSpot = hot.ToDouble() },
        };
    }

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

        return DeflectionAnalysis.Of(this, variant, ClassModel.Solve(this, variant, options), notes: []);

        DeflectionAnalysis ByDistance(List<string> notes) =>
            DeflectionAnalysis.Of(this, DeflectionVariant.ByDistance, new DistanceModel(this).Solve(), notes);
    }

    private bool IsPowerOfRadix(int number) =>
        number == Radix || (number > Radix && number % Radix == 0 && IsPowerOfRadix(number / Radix));

    private void Check()
    {
        Guard.AtLeast(Stages, 1, "stages");
        Guard.AtLeast(Outstanding, 1, "outstanding");
        Guard.AtLeast(MemoryTime, 1, "memory-time");
        Guard.AtLeast(Radix, 2, "radix");
        Guard.Require(Width, IsPowerOfRadix(Width), "width", WidthRule(Radix));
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
        Limits.Require((double)NodeCount * Radix, 2L * Limits.LoopNodes, "ports in a shuffle loop");
        Limits.Require(Outstanding, Limits.QueuePlaces, "outstanding requests");
    }
}
