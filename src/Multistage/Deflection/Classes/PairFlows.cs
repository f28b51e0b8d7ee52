using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Multistage.Deflection.Classes;

/// <summary>
/// The flows through switches of two ports, by the paper's equations. A vector holds a block of targets.
/// </summary>
internal sealed class PairFlows : Flows
{
    private readonly int nodes;
    private readonly int blocks;
    private readonly int stageInputs;

    // By block and node.
    private readonly Wishes[][] wishes;

    // By class and block, then by input: the flow that entered stage 0 when it last settled.
    private readonly Lanes[][] entering;

    public PairFlows(ClassLayout layout, SolveOptions options)
        : base(layout, options, targetsInBlock: Lanes.Count)
    {
        nodes = layout.Nodes;
        blocks = Blocks;
        stageInputs = StageInputs;
        wishes = new Wishes[blocks][];
        options.ForEach(blocks, block => wishes[block] = Wishes.OfBlock(layout, block));
        entering = [.. Enumerable.Range(0, layout.Classes * blocks).Select(_ => new Lanes[stageInputs])];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run(
        int customer,
        int firstBlock,
        Span<double> contention,
        double tolerance,
        Span<double> visits
    )
    {
        double[] chances = Layout.Chances(customer);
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
        for (int block = firstBlock; block < blocks; block += TasksPerClass)
        {
            Options.Cancellation.ThrowIfCancellationRequested();
            double supply = Route(customer, block, chances, met, routings);
            Span<Lanes> start = entering[(customer * blocks) + block];
            start.CopyTo(inputs);
            Circulate(routings, inputs, supply, tolerance);
            inputs[..stageInputs].CopyTo(start);
            Count(wishes[block], routings, inputs, MemoryMarshal.Cast<Lanes, Visits<Lanes>>(sums));
        }

        for (int i = 0; i < sums.Length; i++)
        {
            visits[i] = LaneSum.Of(sums[i]);
        }

        ArrayPool<Lanes>.Shared.Return(rented);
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
            Lanes to0 = (from0 * routing.Chance[0][0]) + (from1 * routing.Chance[1][0]) + routing.Injected[0];
            Lanes to1 = (from0 * routing.Chance[0][1]) + (from1 * routing.Chance[1][1]) + routing.Injected[1];
            sum.Directed += wishes[node].Directed(to0 + to1);
            sum.Deflected += wishes[node].Wanting(0, to1) + wishes[node].Wanting(1, to0);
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

    /// <summary>
    /// Fills in each node's routing for a block of targets, and returns all the flow that is injected.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Route(
        int customer,
        int block,
        double[] chances,
        ReadOnlySpan<Contention> contention,
        Span<Routing> routings
    )
    {
        int firstTarget = block * Lanes.Count;
        Span<double> ofBlock = stackalloc double[Lanes.Count];
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            int target = firstTarget + lane;
            ofBlock[lane] = target < nodes && target != customer ? chances[target] : 0;
        }

        Lanes requests = Vector256.Create<double>(ofBlock);
        Lanes isHome = Vector256.Equals(Lanes.Indices, Vector256.Create<double>(customer - firstTarget));
        Lanes toHome = Vector256.ConditionalSelect(isHome, Lanes.One, Lanes.Zero);
        Lanes supply = Lanes.Zero;
        for (int node = 0; node < nodes; node++)
        {
            ref readonly Wishes wish = ref wishes[block][node];
            ref readonly Contention met = ref contention[node];
            ref Routing routing = ref routings[node];
            Lanes starting = node == customer ? requests : toHome * chances[node];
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
        ReadOnlySpan<Two<int>> next = MemoryMarshal.Cast<int, Two<int>>(Successors);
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
