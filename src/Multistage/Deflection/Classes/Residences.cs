using System.Runtime.CompilerServices;

namespace Multistage.Deflection.Classes;

/// <summary>
/// The residence times of section 2.5, visits included, from each class's throughput and queue lengths. A visit takes
/// its own service, the work that it finds ahead of it, and half of the work that arrives in the same cycle. Packets
/// can arrive together only by different routes.
/// </summary>
internal sealed class Residences(ClassLayout layout, Flows flows)
{
    private readonly DeflectionNetwork network = layout.Network;

    // A packet reaches a server by one of the inputs, from the node's processor or from its memory.
    private readonly int fromProcessor = layout.Radix;
    private readonly int fromMemory = layout.Radix + 1;
    private readonly int routes = layout.Radix + 2;

    // Working space, by class and server; a node has at most a server for each port. The visits are by route. So are
    // the rivals, the packets that come by other routes in the same cycle; after them comes the work ahead.
    private readonly double[] visits = new double[layout.Radix * layout.Rows * (layout.Radix + 2)];
    private readonly double[] rivals = new double[layout.Radix * layout.Rows * (layout.Radix + 3)];

    // Working space for the injection queues, by row.
    private readonly double[] portWaits = new double[layout.Rows];
    private readonly double[] headLoads = new double[layout.Rows];

    /// <summary>Eqs 4 and 6.</summary>
    public double Processor(int customer, double throughput, double queue)
    {
        double others = 1 - (1.0 / network.Outstanding);
        double ahead = Math.Max(0, queue - throughput);
        double together = Coincidence(customer) * throughput / 2;
        return network.ProcessorTime * (1 + (others * (ahead + together)));
    }

    /// <summary>
    /// The same by exact mean value analysis, with the rest of the round taken as a delay. O(outstanding).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ExactProcessor(int customer, double away)
    {
        double unseen = 1 - (Coincidence(customer) / 2);
        double time = 0;
        double throughput = 0;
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
        Array.Clear(visits);
        for (int row = 0; row < layout.Rows; row++)
        {
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            double requests = network.Chance(customer, node);
            Span<double> by = VisitsTo(row);
            by[fromProcessor] = node == customer ? requests : 0;
            for (int input = 0; input < layout.Radix; input++)
            {
                by[input] = node == customer ? 0 : requests * flows.DeliveredBy(row, input);
            }
        }

        FixedServers(network.MemoryTime, perNode: 1, throughputs, queues, times);
    }

    /// <summary>Ports that have queues, by row and port.</summary>
    public void BufferedPorts(ReadOnlySpan<double> throughputs, ReadOnlySpan<double> queues, Span<double> times)
    {
        Array.Clear(visits);
        for (int server = 0; server < times.Length; server++)
        {
            (int row, int port) = Math.DivRem(server, layout.Radix);
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            Span<double> by = VisitsTo(server);
            by[node == customer ? fromProcessor : fromMemory] = flows.Injected(row, port);
            for (int input = 0; input < layout.Radix; input++)
            {
                by[input] = flows.Passing(row, input, port);
            }
        }

        FixedServers(service: 1, perNode: layout.Radix, throughputs, queues, times);
    }

    /// <summary>Eqs 9-13: a shadow server, whose time is the wait for a free port.</summary>
    public void InjectionQueues(
        ReadOnlySpan<double> throughputs,
        ReadOnlySpan<double> queues,
        Span<double> contention,
        Span<double> times
    )
    {
        // The work ahead is found in the place of the times, which replace it row by row.
        Span<double> ahead = times;
        for (int row = 0; row < layout.Rows; row++)
        {
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            double blocked = Branching.AllTaken(layout.Taken(contention, row));
            portWaits[row] = blocked / (1 - blocked);
            headLoads[row] = portWaits[row] * throughputs[customer] * layout.Injections(customer, node);
            ahead[row] = portWaits[row] * queues[row];
        }

        layout.SeeOthers(ahead, 1);
        double[] totals = layout.Totals(headLoads, 1);
        for (int row = 0; row < layout.Rows; row++)
        {
            // A request can arrive together with any reply of this node's memory, and a reply with a request of its
            // processor.
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            double together = node == customer ? totals[customer] - headLoads[row] : headLoads[layout.HomeRow(node)];
            times[row] = layout.Injections(customer, node) * (portWaits[row] + ahead[row] + (together / 2));
        }
    }

    /// <summary>
    /// The chance that two replies to a processor come by different routes, and so can arrive together.
    /// </summary>
    private double Coincidence(int customer)
    {
        double local = network.Chance(customer, customer);
        double earlier = local;
        double pairs = 0;
        for (int input = 0; input < layout.Radix; input++)
        {
            double share = (1 - local) * flows.DeliveredBy(layout.HomeRow(customer), input);
            pairs += earlier * share;
            earlier += share;
        }

        return 2 * pairs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> VisitsTo(int server) => visits.AsSpan(server * routes, routes);

    /// <summary>
    /// Eq 2 for servers with a fixed time, whose visits are in <see cref="visits"/>, and the term for arrivals in one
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
        // First what each class puts in the way of others, then what each meets of all of them.
        int workAhead = routes;
        int columns = routes + 1;
        Span<double> table = rivals.AsSpan(0, times.Length * columns);
        for (int server = 0; server < times.Length; server++)
        {
            Span<double> by = VisitsTo(server);
            Span<double> own = table.Slice(server * columns, columns);
            double throughput = throughputs[server / (perNode * layout.Nodes)];
            double all = Flows.Sum(by);
            double busy = throughput * all * service;
            double waiting = Math.Max(0, queues[server] - busy);
            own[workAhead] = (service * waiting) + (busy * (service - 1) / 2);
            for (int route = 0; route < routes; route++)
            {
                own[route] = throughput * (all - by[route]);
            }
        }

        layout.SeeOthers(table, perNode * columns);
        for (int server = 0; server < times.Length; server++)
        {
            Span<double> by = VisitsTo(server);
            Span<double> met = table.Slice(server * columns, columns);
            double time = 0;
            for (int route = 0; route < routes; route++)
            {
                time += by[route] * (service + met[workAhead] + (service * met[route] / 2));
            }

            times[server] = time;
        }
    }
}
