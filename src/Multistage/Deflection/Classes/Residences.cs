using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Multistage.Deflection.Classes;

/// <summary>
/// The residence times of section 2.5, visits included, from each class's throughput and queue lengths. A visit takes
/// its own service, the work that it finds ahead of it, and half of the work that arrives in the same cycle. Packets
/// can arrive together only by different routes.
/// </summary>
internal sealed class Residences(ClassLayout layout, Flows flows)
{
    // A packet reaches a server by input 0, by input 1, from the node's processor or from its memory.
    private const int FromInput0 = 0;
    private const int FromInput1 = 1;
    private const int FromProcessor = 2;
    private const int FromMemory = 3;
    private const int Routes = 4;

    private readonly DeflectionNetwork network = layout.Network;

    // Working space, by class and server. A node has at most two servers of a kind.
    private readonly ByRoute[] visits = new ByRoute[2 * layout.Rows];
    private readonly Rivals[] rivals = new Rivals[2 * layout.Rows];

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
            double requests = network.Chance(node);
            if (node == customer)
            {
                visits[row][FromProcessor] = requests;
            }
            else
            {
                visits[row][FromInput0] = requests * flows.DeliveredBy(row, 0);
                visits[row][FromInput1] = requests * flows.DeliveredBy(row, 1);
            }
        }

        FixedServers(network.MemoryTime, perNode: 1, throughputs, queues, times);
    }

    /// <summary>Ports that have queues, two to a row.</summary>
    public void BufferedPorts(ReadOnlySpan<double> throughputs, ReadOnlySpan<double> queues, Span<double> times)
    {
        Array.Clear(visits);
        for (int server = 0; server < times.Length; server++)
        {
            (int row, int port) = Math.DivRem(server, 2);
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            visits[server][FromInput0] = flows.Passing(row, 0, port);
            visits[server][FromInput1] = flows.Passing(row, 1, port);
            visits[server][node == customer ? FromProcessor : FromMemory] = flows.Injected(row, port);
        }

        FixedServers(service: 1, perNode: 2, throughputs, queues, times);
    }

    /// <summary>Eqs 9-13: a shadow server, whose time is the wait for a free port.</summary>
    public void InjectionQueues(
        ReadOnlySpan<double> throughputs,
        ReadOnlySpan<double> queues,
        ReadOnlySpan<Contention> contention,
        Span<double> times
    )
    {
        // The work ahead is found in the place of the times, which replace it row by row.
        Span<double> ahead = times;
        for (int row = 0; row < layout.Rows; row++)
        {
            (int customer, int node) = Math.DivRem(row, layout.Nodes);
            double blocked = contention[row].Taken[0] * contention[row].Taken[1];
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
        double local = network.Chance(customer);
        double by0 = (1 - local) * flows.DeliveredBy(layout.HomeRow(customer), 0);
        double by1 = (1 - local) * flows.DeliveredBy(layout.HomeRow(customer), 1);
        return 2 * ((by0 * by1) + (local * (by0 + by1)));
    }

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
        Span<Rivals> table = rivals.AsSpan(0, times.Length);
        for (int server = 0; server < times.Length; server++)
        {
            ref ByRoute by = ref visits[server];
            ref Rivals own = ref table[server];
            double throughput = throughputs[server / (perNode * layout.Nodes)];
            double all = by[FromInput0] + by[FromInput1] + by[FromProcessor] + by[FromMemory];
            double busy = throughput * all * service;
            double waiting = Math.Max(0, queues[server] - busy);
            own.WorkAhead = (service * waiting) + (busy * (service - 1) / 2);
            for (int route = 0; route < Routes; route++)
            {
                own.Together[route] = throughput * (all - by[route]);
            }
        }

        layout.SeeOthers(MemoryMarshal.Cast<Rivals, double>(table), perNode * Rivals.Columns);
        for (int server = 0; server < times.Length; server++)
        {
            ref ByRoute by = ref visits[server];
            ref Rivals met = ref table[server];
            double time = 0;
            for (int route = 0; route < Routes; route++)
            {
                time += by[route] * (service + met.WorkAhead + (service * met.Together[route] / 2));
            }

            times[server] = time;
        }
    }

    [InlineArray(Routes)]
    private struct ByRoute
    {
        private double first;
    }

    /// <summary>What delays a packet that arrives at a server.</summary>
    private struct Rivals
    {
        /// <summary>The doubles in this struct.</summary>
        public const int Columns = Routes + 1;

        /// <summary>By its route: the packets that come by other routes in the same cycle.</summary>
        public ByRoute Together;

        /// <summary>The cycles needed by those that wait, and by the one in service.</summary>
        public double WorkAhead;
    }
}
