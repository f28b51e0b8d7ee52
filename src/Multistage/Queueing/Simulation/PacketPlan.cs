using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>How many queues a stage has, the most servers of one, and whether any packet can come to one.</summary>
internal readonly record struct StageSize(int Queues, int Servers, bool IsUsed = true);

/// <summary>
/// What is simulated: the paper's network or a wiring, in numbers, with time in mean services. It is cheap to make, so
/// that a run is priced before its layout is built.
/// </summary>
internal sealed record PacketPlan
{
    // Intervals take powers of the simulated times, which must then still be in the range of floats.
    private const int RateDecades = 60;

    public required Lazy<PacketLayout> Layout { get; init; }

    public required StageSize[] Stages { get; init; }

    /// <summary>For each server; null for no limit.</summary>
    public required int? Buffer { get; init; }

    /// <summary>The packets that all sources send in a mean service.</summary>
    public required double Arrivals { get; init; }

    public required double ServiceRate { get; init; }

    public required PacketScales Scales { get; init; }

    /// <summary>Of the packets that arrive.</summary>
    public required PathLengths Paths { get; init; }

    /// <summary>Null for the paper's network.</summary>
    public PacketSystem? Wiring { get; init; }

    /// <summary>Whether failures leave some packets no way on.</summary>
    public bool Strands { get; init; }

    public bool Blocks => Wiring?.Switches.Blocks ?? false;

    public bool IsFixed => Wiring?.Switches.Service == ServiceTime.Fixed;

    public PacketCounters Counters =>
        new(Stages.Length, Stages.Select(Listed).DefaultIfEmpty().Max(), Wiring?.Queues.Length);

    /// <exception cref="LimitException">The network is too large, or a rate too far from 1.</exception>
    public static PacketPlan Of(QueueingNetwork network)
    {
        double rho = Float(network.Utilization);
        double mu = Float(network.ServiceRate);
        double radix = Float(network.Radix);
        int stages = network.Stages;
        double ports = Math.Pow(radix, stages);
        int? buffer = network.Buffer is null ? null : (int)Float(network.Buffer);
        Limits.Require(ports * stages, Limits.Channels, "queues to simulate");
        RequireInRange(rho, mu);
        return new()
        {
            Layout = new(() => PacketLayout.Omega((int)radix, stages, (int)ports)),
            Stages = [.. Enumerable.Repeat(new StageSize((int)ports, Servers: 1), stages)],
            Buffer = buffer,
            Arrivals = ports * rho,
            ServiceRate = mu,
            Scales = PacketScales.OfDelta(ports, stages, rho, buffer ?? int.MaxValue),
            Paths = new(stages, stages),
        };
    }

    /// <exception cref="LimitException">A rate is too far from 1.</exception>
    public static PacketPlan Of(PacketSystem system)
    {
        Scenario scenario = system.Scenario;
        Expr serviceRate = system.Switches.ServiceRate;
        Expr[] loads = system.LoadsInServices();
        double[] rates = Array.ConvertAll(loads, Float);
        RequireInRange(rates.Max(), Float(serviceRate));
        var directions = new FlowPlan(scenario, loads, scenario.OwnDestinations);
        MeanFlows<Real> flows = MeanFlows.Of<Real>(directions, loads);
        ILookup<int, QueueSite> sites = system.Queues.ToLookup(site => site.Stage);
        return new()
        {
            Layout = new(() => PacketLayout.Of(scenario, rates)),
            Stages = [.. Enumerable.Range(1, system.Network.Stages).Select(SizeOf)],
            Buffer = system.Switches.Buffer,
            Arrivals = rates.Sum(),
            ServiceRate = Float(serviceRate),
            Scales = PacketScales.Of(system, flows),
            Paths = PathLengths.Of(directions) ?? new(0, system.Network.Stages),
            Wiring = system,
            Strands = Enumerable.Range(0, system.Network.FirstSink).Any(StrandsAt),
        };

        StageSize SizeOf(int stage) =>
            new(
                sites[stage].Count(),
                sites[stage].Select(site => site.Channels.Length).DefaultIfEmpty().Max(),
                sites[stage].Any(IsUsed)
            );

        bool IsUsed(QueueSite site) =>
            !flows.ByDirection[site.Node][system.Network.Channels[site.Channels[0]].Direction].IsZero;

        bool StrandsAt(int node) =>
            flows
                .ByDirection[node]
                .Where((rate, direction) => !rate.IsZero && scenario.WorkingChannels(node, direction).Length == 0)
                .Any();
    }

    /// <summary>The chances that a stage's PMF lists.</summary>
    public int Listed(StageSize stage) =>
        Buffer is { } places
            ? (int)Math.Min(((long)places * stage.Servers) + 1, SteadyEstimator<QueueingAnalysis>.MostListed)
            : Stations.ListedOfUnlimited;

    public ILaneSimulator Start(RandomStream random) =>
        IsFixed ? new FixedSimulator(this, random) : new ExponentialSimulator(this, random);

    private static double Float(Expr value) => Scalars.Convert<Real>(value).Value;

    private static void RequireInRange(double rho, double mu)
    {
        if (!IsInRange(rho) || !IsInRange(mu))
        {
            throw new FixedLimitException(
                "a simulation needs the service rate, and the arrival rate's ratio to it, "
                    + $"between 1e-{RateDecades} and 1e{RateDecades}"
            );
        }

        static bool IsInRange(double rate) => Math.Abs(Math.Log10(rate)) <= RateDecades;
    }
}
