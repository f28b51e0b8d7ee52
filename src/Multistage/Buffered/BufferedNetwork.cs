using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// A clocked delta network with a FIFO queue at each switch output (Bouras, Garofalakis, Spirakis and Triantafyllou).
/// In a cycle each queue sends one packet and then takes its arrivals; those that find it full are lost. Any
/// <see cref="Expr"/> may be a symbol.
/// </summary>
public sealed record BufferedNetwork
{
    /// <summary>The names by which <see cref="Sampling.SamplingOptions.ErrorOn"/> knows the results.</summary>
    internal static readonly string[] Results = ["throughput", "loss", "transit_time", "bandwidth"];

    private const string OneRoot = "only there does the recurrence have a single root";

    /// <summary>The inputs and outputs of a switch, from 2.</summary>
    public Expr Radix { get; init; } = 2;

    /// <summary>At least 1.</summary>
    public int Stages { get; init; } = 1;

    /// <summary>
    /// The places in a queue, the one in service included: 1 for an unbuffered switch, or null for no limit. It
    /// also reads as null where <see cref="Places"/> is a symbol.
    /// </summary>
    public int? Buffer
    {
        get => Places?.AsFraction is { IsInteger: true } n && n.Abs() <= int.MaxValue ? (int)n.Numerator : null;
        init => Places = value is { } places ? (Expr)places : null;
    }

    /// <summary>The same as <see cref="Buffer"/>, but at radix 2 it may be a symbol.</summary>
    public Expr? Places { get; init; }

    /// <summary>Each source's chance of sending in a cycle, from 0 to 1.</summary>
    public required Expr Load { get; init; }

    /// <summary>
    /// The chance of going to the first output; the others share the rest. Only the simulator takes it.
    /// </summary>
    public Fraction? HotSpot { get; init; }

    /// <summary>
    /// The same as <see cref="HotSpot"/>, by the name and type that it has in every model. It must be a number.
    /// </summary>
    /// <exception cref="InputException">It is given a symbol.</exception>
    public Expr? HotSpotChance
    {
        get => HotSpot;
        init => HotSpot = value is null ? null : Workloads.HotSpot.Number(value);
    }

    /// <summary>Gives each source of an omega network one sink of its own. Only the simulator takes it.</summary>
    public TrafficPattern? Pattern { get; init; }

    internal Expr Ports => Radix.Pow(Stages);

    internal bool IsUniform => HotSpot is null && Pattern is null;

    internal bool IsNumeric => Radix is Number && Load is Number && !HasSymbolicBuffer;

    internal bool HasSymbolicBuffer => Places is not (null or Number);

    /// <summary>Throughput, loss and transit time, and each stage's queue.</summary>
    /// <exception cref="InputException">A parameter is out of range, or the method does not take it.</exception>
    /// <exception cref="UnstableException">An unlimited queue is offered a packet a cycle or more.</exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public BufferedAnalysis Analyze(SolveOptions? options = null) => Pose(options ?? new()).Solve();

    /// <summary>
    /// The least buffer whose loss over the whole network is at most <paramref name="maxLoss"/>. <see cref="Buffer"/>
    /// is ignored.
    /// </summary>
    /// <exception cref="InputException">
    /// A parameter is out of range or a symbol, or no buffer loses so little.
    /// </exception>
    /// <exception cref="LimitException">The search does not fit the budget or the limit on buffers.</exception>
    public BufferSize LeastBuffer(Fraction maxLoss, SolveOptions? options = null)
    {
        options ??= new();
        BufferedNetwork unsized = this with { Buffer = null };
        unsized.Check(options);
        Guard.Probability(maxLoss, "max-loss");
        if (!unsized.IsNumeric)
        {
            throw new InputException("max-loss", "needs numbers for the radix and the load");
        }

        return new BufferSearch(unsized, maxLoss, options).Find();
    }

    /// <summary>The characteristic roots of each stage of the model, with their weights (eqs 5 to 7).</summary>
    /// <exception cref="InputException">
    /// A parameter is out of range or a symbol, or the traffic is not uniform.
    /// </exception>
    /// <exception cref="UnstableException">The buffer is unlimited and the load is 1.</exception>
    /// <exception cref="LimitException">The work does not fit the budget.</exception>
    public GeometricMixture Roots(SolveOptions? options = null)
    {
        options ??= new();
        if (HasSymbolicBuffer)
        {
            throw new InputException("roots", $"are found in floats, and need a number for the buffer {Places}");
        }

        if (!IsNumeric || !IsUniform)
        {
            throw new InputException("roots", "needs uniform traffic, and numbers for the radix and the load");
        }

        Check(options);
        RequireStable(options);
        return CharacteristicRoots.Of(this, options);
    }

