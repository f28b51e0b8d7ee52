using Multistage.Buffered;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests.Buffered;

/// <summary>A small folded network with random loads, weights, failed channels and switches.</summary>
internal sealed record FoldedSystem(SmallFolded Wiring, int[] Failed, Workload Workload, BufferedSwitches Switches)
{
    public Network Network => Wiring.Network;

    public bool HasChoices => new Scenario(Network, Workload).Network.HasChoices;

    public Dictionary<string, Expr> Weights => Network.Sinks.Zip(Workload.Destinations.Weights(Network)).ToDictionary();

    private (string From, string To, bool Works)[] Channels =>
        field ??= [
            .. Network.Channels.Select(
                (channel, index) => (Network.Names[channel.From], Network.Names[channel.To], !Failed.Contains(index))
            ),
        ];

    public static SolveOptions Simulation(long cycles) =>
        new()
        {
            Method = Method.Simulate,
            Sampling = new() { Confidence = 0.9999, Cycles = cycles },
        };

    public static FoldedSystem Random(int seed, int mostHosts = 5)
    {
        var random = new Random(seed);
        var wiring = SmallFolded.From(seed, mostHosts);
        Network network = wiring.Network;
        int[] failed =
        [
            .. random.GetItems([.. Enumerable.Range(0, network.Channels.Length)], random.Next(3)).Distinct(),
        ];
        Workload workload = new()
        {
            SourceLoads = wiring.Hosts.ToDictionary(host => host, Expr (_) => Fraction.Of(random.Next(2, 6), 5)),
            Destinations = Destinations.From(
                weights: wiring.Hosts.ToDictionary(host => host, Expr (_) => random.Next(1, 4))
            ),
            Failed = [.. failed.Select(channel => PartNames.Of(network, channel))],
            Reroute = random.Next(3) > 0,
        };
        bool blocks = random.Next(2) == 0;
        BufferedSwitches switches = new()
        {
            Buffer = random.Next(1, 4),
            Queues = (QueueSide)random.Next(2),
            WhenFull = blocks ? WhenFull.Block : WhenFull.Drop,
            SourceBuffer = blocks ? random.Next(1, 3) : 1,
        };
        return new(wiring, failed, workload, switches);
    }

    /// <summary>In the order of their seeds, those in which some packets arrive.</summary>
    public static IEnumerable<FoldedSystem> All(int mostHosts = 5) =>
        Enumerable.Range(0, 100_000).Select(seed => Random(seed, mostHosts)).Where(system => system.Delivers());

    public BufferedAnalysis Analyze(SolveOptions options) => Network.AnalyzeBuffered(Switches, Workload, options);

    public BufferedAnalysis Simulate(long cycles) => Analyze(Simulation(cycles));

    public string[][] Routes(string source, string sink) =>
        Wiring.Routes(source, sink, (one, other) => !Workload.Reroute || Channels.Contains((one, other, true)));

    /// <summary>The same system, built from the cables and their routes.</summary>
    public SlowClocked Slow(int seed)
    {
        IEnumerable<string[]> routes = Wiring.Hosts.SelectMany(source =>
            Wiring.Hosts.SelectMany(sink => Routes(source, sink))
        );
        return new(Channels, [.. routes], Switches, seed);
    }

    /// <summary>The packets of each cycle.</summary>
    public Func<IEnumerable<(string Source, string Sink)>> Traffic(Random random)
    {
        string[] sinks = [.. Weights.SelectMany(sink => Enumerable.Repeat(sink.Key, (int)sink.Value.ToDouble()))];
        (string Host, double Load)[] loads =
        [
            .. Workload.SourceLoads.Select(load => (load.Key, load.Value.ToDouble())),
        ];
        return () =>
            loads
                .Where(one => random.NextDouble() < one.Load)
                .Select(one => (one.Host, sinks[random.Next(sinks.Length)]));
    }

    public override string ToString() =>
        $"{Wiring} without {string.Join(' ', Workload.Failed)}, reroute {Workload.Reroute}, {Switches}";

    private bool Delivers() => !MeanFlows.Of<Real>(new Scenario(Network, Workload)).Delivered.IsZero;
}
