using Multistage.Queueing;

namespace Multistage.Cli;

/// <summary>The results and tables of networks with queues in continuous time.</summary>
internal static class QueueingRuns
{
    public static Run Of(QueueingAnalysis analysis) =>
        new(analysis) { Results = Results(analysis), Tables = Tables(analysis) };

    public static Run Of(QueueingSize least) =>
        new(least)
        {
            Results = [new("buffer", least.Buffer), .. Results(least.Analysis)],
            Tables = Tables(least.Analysis),
        };

    /// <summary>With the density of the gap between departures, which only the paper's model has.</summary>
    public static Run WithDensity(Run run, QueueingNetwork network, Expr time)
    {
        Expr density = network.InterdepartureDensity(time);
        bool staysExact = run.Method == Method.Exact.Name() || density.Symbols.Count > 0;
        Quantity shown = staysExact ? Quantity.Polished(density) : Quantity.Rounded(density, null);
        return run with
        {
            Results = [.. run.Results, new("interdeparture_density", shown)],
            Notes = [.. run.Notes, .. ClosedForms.DensityNotes(network, time)],
        };
    }

    private static NamedQuantity[] Results(QueueingAnalysis analysis) =>
        [
            new("delay", analysis.Delay),
            new("waiting", analysis.Waiting),
            new("throughput", analysis.Throughput),
            NamedQuantity.ThroughputAsBandwidth(analysis.Bandwidth),
            new("loss", analysis.Loss),
            .. NamedQuantity.Latencies(analysis.LatencyPercentiles),
        ];

    private static Table[] Tables(QueueingAnalysis analysis) =>
        analysis.Queues.Count == 0 ? [Stages(analysis)] : [Stages(analysis), Queues(analysis)];

    private static Table Stages(QueueingAnalysis analysis)
    {
        string[] columns = ["stage", "arrival_rate", "departure_rate", "waiting", "mean_queue", "pmf"];
        return new Table("stages", columns, [.. analysis.Stages.Select(Row)]);

        static Cell[] Row(QueueingStage stage, int i) =>
            [i + 1, stage.ArrivalRate, stage.DepartureRate, stage.Waiting, stage.MeanQueue, Cell.List(stage.Pmf)];
    }

    private static Table Queues(QueueingAnalysis analysis)
    {
        string[] columns = [Table.QueueColumn, "stage", "arrival_rate", "utilization", "lost", "mean_queue"];
        return Table.Of("queues", columns, analysis.Queues, queue =>
            [queue.Name, queue.Stage, queue.ArrivalRate, queue.Utilization, queue.Lost, queue.MeanQueue]
        );
    }
}
