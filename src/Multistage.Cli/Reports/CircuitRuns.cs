using Multistage.Circuit;

namespace Multistage.Cli;

/// <summary>The results and tables of circuit-switched networks.</summary>
internal static class CircuitRuns
{
    private const string FromTheHead =
        "With no limit on the population, response_time starts when a task is first at its input.";

    public static Run Of(CircuitAnalysis analysis, bool isSaturated) =>
        new(analysis)
        {
            Notes = isSaturated ? [.. analysis.Notes, FromTheHead] : analysis.Notes,
            Results = Results(analysis),
            Tables = [.. Tables(analysis).Where(table => table.Rows.Count > 0)],
        };

    private static List<NamedQuantity> Results(CircuitAnalysis analysis)
    {
        List<NamedQuantity> results =
        [
            new("throughput", analysis.Throughput),
            NamedQuantity.ThroughputAsBandwidth(analysis.Bandwidth),
            new("response_time", analysis.ResponseTime!) { IsLate = true },
        ];
        if (analysis.ArrivalSeesOtherInputActive is { } chance)
        {
            results.Add(new("arrival_sees_other_input_active", chance));
        }

        if (analysis.Loss is { } loss)
        {
            results.Add(new("loss", loss) { IsLate = true });
        }

        return results;
    }

    private static Table[] Tables(CircuitAnalysis analysis)
    {
        Table active = Table.Of("active_inputs", ["active", "probability", "rate"], analysis.ActiveInputs, row =>
            [ActiveCount(row), row.Probability, row.Rate]
        );
        IEnumerable<ActiveInputs> withRatios = analysis.ActiveInputs.Where(row => row.ReleaseRatios.Count > 0);
        Table ratios = Table.Of("release_ratios", ["active", "ratios"], withRatios, row =>
            [ActiveCount(row), Cell.List(row.ReleaseRatios)]
        );
        Table links = Table.Of("links", [Table.LinkColumn, "stage", "utilization"], analysis.Links, link =>
            [link.Name, link.Stage, link.Utilization]
        );
        return [active, ratios, links];
    }

    /// <summary>A plain count, unless it is a formula or too large for one.</summary>
    private static Cell ActiveCount(ActiveInputs row)
    {
        if (row.Count.AsFraction is { } count && count <= long.MaxValue)
        {
            return (long)count.Numerator;
        }

        return Quantity.Exactly(row.Count);
    }
}
