using Multistage.Deflection;

namespace Multistage.Cli;

/// <summary>The table of a shuffle loop's nodes.</summary>
internal static class NodeTable
{
    /// <summary>If only some nodes can be shown, those with the most of this.</summary>
    public const string RankColumn = "memory_queue";

    private static readonly (string Name, Func<NodeLoad, Cell> Cell)[] Usual =
    [
        (Table.NameColumn, node => node.Name),
        ("throughput", node => node.Throughput),
        ("response_time", node => node.ResponseTime),
        ("processor_queue", node => node.ProcessorQueue),
        ("injection_queue", node => node.InjectionQueue),
        (RankColumn, node => node.MemoryQueue),
        ("processor_utilization", node => node.ProcessorUtilization),
        ("memory_utilization", node => node.MemoryUtilization),
        ("port_utilization", node => node.PortUtilization),
        ("visits", node => node.Visits),
        ("deflection", node => node.Deflection),
    ];

    public static Table Of(IReadOnlyList<NodeLoad> nodes)
    {
        List<(string Name, Func<NodeLoad, Cell> Cell)> columns = [.. Usual];
        if (nodes.Any(node => node.PortQueues is not null))
        {
            columns.Add(("port_queues", node => node.PortQueues));
        }

        if (nodes.Any(node => node.Note is not null))
        {
            columns.Add(("note", node => node.Note ?? ""));
        }

        string[] names = [.. columns.Select(column => column.Name)];
        return Table.Of("nodes", names, nodes, node => [.. columns.Select(column => column.Cell(node))]);
    }
}
