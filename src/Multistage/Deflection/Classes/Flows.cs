using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Multistage.Deflection.Classes;

/// <summary>
/// Visit counts (eqs 14-15 and 17-21): each class's flow to each target is pushed round the loop until it settles. A
/// vector holds a block of targets, and the flow that enters stage 0 is kept as the next start. One round costs
/// O(nodes^2) a class.
/// </summary>
internal sealed class Flows
{
    /// <summary>The columns of a row of contention: u[port] of eq 8, then t[input][port] of eq 16.</summary>
    public const int ContentionColumns = 6;

    /// <summary>The source that follows the two inputs.</summary>
    public const int Injected = 2;

    // A row of visits has [source][port], then the deliveries by each input.
    private const int Columns = 8,
        Deliveries = 6;

    // What a packet wants at a node, beside port 0 or 1.
    private const double EitherPort = -1,
        ToLeave = 2;

    // A lone class is split into this many tasks. It is fixed, so that sums do not depend on the number of threads.
    private const int LoneClassTasks = 8;

    private readonly ClassLayout layout;
    private readonly SolveOptions options;
    private readonly int nodes,
        blocks,
        stageInputs,
        tasksPerClass;
    private readonly int[] successors;
    private readonly Lanes[][] wishes,
        entering;
    private readonly double[] visits;

    /// <summary>Starts with the flows that meet no contention. These have no cycles, and settle exactly.</summary>
    public Flows(ClassLayout layout, SolveOptions options)
    {
        (this.layout, this.options, nodes, stageInputs) = (layout, options, layout.Nodes, 2 * layout.Loop.Width);
        blocks = (nodes + Lanes.Count - 1) / Lanes.Count;
        tasksPerClass = layout.IsSymmetric ? Math.Min(LoneClassTasks, blocks) : 1;
        successors = [.. Enumerable.Range(0, 2 * nodes).Select(output => Successor(output / 2, output % 2))];
        wishes = new Lanes[blocks][];
        options.ForEach(blocks, block => wishes[block] = Wishes(block));
        entering = [.. Enumerable.Range(0, layout.Classes * blocks).Select(_ => new Lanes[stageInputs])];
        visits = new double[tasksPerClass * layout.Rows * Columns];
        Settle(new double[layout.Rows * ContentionColumns], 0, 0);
    }

    /// <summary>Visits to a port from input 0, input 1 or the injection queue.</summary>
    public double Visits(int row, int source, int port) => visits[(row * Columns) + (2 * source) + port];

    public double Visits(int row, int port) =>
        Visits(row, 0, port) + Visits(row, 1, port) + Visits(row, Injected, port);

    /// <summary>
    /// Of the class's packets that the network delivers to this node, the share that comes by this input.
    /// </summary>
    public double DeliveredShare(int row, int input)
    {
        int at = (row * Columns) + Deliveries;
        return visits[at + input] > 0 ? visits[at + input] / (visits[at] + visits[at + 1]) : 0;
    }

    /// <summary>
    /// Goes round until the flows change by at most this share, under the table of contention that begins at an offset.
    /// </summary>
    public void Settle(double[] contention, int offset, double tolerance)
    {
        options.ForEach(layout.Classes * tasksPerClass, task => RunTask(task, contention.AsSpan(offset), tolerance));
        int length = layout.Rows * Columns;
        for (int i = length; i < visits.Length; i++)
        {
            visits[i % length] += visits[i];
        }
    }

