using System.Runtime.CompilerServices;

namespace Multistage.Deflection.Classes;

/// <summary>
/// The residence times of section 2.5, visits included, from each class's throughput and queue lengths.
/// </summary>
internal sealed class Residences(ClassLayout layout, Flows flows)
{
    // A packet reaches a server by input 0, by input 1, from the node's processor or from its memory.
    private const int Routes = 4,
        FromProcessor = 2,
        FromMemory = 3;

    private readonly DeflectionNetwork network = layout.Network;
    private readonly double[] routes = new double[2 * layout.Rows * Routes],
        seen = new double[2 * layout.Rows * (Routes + 1)];

    /// <summary>Eqs 4 and 6.</summary>
    public double Processor(int customer, double throughput, double queue) =>
        network.ProcessorTime
        * (
            1
            + (
                (1 - (1.0 / network.Outstanding))
                * (Math.Max(0, queue - throughput) + (Coincidence(customer) * throughput / 2))
            )
        );

    /// <summary>
    /// The same by exact mean value analysis, with the rest of the round taken as a delay. O(outstanding).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ExactProcessor(int customer, double away)
    {
        double time = 0,
            throughput = 0,
            unseen = 1 - (Coincidence(customer) / 2);
        for (int customers = 1; customers <= network.Outstanding; customers++)
        {
            time = network.ProcessorTime * (1 + (throughput * (time - unseen)));
            throughput = customers / (time + away);
        }

        return time;
    }

    /// <summary>Eq 7.</summary>
    public void Memories(ReadOnlySpan<double> throughputs, ReadOnlySpan<double> queues, Span<double> times)
    {
        Array.Clear(routes);
        for (int row = 0; row < layout.Rows; row++)
        {
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            (double local, double remote) =
                node == customer ? (network.Chance(node), 0.0) : (0.0, network.Chance(node));
            routes[row * Routes] = remote * flows.DeliveredShare(row, 0);
            routes[(row * Routes) + 1] = remote * flows.DeliveredShare(row, 1);
            routes[(row * Routes) + FromProcessor] = local;
        }

        FixedServers(network.MemoryTime, 1, throughputs, queues, times);
    }

    /// <summary>Ports that have queues, two to a row.</summary>
    public void BufferedPorts(ReadOnlySpan<double> throughputs, ReadOnlySpan<double> queues, Span<double> times)
    {
        Array.Clear(routes);
        for (int server = 0; server < times.Length; server++)
        {
            (int row, int port) = Math.DivRem(server, 2);
            int local = row / layout.Nodes == row % layout.Nodes ? FromProcessor : FromMemory;
            routes[server * Routes] = flows.Visits(row, 0, port);
            routes[(server * Routes) + 1] = flows.Visits(row, 1, port);
            routes[(server * Routes) + local] = flows.Visits(row, Flows.Injected, port);
        }

        FixedServers(1, 2, throughputs, queues, times);
    }

    /// <summary>Eqs 9-13: a shadow server, whose time is the wait for a free port.</summary>
    public void InjectionQueues(
        ReadOnlySpan<double> throughputs,
        ReadOnlySpan<double> queues,
        ReadOnlySpan<double> contention,
        Span<double> times
    )
    {
        Span<double> waits = seen.AsSpan(0, layout.Rows),
            loads = seen.AsSpan(layout.Rows, layout.Rows);
        for (int row = 0; row < layout.Rows; row++)
        {
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            double blocked =
                contention[row * Flows.ContentionColumns] * contention[(row * Flows.ContentionColumns) + 1];
            waits[row] = blocked / (1 - blocked);
            loads[row] = waits[row] * throughputs[customer] * layout.Injections(customer, node);
            times[row] = waits[row] * queues[row];
        }

        layout.SeeOthers(times, 1);
        double[] totals = layout.Totals(loads, 1);
        for (int row = 0; row < layout.Rows; row++)
        {
            // A request can arrive together with any reply of this node's memory, and a reply with a request of its
            // processor.
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            double together = node == customer ? totals[customer] - loads[row] : loads[layout.HomeRow(node)];
            times[row] = layout.Injections(customer, node) * (waits[row] + times[row] + (together / 2));
        }
    }

    /// <summary>
    /// The chance that two replies to a processor come by different routes, and so can arrive together.
    /// </summary>
    private double Coincidence(int customer)
    {
        double local = network.Chance(customer);
        double first = (1 - local) * flows.DeliveredShare(layout.HomeRow(customer), 0);
        double second = (1 - local) * flows.DeliveredShare(layout.HomeRow(customer), 1);
        return 2 * ((first * second) + (local * (first + second)));
    }

    /// <summary>
    /// Eq 2 for servers with a fixed time, whose visits are in <see cref="routes"/>, and the term for arrivals in one
    /// cycle.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FixedServers(
        double service,
        int perNode,
        ReadOnlySpan<double> throughputs,
        ReadOnlySpan<double> queues,
        Span<double> times
    )
    {
        const int Columns = Routes + 1;
        for (int server = 0; server < times.Length; server++)
        {
            ReadOnlySpan<double> by = routes.AsSpan(server * Routes, Routes);
            double throughput = throughputs[server / (perNode * layout.Nodes)],
                visits = by[0] + by[1] + by[2] + by[3];
            double busy = throughput * visits * service;
            seen[(server * Columns) + Routes] =
                (service * Math.Max(0, queues[server] - busy)) + (busy * (service - 1) / 2);
            for (int route = 0; route < Routes; route++)
            {
                seen[(server * Columns) + route] = throughput * (visits - by[route]);
            }
        }

        layout.SeeOthers(seen.AsSpan(0, times.Length * Columns), perNode * Columns);
        for (int server = 0; server < times.Length; server++)
        {
            times[server] = 0;
            for (int route = 0; route < Routes; route++)
            {
                double together = seen[(server * Columns) + route],
                    ahead = seen[(server * Columns) + Routes];
                times[server] += routes[(server * Routes) + route] * (service + ahead + (service * together / 2));
            }
        }
    }
}
