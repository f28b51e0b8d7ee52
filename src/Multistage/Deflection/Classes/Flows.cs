using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Multistage.Deflection.Classes;

/// <summary>
/// Visit counts (eqs 14-15 and 17-21). Under a given contention, a packet for a given target takes each port of a
/// switch with a fixed chance, so the flows satisfy linear equations. These need no elimination: each class's flow to
/// each target is pushed round the loop until it settles, and what then enters stage 0 is kept as the next start. A
/// vector holds a block of targets. One lap costs O(nodes^2) a class.
/// </summary>
internal sealed class Flows
{
    // A lone class's blocks are dealt to this many tasks. It is fixed, so that sums do not depend on the number of
    // threads.
    private const int LoneClassTasks = 8;

    private readonly ClassLayout layout;
    private readonly SolveOptions options;
    private readonly int nodes;
    private readonly int blocks;
    private readonly int tasksPerClass;

    // Input i of node n is numbered 2n + i. The last stage leads to a copy of stage 0's inputs, past the end.
    private readonly int stageInputs;

    // By node and port: the input that it leads to.
    private readonly Two<int>[] successors;

    // By block and node.
    private readonly Wishes[][] wishes;

    // By class and block, then by input: the flow that entered stage 0 when it last settled.
    private readonly Lanes[][] entering;

    // By task and node. Once the tasks of a lone class are added up, by row.
    private readonly Visits<double>[] visits;

    /// <summary>Starts with the flows that meet no contention. These have no cycles, and settle exactly.</summary>
    public Flows(ClassLayout layout, SolveOptions options)
    {
        this.layout = layout;
        this.options = options;
        nodes = layout.Nodes;
        stageInputs = 2 * layout.Loop.Width;
        blocks = (nodes + Lanes.Count - 1) / Lanes.Count;
        tasksPerClass = layout.IsSymmetric ? Math.Min(LoneClassTasks, blocks) : 1;
        successors = new Two<int>[nodes];
        for (int node = 0; node < nodes; node++)
        {
            successors[node][0] = Successor(node, 0);
            successors[node][1] = Successor(node, 1);
        }

        wishes = new Wishes[blocks][];
        options.ForEach(blocks, block => wishes[block] = Wishes.OfBlock(layout, block));
        entering = [.. Enumerable.Range(0, layout.Classes * blocks).Select(_ => new Lanes[stageInputs])];
        visits = new Visits<double>[tasksPerClass * layout.Rows];
        Settle(new double[layout.Rows * Contention.Columns], tolerance: 0);
    }

    /// <summary>Visits to a port from one input.</summary>
    public double Passing(int row, int input, int port) => visits[row].Passing[input][port];

    /// <summary>Visits to a port from the injection queue.</summary>
    public double Injected(int row, int port) => visits[row].Injected[port];

    /// <summary>Visits to either port from one input.</summary>
    public double FromInput(int row, int input) => Passing(row, input, 0) + Passing(row, input, 1);

    /// <summary>Visits to a port from either input.</summary>
    public double InTransit(int row, int port) => Passing(row, 0, port) + Passing(row, 1, port);

    /// <summary>All visits to a port.</summary>
    public double ToPort(int row, int port) => InTransit(row, port) + Injected(row, port);

    /// <summary>All visits to both ports.</summary>
    public double Hops(int row) => ToPort(row, 0) + ToPort(row, 1);

    /// <summary>
    /// Of the class's packets that the network delivers to this node, the fraction that comes by this input.
    /// </summary>
    public double DeliveredBy(int row, int input)
    {
        ref Two<double> delivered = ref visits[row].Delivered;
        return delivered[input] > 0 ? delivered[input] / (delivered[0] + delivered[1]) : 0;
    }