    /// <summary>
    /// At radix 2, the chance of so many <paramref name="packets"/> in a queue of the last stage, in closed form (eqs
    /// 10, 11 and 18). It holds for a whole number of packets from 2 to the buffer, and for a load other than 1 if
    /// that is a symbol. <see cref="BufferedStage.Pmf"/> has the chances of 0 and 1.
    /// </summary>
    /// <exception cref="InputException">
    /// A parameter is out of range, the radix is not 2, or the traffic is not uniform.
    /// </exception>
    /// <exception cref="UnstableException">The buffer is unlimited and the load is 1.</exception>
    /// <exception cref="LimitException">The work does not fit the budget.</exception>
    public Expr GeometricProbability(Expr packets, SolveOptions? options = null)
    {
        options ??= new();
        if (Radix.AsFraction != 2)
        {
            throw new InputException($"the number of packets may be a symbol only at radix 2, not {Radix}: {OneRoot}");
        }

        Check(options with { Method = Method.Exact });
        RequireStable(options);
        Guard.Whole(packets.AsFraction ?? 2, 2, int.MaxValue, "the number of packets");
        if (IsNeverAsLongAs(packets))
        {
            return 0;
        }

        Expr chance = Places is null
            ? GeometricQueue.UnlimitedProbability(Load, packets)
            : GeometricQueue.Stages(this, options)[^1].Probability(packets);
        return Definition.WithDistinctNames(chance);
    }

    /// <summary>For 2 packets or more: whether the numbers that are given rule such a queue out.</summary>
    internal bool IsNeverAsLongAs(Expr packets) =>
        Load.IsZero || Buffer == 1 || (Places is not null && (packets - Places).AsFraction > 0);

    /// <summary>The omega network that is simulated for it.</summary>
    internal ClockedSystem AsSystem(SolveOptions options)
    {
        string family = FormattableString.Invariant($"omega:{SharedLinks.Ports(this)},radix={Radix}");
        var workload = new Workload { Load = Load, Destinations = Destinations.From(HotSpotChance, Pattern) };
        return new(Network.Family(family), new() { Buffer = Buffer }, workload, options.Sampling.Seed);
    }

    internal Problem<BufferedAnalysis> Pose(SolveOptions options)
    {
        Check(options);
        RequireStable(options);
        Way<BufferedAnalysis> simulation = Load.IsZero
            ? new(Method.Simulate, Idle, automatic: !IsUniform)
            : new(Method.Simulate, () => new CycleEstimator(this, options).Start(options), automatic: !IsUniform);
        return new(
            options,
            new(Method.Exact, Exactly, automatic: IsUniform),
            new(Method.Float, () => new StageChain<Real>(this, options).Analyze(), automatic: IsUniform && IsNumeric),
            simulation
        );

        BufferedAnalysis Idle()
        {
            // This refuses what a simulation would at any load: a symbol, or a pattern that does not fit the ports.
            _ = SharedLinks.Of(this, options.Sampling.Seed);
            return Workload.Idle(Exactly());
        }

        BufferedAnalysis Exactly() =>
            IsNumeric ? new StageChain<Fraction>(this, options).Analyze() : ClosedForms.Analyze(this, options);
    }

    private void Check(SolveOptions options)
    {
        Guard.Whole(Radix.AsFraction ?? 2, 2, Limits.BundleChannels, "radix");
        Guard.Whole(Stages, 1, Limits.ExactStages, "stages");
        Guard.Whole(Places?.AsFraction ?? 1, 1, Limits.QueuePlaces, "buffer");
        options.Check(Results);
        if (HasSymbolicBuffer)
        {
            CheckSymbolicBuffer(Places!, options.Method);
        }

        // A workload checks its parts as it is made.
        new Workload { Load = Load, Destinations = Destinations.From(HotSpotChance, Pattern) }.Checked();
        bool needsModel = options.Method is Method.Exact or Method.Float || !IsNumeric;
        if (!IsUniform && needsModel)
        {
            throw new InputException(
                HotSpot is null ? "pattern" : "hot-spot",
                "needs `Method.Simulate`, and so numbers: the model covers only uniform traffic"
            );
        }
    }

    private void CheckSymbolicBuffer(Expr places, Method method)
    {
        if (Condition.Count(places, 1).Any(condition => condition.Holds() == false))
        {
            throw new InputException("buffer", $"must be a whole number from 1 up, not {places}");
        }

        if (Radix.AsFraction != 2)
        {
            throw new InputException("buffer", $"needs a number at radix {Radix}. A name takes radix 2: {OneRoot}");
        }

        if (method is Method.Float or Method.Simulate)
        {
            throw new InputException(
                "method",
                $"{method.Name()} needs a number for the buffer {places}: only the exact method takes symbols"
            );
        }

        Guard.NotACount(Load, "load", places);
    }

    private void RequireStable(SolveOptions options)
    {
        if (Places is not null)
        {
            return;
        }

        if (!IsUniform)
        {
            RequireStableLinks(options.Sampling.Seed);
        }
        else if (Load.AsFraction == 1)
        {
            throw Stability.Saturated("with no limit on the buffer, the load must be below 1", Quantity.Exactly(1));
        }
    }

    private void RequireStableLinks(long seed)
    {
        SharedLink[] links = SharedLinks.Of(this, seed);
        int overloaded = Array.FindIndex(links, link => link.Rate >= 1);
        if (overloaded >= 0)
        {
            SharedLink first = links[overloaded];
            throw Stability.Saturated(
                "with no limit on the buffer, a shared link must be offered under 1 packet a cycle, "
                    + $"and one of stage {first.Stage} is offered {Rounding.ToDecimal(first.Rate, 6)}",
                Quantity.Exactly(Load / links.Max(link => link.Rate))
            );
        }
    }
}
