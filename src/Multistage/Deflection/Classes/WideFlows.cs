using System.Runtime.CompilerServices;

namespace Multistage.Deflection.Classes;

/// <summary>
/// The flows through switches of any radix, target by target, with the chances of <see cref="Branching"/>.
/// </summary>
internal sealed class WideFlows : Flows
{
    private const int ToLeave = -1;

    private readonly int radix;
    private readonly int nodes;

    // By target and node: a port, the radix for any, or to leave.
    private readonly int[][] wishes;

    // By class and target, then by input: the flow that entered stage 0 when it last settled.
    private readonly double[][] entering;

    public WideFlows(ClassLayout layout, SolveOptions options)
        : base(layout, options, targetsInBlock: 1)
    {
        radix = layout.Radix;
        nodes = layout.Nodes;
        wishes = new int[nodes][];
        options.ForEach(nodes, target =>
            wishes[target] = [.. Enumerable.Range(0, nodes).Select(node => Wish(node, target))]
        );
        entering = [.. Enumerable.Range(0, layout.Rows).Select(_ => new double[StageInputs])];
    }

    protected override void Run(
        int customer,
        int firstBlock,
        Span<double> contention,
        double tolerance,
        Span<double> visits
    )
    {
        var branching = new Branching(Layout);
        double[][] chances = new double[nodes][];
        for (int node = 0; node < nodes; node++)
        {
            chances[node] = new double[branching.Size];
            branching.Fill(contention, (customer * nodes) + node, chances[node]);
        }

        double[] access = Layout.Chances(customer);
        double[] requests = new double[nodes];
        double[] inputs = new double[(radix * nodes) + StageInputs];
        visits.Clear();
        for (int target = firstBlock; target < nodes; target += TasksPerClass)
        {
            Options.Cancellation.ThrowIfCancellationRequested();
            requests[customer] = access[target];
            if (target == customer || access[target] > 0)
            {
                var flow = new Flow(wishes[target], chances, target == customer ? access : requests, inputs);
                double[] start = entering[(customer * nodes) + target];
                start.CopyTo(inputs, 0);
                Circulate(flow, tolerance);
                inputs.AsSpan(0, StageInputs).CopyTo(start);
                Count(flow, visits);
            }
        }
    }

    private int Wish(int node, int target)
    {
        if (node == target)
        {
            return ToLeave;
        }

        int port = Layout.PreferredPort(node, target);
        return port == ShuffleLoop.EitherPort ? radix : port;
    }

    /// <summary>By source and port, at a node that is not the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> ChancesAt(Flow flow, int node) =>
        flow.Chances[node].AsSpan(flow.Wishes[node] * (radix + 1) * radix, (radix + 1) * radix);

    /// <summary>Eq 19, lap after lap, until what comes back to stage 0 is what left it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Circulate(Flow flow, double tolerance)
    {
        double supply = Sum(flow.Starting);
        Span<double> comingBack = flow.Inputs.AsSpan(radix * nodes);
        double change;
        do
        {
            for (int node = 0; node < nodes; node++)
            {
                Forward(flow, node);
            }

            change = 0;
            for (int input = 0; input < comingBack.Length; input++)
            {
                change += Math.Abs(comingBack[input] - flow.Inputs[input]);
                flow.Inputs[input] = comingBack[input];
            }
        } while (change > tolerance * (supply + Sum(comingBack)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Forward(Flow flow, int node)
    {
        ReadOnlySpan<int> next = Successors.AsSpan(radix * node, radix);
        if (flow.Wishes[node] == ToLeave)
        {
            foreach (int input in next)
            {
                flow.Inputs[input] = 0;
            }

            return;
        }

        ReadOnlySpan<double> chances = ChancesAt(flow, node);
        ReadOnlySpan<double> arriving = flow.Inputs.AsSpan(radix * node, radix);
        for (int port = 0; port < next.Length; port++)
        {
            double leaving = flow.Starting[node] * chances[InjectedColumn + port];
            for (int input = 0; input < arriving.Length; input++)
            {
                leaving += arriving[input] * chances[(input * radix) + port];
            }

            flow.Inputs[next[port]] = leaving;
        }
    }

    /// <summary>Adds one target's settled flow to the visits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(Flow flow, Span<double> visits)
    {
        for (int node = 0; node < nodes; node++)
        {
            Span<double> own = visits.Slice(node * Columns, Columns);
            int wish = flow.Wishes[node];
            for (int source = 0; source <= radix; source++)
            {
                double arriving = source < radix ? flow.Inputs[(radix * node) + source] : flow.Starting[node];
                if (wish != ToLeave)
                {
                    CountOnward(arriving, ChancesAt(flow, node).Slice(source * radix, radix), wish, source, own);
                }
                else if (source < radix)
                {
                    own[DeliveredColumn + source] += arriving;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountOnward(double arriving, ReadOnlySpan<double> chances, int wish, int source, Span<double> own)
    {
        for (int port = 0; port < chances.Length; port++)
        {
            own[(source * radix) + port] += arriving * chances[port];
        }

        if (wish < radix)
        {
            own[DirectedColumn] += arriving;
            own[DeflectedColumn] += arriving * (Sum(chances[..wish]) + Sum(chances[(wish + 1)..]));
        }
    }

    /// <summary>One class's flow to one target.</summary>
    /// <param name="Wishes">By node.</param>
    /// <param name="Chances">By node, from <see cref="Branching"/>.</param>
    /// <param name="Starting">By node: what is injected. The target's entry does not enter.</param>
    /// <param name="Inputs">By node and input: what arrives.</param>
    private readonly record struct Flow(int[] Wishes, double[][] Chances, double[] Starting, double[] Inputs);
}
