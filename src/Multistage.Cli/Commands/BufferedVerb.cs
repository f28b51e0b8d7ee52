using Multistage.Buffered;
using Multistage.Networks;

namespace Multistage.Cli;

internal sealed class BufferedVerb()
    : ModelVerb(
        [Radix, Stages, Buffer, Load, MaxLoss, NetworkSettings.HotSpot, NetworkSettings.Pattern, Roots, Common.Expand],
        Method.Exact,
        Method.Float,
        Method.Simulate
    )
{
    private static readonly Setting Radix = Setting.Numbers(
        "radix",
        "The inputs and outputs of a switch, from 2.",
        "2"
    );
    private static readonly Setting Stages = Setting.Numbers("stages", "The number of stages, from 1.", "1");
    private static readonly Setting Buffer = Setting.Numbers(
        "buffer",
        "The places in a queue, the one in service included: 1 for no buffer, more, or inf."
    );
    private static readonly Setting Load = Setting.Numbers(
        "load",
        "Each source's chance of sending in a cycle, from 0 to 1.",
        "1"
    );
    private static readonly Setting MaxLoss = Setting.Numbers(
        "max-loss",
        "In place of --buffer: find the least whose loss is at most this."
    );
    private static readonly Setting Roots = Setting.Flag(
        "roots",
        "Also give each stage's characteristic roots and their weights."
    );

    public override string Name => "buffered";

    public override string Summary =>
        "Throughput, loss and transit time of a clocked network with a queue at each switch output.";

    public override string Details =>
        """
            Results:
              throughput    packets delivered at one output in a cycle
              loss          the share of offered packets that find a queue full
              transit_time  the mean cycles from source to sink of a packet that arrives
              buffer        with --max-loss, the least buffer that meets it
              latency_p95   from a simulation, the cycles that 95% of delivered packets stay within; also p50 and p99
              stages        one queue of each stage: the chance that it is busy, the packets that it loses in a cycle,
                            its mean length, and the chances of 0, 1, 2, ... packets
              roots         with --roots: the chance of j packets, from 2 up, is the sum of weight * root^(j - 1)

            A name in place of the load or the radix gives a closed form. --hot-spot and --pattern are simulated, on an omega network.
            The model underrates the loss of later stages, so check a size with --method simulate.

            Example:
              multistage buffered --stages 6 --buffer 8 --load 0.8 --method float,simulate
            """;

    protected override IEnumerable<OptionUse> OwnUses => [OptionUse.OfModel(Roots)];

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        Fraction? target = point.Number(MaxLoss);
        if (target is null == point.Text(Buffer) is null)
        {
            throw target is null
                ? Point.Missing(Buffer)
                : new InputException(MaxLoss.Name, "finds the buffer, so no --buffer may be given with it");
        }

        var network = new BufferedNetwork
        {
            Radix = point.Value(Radix)!,
            Stages = point.Count(Stages)!.Value,
            Buffer = point.IsInfinite(Buffer) ? null : (int?)point.Whole(Buffer, 1, Limits.QueuePlaces),
            Load = point.Value(Load)!,
            HotSpot = point.Number(NetworkSettings.HotSpot),
            Pattern = point.Choice<TrafficPattern>(NetworkSettings.Pattern),
        };
        BufferSize? size = target is { } most ? network.LeastBuffer(most, options) : null;
        network = size is null ? network : network with { Buffer = (int)size.Buffer.Value!.Value };
        GeometricMixture? mixture = point.Flag(Roots) ? network.Roots(options) : null;
        BufferedAnalysis? analysis = size?.Analysis ?? network.Pose(options).SolveWith(session.Shards);
        if (analysis is null)
        {
            return null;
        }

        Result result = (Result?)size ?? analysis;
        NamedQuantity[] found = size is null ? [] : [new("buffer", size.Buffer)];
        Table stages = Table.Of(
            "stages",
            ["stage", "utilization", "lost", "mean_queue", "pmf"],
            analysis.Stages.Index(),
            row => [row.Index + 1, row.Item.Utilization, row.Item.Lost, row.Item.MeanQueue, Cell.List(row.Item.Pmf)]
        );

        // The roots belong to the model, so a simulation beside it does not repeat them.
        mixture = analysis.Samples is null ? mixture : null;
        return new Run(result)
        {
            Results =
            [
                .. found,
                new("throughput", analysis.Throughput),
                new("loss", analysis.Loss),
                new("transit_time", analysis.TransitTime),
                .. NamedQuantity.Latencies(analysis.LatencyPercentiles),
            ],
            Tables = mixture is { Terms.Count: > 0 } ? [stages, RootsTable(mixture)] : [stages],
            Notes = [.. result.Notes, .. mixture?.Notes ?? []],
        };
    }

    // Adding 0 turns a negative zero into 0.
    private static Table RootsTable(GeometricMixture mixture) =>
        Table.Of(
            "roots",
            ["stage", "root_real", "root_imaginary", "weight_real", "weight_imaginary"],
            mixture.Terms,
            term =>
                [
                    term.Stage,
                    .. (
                        (double[])[term.Root.Real, term.Root.Imaginary, term.Weight.Real, term.Weight.Imaginary]
                    ).Select(part => (Cell)Quantity.Float(part + 0)),
                ]
        );
}
