namespace Multistage.Deflection.Classes;

/// <summary>
/// Turns the rounds of the classes, at a root of the equations, into the figures of the whole network.
/// </summary>
internal sealed class ClassResults(ClassLayout layout, DeflectionVariant variant)
{
    // All memories but the hot one are alike, so one stands for them.
    private const int HotNode = 0;
    private const int OtherNode = 1;

    private readonly DeflectionNetwork network = layout.Network;

    /// <summary>
    /// The refined variant's bounds are imposed here, on the root. Within the iteration, the least overload of a
    /// processor would draw the whole backlog out of a saturated network.
    /// </summary>
    public OperatingPoint Of(Round[] rounds, double busiestPort)
    {
        if (variant == DeflectionVariant.Refined)
        {
            rounds = Array.ConvertAll(rounds, round => round.WithinProcessor(network));
            double busiestMemory = BusiestMemory(rounds);
            rounds = Array.ConvertAll(rounds, round => round.WithinMemory(busiestMemory, network));
            busiestPort /= Math.Max(1, busiestMemory);
        }

        double busiestProcessor = rounds.Max(round => round.Rate) * network.ProcessorTime;
        return Means(rounds, new PeakUtilization(busiestProcessor, busiestPort, BusiestMemory(rounds)));
    }

    /// <summary>Means over all requests, so each class counts by its rate.</summary>
    private OperatingPoint Means(Round[] rounds, PeakUtilization peaks)
    {
        bool deflects = variant != DeflectionVariant.NoDeflection;
        double allRates = rounds.Sum(round => round.Rate);
        double throughput = Throughput(rounds);
        double perNode = throughput / layout.Nodes;
        double hops = Mean(round => round.Hops);
        double portUtilization = perNode * hops / 2;
        double atSwitches = Mean(round => round.Switches + round.HotSwitch);
        double atMemories = Mean(round => round.Memories + round.HotMemory);
        List<CenterTime> centers =
        [
            new(CenterTime.Processors, Mean(round => round.Processor), perNode * network.ProcessorTime),
            new(CenterTime.Injection, deflects ? Mean(round => round.Switches) : 0, null),
            new(CenterTime.Ports, deflects ? hops : atSwitches, portUtilization),
            new(CenterTime.Memories, Mean(round => round.Memories), MemoryUtilization(OtherNode)),
        ];
        if (!network.IsUniform)
        {
            centers.Add(new(CenterTime.HotInjection, deflects ? Mean(round => round.HotSwitch) : 0, null));
            centers.Add(new(CenterTime.HotMemory, Mean(round => round.HotMemory), MemoryUtilization(HotNode)));
        }

        double response = atMemories + atSwitches + (deflects ? hops : 0);
        return new OperatingPoint(response, throughput, portUtilization, [.. centers], peaks);

        double Mean(Func<Round, double> time) => rounds.Sum(round => round.Rate / allRates * time(round));

        double MemoryUtilization(int memory) => throughput * network.Chance(memory) * network.MemoryTime;
    }

    /// <summary>Of all processors, whether each has a class of its own or one class stands for all.</summary>
    private double Throughput(Round[] rounds) => rounds.Sum(round => round.Rate) * layout.Nodes / layout.Classes;

    private double BusiestMemory(Round[] rounds) => Throughput(rounds) * network.GreatestChance * network.MemoryTime;
}