    /// <summary>
    /// Goes round, under this table of <see cref="Contention"/>, until the flows' relative change is within the
    /// tolerance.
    /// </summary>
    public void Settle(Memory<double> contention, double tolerance)
    {
        options.ForEach(layout.Classes * tasksPerClass, task => RunTask(task, contention.Span, tolerance));

        // A lone class's tasks each counted some of the targets.
        Span<double> counts = MemoryMarshal.Cast<Visits<double>, double>(visits.AsSpan());
        int length = layout.Rows * Visits<double>.Columns;
        for (int i = length; i < counts.Length; i++)
        {
            counts[i % length] += counts[i];
        }
    }

    /// <summary>Adds one block's settled flows to the visits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Count(
        Wishes[] wishes,
        ReadOnlySpan<Routing> routings,
        ReadOnlySpan<Lanes> inputs,
        Span<Visits<Lanes>> sums
    )
    {
        for (int node = 0; node < wishes.Length; node++)
        {
            ref readonly Routing routing = ref routings[node];
            ref Visits<Lanes> sum = ref sums[node];
            Lanes from0 = inputs[2 * node];
            Lanes from1 = inputs[(2 * node) + 1];
            sum.Passing[0][0] += from0 * routing.Chance[0][0];
            sum.Passing[0][1] += from0 * routing.Chance[0][1];
            sum.Passing[1][0] += from1 * routing.Chance[1][0];
            sum.Passing[1][1] += from1 * routing.Chance[1][1];
            sum.Injected[0] += routing.Injected[0];
            sum.Injected[1] += routing.Injected[1];
            sum.Delivered[0] += wishes[node].Leaving(from0);
            sum.Delivered[1] += wishes[node].Leaving(from1);
        }
    }

    /// <summary>
    /// Eqs 17-18: a packet in transit loses the port that it asks for half the times that its rival asks for it too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SteerInTransit(in Wishes wish, in Two<double> rivalAsks, ref Two<Lanes> chance)
    {
        double t0 = rivalAsks[0];
        double t1 = rivalAsks[1];
        wish.Steer(Lanes.One, ifWants0: 1 - (t0 / 2), ifWants1: t1 / 2, ifEither: (1 + t1 - t0) / 2, ref chance);
    }

    /// <summary>
    /// Eqs 14-15: an injected packet waits until a port is free, and takes the wrong one rather than wait longer.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SteerInjected(in Wishes wish, in Two<double> taken, Lanes flow, ref Two<Lanes> injected)
    {
        double u0 = taken[0];
        double u1 = taken[1];
        double free = (1 - u0) / (1 - (u0 * u1));
        wish.Steer(flow, ifWants0: free, ifWants1: free * u1, ifEither: free * (1 + u1) / 2, ref injected);
    }

    private int Successor(int node, int port)
    {
        int next = layout.Loop.Next(node, layout.Relabel(node, port));
        bool isInStage0 = next < layout.Loop.Width;
        return (2 * (isInStage0 ? next + nodes : next)) + port;
    }

    /// <summary>Settles and counts the flows of one class, or of some of a lone class's blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunTask(int task, Span<double> contention, double tolerance)
    {
        (int customer, int firstBlock) = Math.DivRem(task, tasksPerClass);
        ReadOnlySpan<Contention> met = Contention.Rows(contention).Slice(customer * nodes, nodes);

        // One rented array holds the three working tables.
        int routingLanes = nodes * Routing.Columns;
        int sumLanes = nodes * Visits<Lanes>.Columns;
        int inputLanes = (2 * nodes) + stageInputs;
        Lanes[] rented = ArrayPool<Lanes>.Shared.Rent(routingLanes + sumLanes + inputLanes);
        Span<Routing> routings = MemoryMarshal.Cast<Lanes, Routing>(rented.AsSpan(0, routingLanes));
        Span<Lanes> sums = rented.AsSpan(routingLanes, sumLanes);
        Span<Lanes> inputs = rented.AsSpan(routingLanes + sumLanes, inputLanes);

        sums.Clear();
        for (int block = firstBlock; block < blocks; block += tasksPerClass)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            double supply = Route(customer, block, met, routings);
            Span<Lanes> start = entering[(customer * blocks) + block];
            start.CopyTo(inputs);
            Circulate(routings, inputs, supply, tolerance);
            inputs[..stageInputs].CopyTo(start);
            Count(wishes[block], routings, inputs, MemoryMarshal.Cast<Lanes, Visits<Lanes>>(sums));
        }

        Span<double> overTargets = MemoryMarshal.Cast<Visits<double>, double>(visits.AsSpan(task * nodes, nodes));
        for (int i = 0; i < sums.Length; i++)
        {
            overTargets[i] = LaneSum.Of(sums[i]);
        }

        ArrayPool<Lanes>.Shared.Return(rented);
    }

    /// <summary>
    /// Fills in each node's routing for a block of targets, and returns all the flow that is injected. A class's
    /// requests start at its home, and its replies start everywhere else and go home.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Route(int customer, int block, ReadOnlySpan<Contention> contention, Span<Routing> routings)
    {
        int firstTarget = block * Lanes.Count;
        Span<double> chances = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            int target = firstTarget + lane;
            chances[lane] = target < nodes && target != customer ? layout.Network.Chance(target) : 0;
        }

        Lanes requests = Vector256.Create<double>(chances);
        Lanes isHome = Vector256.Equals(Lanes.Indices, Vector256.Create<double>(customer - firstTarget));
        Lanes toHome = Vector256.ConditionalSelect(isHome, Lanes.One, Lanes.Zero);

        // All memories but the first are alike.
        Lanes hotReplies = toHome * layout.Network.Chance(0);
        Lanes otherReplies = toHome * layout.Network.Chance(1);
        Lanes supply = Lanes.Zero;
        for (int node = 0; node < nodes; node++)
        {
            ref readonly Wishes wish = ref wishes[block][node];
            ref readonly Contention met = ref contention[node];
            ref Routing routing = ref routings[node];
            Lanes replies = node == 0 ? hotReplies : otherReplies;
            Lanes starting = node == customer ? requests : replies;
            SteerInTransit(wish, rivalAsks: met.Asked[1], ref routing.Chance[0]);
            SteerInTransit(wish, rivalAsks: met.Asked[0], ref routing.Chance[1]);
            SteerInjected(wish, met.Taken, starting, ref routing.Injected);
            supply += starting;
        }

        return LaneSum.Of(supply);
    }

    /// <summary>Eq 19, lap after lap, until what comes back to stage 0 is what left it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Circulate(ReadOnlySpan<Routing> routings, Span<Lanes> inputs, double supply, double tolerance)
    {
        ReadOnlySpan<Two<int>> next = successors;
        ReadOnlySpan<Lanes> comingBack = inputs.Slice(2 * nodes, stageInputs);
        bool isMoving;
        do
        {
            for (int node = 0; node < next.Length; node++)
            {
                ref readonly Routing routing = ref routings[node];
                Lanes from0 = inputs[2 * node];
                Lanes from1 = inputs[(2 * node) + 1];
                inputs[next[node][0]] =
                    (from0 * routing.Chance[0][0]) + (from1 * routing.Chance[1][0]) + routing.Injected[0];
                inputs[next[node][1]] =
                    (from0 * routing.Chance[0][1]) + (from1 * routing.Chance[1][1]) + routing.Injected[1];
            }

            Lanes change = Lanes.Zero;
            Lanes total = Lanes.Zero;
            for (int input = 0; input < comingBack.Length; input++)
            {
                Lanes arriving = comingBack[input];
                change += Vector256.Abs(arriving - inputs[input]);
                total += arriving;
                inputs[input] = arriving;
            }

            isMoving = LaneSum.Of(change) > tolerance * (supply + LaneSum.Of(total));
        } while (isMoving);
    }

    /// <summary>What one switch does with the packets for a block of targets.</summary>
    private struct Routing
    {
        /// <summary>The vectors in this struct.</summary>
        public const int Columns = 6;

        /// <summary>By input and port: the chance that a packet at the input takes the port.</summary>
        public Two<Two<Lanes>> Chance;

        /// <summary>By port: the flow that enters the network there.</summary>
        public Two<Lanes> Injected;
    }
}