    /// <summary>
    /// The chance of each port for a packet with these wishes, given its chance of port 0 for each wish.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Split(
        Lanes wish,
        Lanes amount,
        double ifFirst,
        double ifSecond,
        double ifEither,
        out Lanes first,
        out Lanes second
    )
    {
        Lanes wantsSecond = Vector256.Equals(wish, Lanes.One);
        Lanes chance = Vector256.ConditionalSelect(wantsSecond, Vector256.Create(ifSecond), Vector256.Create(ifFirst));
        chance = Vector256.ConditionalSelect(
            Vector256.Equals(wish, Vector256.Create(EitherPort)),
            Vector256.Create(ifEither),
            chance
        );
        amount = Vector256.ConditionalSelect(Vector256.Equals(wish, Vector256.Create(ToLeave)), Lanes.Zero, amount);
        (first, second) = (amount * chance, amount * (Lanes.One - chance));
    }

    /// <summary>The input that a port leads to. The last stage leads to a copy of stage 0, past the end.</summary>
    private int Successor(int node, int port)
    {
        int next = layout.Loop.Next(node, layout.Relabel(node, port));
        return (2 * (next < layout.Loop.Width ? next + nodes : next)) + port;
    }

    private Lanes[] Wishes(int block)
    {
        var table = new Lanes[nodes];
        Span<double> lanes = stackalloc double[Lanes.Count];
        for (int node = 0; node < nodes; node++)
        {
            for (int lane = 0, target = block * Lanes.Count; lane < Lanes.Count; lane++, target++)
            {
                lanes[lane] =
                    target == node ? ToLeave
                    : target < nodes && layout.Loop.PreferredPort(node, target) is >= 0 and var port
                        ? layout.Relabel(node, port)
                    : EitherPort;
            }

            table[node] = Vector256.Create<double>(lanes);
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunTask(int task, ReadOnlySpan<double> contention, double tolerance)
    {
        int customer = task / tasksPerClass;
        Lanes[] rented = ArrayPool<Lanes>.Shared.Rent((nodes * (Deliveries + Columns + 2)) + stageInputs);
        Span<Lanes> routes = rented.AsSpan(0, nodes * Deliveries),
            sums = rented.AsSpan(routes.Length, nodes * Columns);
        Span<Lanes> inputs = rented.AsSpan(routes.Length + sums.Length, (2 * nodes) + stageInputs);
        sums.Clear();
        for (int block = task % tasksPerClass; block < blocks; block += tasksPerClass)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            double supply = Route(customer, block, contention[(customer * nodes * ContentionColumns)..], routes);
            Span<Lanes> start = entering[(customer * blocks) + block];
            start.CopyTo(inputs);
            Circulate(routes, inputs, supply, tolerance);
            inputs[..stageInputs].CopyTo(start);
            Count(wishes[block], routes, inputs, sums);
        }

        for (int i = 0; i < sums.Length; i++)
        {
            visits[(task * sums.Length) + i] = LaneSum.Of(sums[i]);
        }

        ArrayPool<Lanes>.Shared.Return(rented);
    }

    /// <summary>
    /// Fills in, for each node, the chance of each port from each input, then the flow injected to each. Gives all that
    /// is injected.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Route(int customer, int block, ReadOnlySpan<double> contention, Span<Lanes> routes)
    {
        Span<double> lanes = stackalloc double[Lanes.Count];
        for (int lane = 0, target = block * Lanes.Count; lane < Lanes.Count; lane++, target++)
        {
            lanes[lane] = target < nodes && target != customer ? layout.Network.Chance(target) : 0;
        }

        Lanes requests = Vector256.Create<double>(lanes),
            supply = Lanes.Zero;
        Lanes homeLane = Vector256.Create<double>(customer - (block * Lanes.Count));
        Lanes home = Vector256.ConditionalSelect(Vector256.Equals(Lanes.Indices, homeLane), Lanes.One, Lanes.Zero);
        (Lanes hotReplies, Lanes replies) = (home * layout.Network.Chance(0), home * layout.Network.Chance(1));
        for (int node = 0; node < nodes; node++)
        {
            ReadOnlySpan<double> seen = contention.Slice(node * ContentionColumns, ContentionColumns);
            Span<Lanes> route = routes.Slice(node * Deliveries, Deliveries);
            Lanes wish = wishes[block][node],
                amount = node == customer ? requests
                : node == 0 ? hotReplies
                : replies;
            for (int input = 0; input < 2; input++)
            {
                (double t0, double t1) = (seen[4 - (2 * input)], seen[5 - (2 * input)]);
                Split(
                    wish,
                    Lanes.One,
                    1 - (t0 / 2),
                    t1 / 2,
                    (1 + t1 - t0) / 2,
                    out route[2 * input],
                    out route[(2 * input) + 1]
                );
            }

            double u1 = seen[1],
                free = (1 - seen[0]) / (1 - (seen[0] * u1));
            Split(wish, amount, free, free * u1, free * (1 + u1) / 2, out route[4], out route[5]);
            supply += amount;
        }

        return LaneSum.Of(supply);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Circulate(ReadOnlySpan<Lanes> routes, Span<Lanes> inputs, double supply, double tolerance)
    {
        ReadOnlySpan<int> next = successors;
        Lanes change,
            total;
        do
        {
            for (int input = 0; input < next.Length; input += 2)
            {
                ReadOnlySpan<Lanes> route = routes.Slice(3 * input, Deliveries);
                Lanes first = inputs[input],
                    second = inputs[input + 1];
                inputs[next[input]] = (first * route[0]) + (second * route[2]) + route[4];
                inputs[next[input + 1]] = (first * route[1]) + (second * route[3]) + route[5];
            }

            (change, total) = (Lanes.Zero, Lanes.Zero);
            for (int input = 0; input < stageInputs; input++)
            {
                Lanes arriving = inputs[next.Length + input];
                change += Vector256.Abs(arriving - inputs[input]);
                total += arriving;
                inputs[input] = arriving;
            }
        } while (LaneSum.Of(change) > tolerance * (supply + LaneSum.Of(total)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(
        ReadOnlySpan<Lanes> wish,
        ReadOnlySpan<Lanes> routes,
        ReadOnlySpan<Lanes> inputs,
        Span<Lanes> sums
    )
    {
        for (int node = 0; node < nodes; node++)
        {
            ReadOnlySpan<Lanes> route = routes.Slice(node * Deliveries, Deliveries);
            Span<Lanes> sum = sums.Slice(node * Columns, Columns);
            Lanes leaves = Vector256.Equals(wish[node], Vector256.Create(ToLeave));
            for (int side = 0; side < 2; side++)
            {
                Lanes flow = inputs[(2 * node) + side];
                sum[2 * side] += flow * route[2 * side];
                sum[(2 * side) + 1] += flow * route[(2 * side) + 1];
                sum[(2 * Injected) + side] += route[(2 * Injected) + side];
                sum[Deliveries + side] += Vector256.ConditionalSelect(leaves, flow, Lanes.Zero);
            }
        }
    }
}
