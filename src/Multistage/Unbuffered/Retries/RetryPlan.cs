using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>A source with a load, and the line on which it holds its message.</summary>
internal sealed record RetrySource(int Line, LaneChance Load, SinkDraw Sinks);

/// <summary>A direction that works: the messages that ask for it, and the lines that it fills.</summary>
internal sealed record RetryOutlet(PacketRange[] Ranges, int[] Lines)
{
    public bool Takes(uint message)
    {
        foreach (PacketRange range in Ranges)
        {
            if (message - range.Low < range.Width)
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>A source, a pass of a switch, or a sink that turns some messages away.</summary>
internal sealed record RetryNode(int[] Lines, RetryOutlet[] Outlets)
{
    // From so many tests of a line for a direction, a node is cheaper lane by lane.
    private const int MostTests = 1024;

    /// <summary>Whether more messages can ask for a direction than it passes.</summary>
    public bool MayBlock { get; } = Array.Exists(Outlets, outlet => outlet.Lines.Length < Lines.Length);

    /// <summary>Whether several outlets lead toward one sink.</summary>
    public bool HasChoices { get; init; }

    public bool IsWide => (long)Lines.Length * (Lines.Length + Outlets.Length) > MostTests;

    /// <summary>For a wide node, the ranges of all its outlets in rising order.</summary>
    public (PacketRange Range, int Outlet)[] Table { get; init; } = [];
}

/// <summary>
/// All that the replicas of a simulation with retries share. A message is its sink's code above its sender's number,
/// from 1. A line holds one message in each lane, and the first lines are the channels.
/// </summary>
internal sealed class RetryPlan
{
    public const int Cycles = 0;
    public const int Blocked = 1;
    public const int Delivered = 2;
    public const int FirstBin = 3;

    // In operations for one lane and cycle: a line, a test of a line for a channel, and a line of a wide node.
    private const double LineCost = 1;
    private const double TestCost = 0.1;
    private const double WideLineCost = 25;

    private readonly Scenario scenario;
    private readonly SinkCodes codes;
    private readonly List<RetryNode> nodes = [];

    public RetryPlan(Scenario scenario)
    {
        this.scenario = scenario;
        Network network = scenario.Network;
        codes = new(network);
        Lines = network.Channels.Length;
        int[] senders = scenario.Senders();
        Limits.Require(senders.Length, (int)codes.BirthMask, "sources for a simulation of retries to so many sinks");
        Func<int, SinkDraw> sinksOf = SinkDraw.BySource(scenario, codes);
        Sources = Array.ConvertAll(senders, Source);
        foreach (Pass pass in network.PassesInOrder().Skip(network.SourceCount))
        {
            Add(Array.FindAll(network.InputsOf(pass), channel => scenario.Working[channel]), Outlets(pass));
        }

        SinkLines = [.. Enumerable.Range(0, network.SinkCount).Select(Sink)];
        Nodes = [.. nodes];
        FirstTally = new int[network.SinkCount + 1];
        for (int sink = 0; sink < network.SinkCount; sink++)
        {
            FirstTally[sink + 1] = FirstTally[sink] + SinkLines[sink].Length;
        }

        RetrySource Source(int source)
        {
            int[] own = NewLines(1);
            Add(own, Outlets(new Pass(source, IsSecond: false)));
            return new(own[0], LaneChance.Of(scenario.Loads[source].ToDouble()), sinksOf(source));
        }
    }

    public static LatencyBins Bins { get; } = LatencyBins.Cycles(uint.MaxValue);

    /// <summary>The counter of the first tally.</summary>
    public static int AfterBins => FirstBin + Bins.Count;

    public int Lines { get; private set; }

    public uint SenderMask => codes.BirthMask;

    public RetrySource[] Sources { get; }

    /// <summary>Each comes after those that feed it.</summary>
    public RetryNode[] Nodes { get; }

    /// <summary>By sink, the lines of the messages that it takes.</summary>
    public int[][] SinkLines { get; }

    /// <summary>
    /// By sink, where its tallies start: the cycles in which it took more than 0, 1, ... messages. Last is their number.
    /// </summary>
    public int[] FirstTally { get; }

    public int Counters => AfterBins + FirstTally[^1];

    /// <summary>The operations of a cycle in one lane.</summary>
    public double CycleCost => (LineCost * (Lines + Sources.Length + FirstTally[^1])) + Nodes.Sum(Cost);

    /// <summary>The memory of one replica.</summary>
    public double Bytes => (Lines + (3.0 * Sources.Length) + FirstTally[^1]) * LaneArray.BytesEach;

    private static double Cost(RetryNode node)
    {
        double lines = node.Lines.Length;
        double mixing = node.Outlets.Sum(outlet => Math.Pow(outlet.Lines.Length, 2) / 2);
        double tests = (lines / 2) + node.Outlets.Sum(outlet => outlet.Lines.Length + outlet.Ranges.Length - 1.0);
        return (mixing * TestCost) + (lines * (node.IsWide || node.HasChoices ? WideLineCost : tests * TestCost));
    }

    private static bool Overlap(RetryOutlet[] outlets)
    {
        PacketRange[] ranges = [.. outlets.SelectMany(outlet => outlet.Ranges).OrderBy(range => range.Low)];
        return ranges.Zip(ranges.Skip(1), (range, next) => next.Low - range.Low < range.Width).Contains(true);
    }

    private void Add(int[] lines, RetryOutlet[] outlets)
    {
        var node = new RetryNode(lines, outlets) { HasChoices = scenario.Network.HasChoices && Overlap(outlets) };
        if (node.IsWide)
        {
            var ranges = outlets.SelectMany((outlet, place) => outlet.Ranges.Select(range => (Range: range, place)));
            node = node with { Table = [.. ranges.OrderBy(entry => entry.Range.Low)] };
        }

        nodes.Add(node);
    }

    private int[] NewLines(int count)
    {
        Lines += count;
        return [.. Enumerable.Range(Lines - count, count)];
    }

    private RetryOutlet[] Outlets(Pass pass)
    {
        Network network = scenario.Network;
        return [.. network.DirectionsOf(pass).Select(Outlet).Where(outlet => outlet.Lines.Length > 0)];

        RetryOutlet Outlet(int direction) =>
            new(
                codes.RangesOf(network.Directions[pass.Node][direction].SinkSet),
                scenario.WorkingChannels(pass.Node, direction)
            );
    }

    private int[] Sink(int sink)
    {
        int node = scenario.Network.FirstSink + sink;
        int[] arriving = scenario.WorkingInputs(node);
        if (arriving.Length <= scenario.SinkCapacity)
        {
            return arriving;
        }

        int[] taken = NewLines(scenario.SinkCapacity);
        Add(arriving, [new(codes.RangesOf(scenario.Network.Reach[node]), taken)]);
        return taken;
    }
}
