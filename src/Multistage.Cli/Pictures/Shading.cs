using Multistage.Buffered;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Cli;

/// <summary>The columns of the table <c>queues</c> by which a drawing can be shaded.</summary>
internal enum QueueMeasure
{
    MeanQueue,
    Utilization,
}

/// <summary>A box on a channel, at the node that holds the queue.</summary>
internal readonly record struct QueueBox(int Channel, bool IsAtStart, double Value);

/// <summary>A value from 0 to <paramref name="Top"/> for each channel that has one, and what the key calls it.</summary>
internal sealed record Shading(string Title, double Top, double?[] ByChannel)
{
    // Each has round quarters, for the key.
    private static readonly double[] RoundTops = [1, 2, 4, 6, 8, 10];

    public QueueBox[] Queues { get; private init; } = [];

    public static Shading Of(ChannelUse use)
    {
        string how = Simulated(use, "cycles") ?? "exact equations, in floats";
        return new Shading($"Chance that a channel is busy ({how})", 1, [.. use.Busy]);
    }

    /// <summary>A channel has the shade of the queue that it belongs to; of the later one, if it has two.</summary>
    public static Shading Of(ClockedSystem system, BufferedAnalysis analysis, QueueMeasure measure)
    {
        QueueBox[] boxes =
        [
            .. system
                .Queues[system.FirstListed..]
                .Zip(analysis.Queues, (site, queue) => Boxes(system, site, ValueOf(queue, measure)))
                .SelectMany(ofQueue => ofQueue),
        ];
        double?[] byChannel = new double?[system.Network.Channels.Length];
        Array.ForEach(boxes, box => byChannel[box.Channel] = box.Value);

        string units = system.Packets is null ? "cycles" : "repetitions";
        string how = Simulated(analysis, units) ?? $"method {analysis.Method.Name()}";
        if (measure == QueueMeasure.Utilization)
        {
            return new Shading($"Utilization of a queue ({how})", 1, byChannel) { Queues = boxes };
        }

        double longest = boxes.Select(box => box.Value).DefaultIfEmpty().Max();
        return new Shading($"Mean packets in a queue ({how})", RoundedUp(longest), byChannel) { Queues = boxes };
    }

    private static string? Simulated(Result result, string units) =>
        result.Samples is { } count ? $"simulated over {Limits.Describe(count)} {units}" : null;

    private static double ValueOf(QueueUse queue, QueueMeasure measure) =>
        (measure == QueueMeasure.MeanQueue ? queue.MeanQueue : queue.Utilization).Value ?? 0;

    private static IEnumerable<QueueBox> Boxes(ClockedSystem system, QueueSite site, double value)
    {
        bool isSource = site.Stage == 0;
        IEnumerable<int> channels = isSource
            ? system.Scenario.BundlesOf(site.Node).SelectMany(bundle => bundle)
            : site.Channels;
        bool isAtStart = isSource || system.Switches.Queues == QueueSide.Output;
        return channels.Select(channel => new QueueBox(channel, isAtStart, value));
    }

    private static double RoundedUp(double value)
    {
        // Rounding errors and noise should not take a queue that is always full to the next step.
        const double Slack = 1.001;
        const double LeastTop = 1e-6;
        double least = Math.Max(value / Slack, LeastTop);
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * RoundTops.FirstOrDefault(top => top * power >= least, RoundTops[^1]);
    }
}
