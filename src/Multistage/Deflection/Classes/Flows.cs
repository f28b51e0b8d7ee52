using System.Runtime.CompilerServices;

namespace Multistage.Deflection.Classes;

/// <summary>
/// Visit counts (eqs 14-15 and 17-21). Under a given contention, a packet for a given target takes each port of a
/// switch with a fixed chance, so the flows satisfy linear equations. These need no elimination: each class's flow to
/// each target is pushed round the loop until it settles, and what then enters stage 0 is kept as the next start. A
/// class's requests start at its home, and its replies start everywhere else and go home. One lap costs
/// O(nodes^2 radix^2) a class.
/// </summary>
internal abstract class Flows
{
    // A lone class's blocks are dealt to this many tasks. It is fixed, so that sums do not depend on the number of
    // threads.
    private const int LoneClassTasks = 8;

    private readonly int radix;

    // By task and node, in the order of the fields of a Visits. Once the tasks of a lone class are added up, by row.
    private readonly double[] visits;

    protected Flows(ClassLayout layout, SolveOptions options, int targetsInBlock)
    {
        Layout = layout;
        Options = options;
        radix = layout.Radix;
        Blocks = (layout.Nodes + targetsInBlock - 1) / targetsInBlock;
        TasksPerClass = layout.IsSymmetric ? Math.Min(LoneClassTasks, Blocks) : 1;
        Successors = [.. Enumerable.Range(0, layout.Nodes * radix).Select(i => Successor(i / radix, i % radix))];
        visits = new double[TasksPerClass * layout.Rows * Columns];
    }

    protected ClassLayout Layout { get; }

    protected SolveOptions Options { get; }

    /// <summary>Of targets that settle together.</summary>
    protected int Blocks { get; }

    protected int TasksPerClass { get; }

    /// <summary>
    /// By node and port: the input that it leads to, where input i of node n is radix * n + i. The last stage leads to
    /// a copy of stage 0's inputs, past the end.
    /// </summary>
    protected int[] Successors { get; }

    protected int StageInputs => radix * Layout.Loop.Width;

    // A node's visits start with those that pass, by input and port.
    protected int InjectedColumn => radix * radix;

    protected int DeliveredColumn => InjectedColumn + radix;

    protected int DirectedColumn => DeliveredColumn + radix;

    protected int DeflectedColumn => DirectedColumn + 1;

    protected int Columns => DeflectedColumn + 1;

    /// <summary>Starts with the flows that meet no contention. These have no cycles, and settle exactly.</summary>
    public static Flows Of(ClassLayout layout, SolveOptions options)
    {
        Flows flows = layout.Radix == 2 ? new PairFlows(layout, options) : new WideFlows(layout, options);
        flows.Settle(new double[layout.Rows * layout.ContentionColumns], tolerance: 0);
        return flows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>Visits to a port from one input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Passing(int row, int input, int port) => Row(row)[(input * radix) + port];

    /// <summary>Visits to a port from the injection queue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Injected(int row, int port) => Row(row)[InjectedColumn + port];

    /// <summary>Visits to any port from one input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FromInput(int row, int input) => Sum(Row(row).Slice(input * radix, radix));

    /// <summary>Visits to a port from any input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double InTransit(int row, int port)
    {
        double sum = 0;
        for (int input = 0; input < radix; input++)
        {
            sum += Passing(row, input, port);
        }

        return sum;
    }

    /// <summary>All visits to a port.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToPort(int row, int port) => InTransit(row, port) + Injected(row, port);

    /// <summary>All visits to all ports.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Hops(int row) => Sum(Row(row)[..DeliveredColumn]);

    /// <summary>Those of packets that have one right port.</summary>
    public double Directed(int row) => Row(row)[DirectedColumn];

    /// <summary>Those of packets that have one right port, to another.</summary>
    public double Deflected(int row) => Row(row)[DeflectedColumn];

    /// <summary>
    /// Of the class's packets that the network delivers to this node, the fraction that comes by this input.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double DeliveredBy(int row, int input)
    {
        ReadOnlySpan<double> delivered = Row(row).Slice(DeliveredColumn, radix);
        return delivered[input] > 0 ? delivered[input] / Sum(delivered) : 0;
    }

    /// <summary>Goes round, under this contention, until the flows' relative change is within the tolerance.</summary>
    public void Settle(Memory<double> contention, double tolerance)
    {
        int perTask = Layout.Nodes * Columns;
        Options.ForEach(Layout.Classes * TasksPerClass, task =>
        {
            (int customer, int firstBlock) = Math.DivRem(task, TasksPerClass);
            Run(customer, firstBlock, contention.Span, tolerance, visits.AsSpan(task * perTask, perTask));
        });

        // A lone class's tasks each counted some of the targets.
        int length = Layout.Rows * Columns;
        for (int i = length; i < visits.Length; i++)
        {
            visits[i % length] += visits[i];
        }
    }

    /// <summary>
    /// Settles a class's flows to one block in <see cref="TasksPerClass"/>, and writes their visits, by node.
    /// </summary>
    protected abstract void Run(
        int customer,
        int firstBlock,
        Span<double> contention,
        double tolerance,
        Span<double> visits
    );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Row(int row) => visits.AsSpan(row * Columns, Columns);

    private int Successor(int node, int port)
    {
        int next = Layout.Next(node, port);
        bool isInStage0 = next < Layout.Loop.Width;
        return (radix * (isInStage0 ? next + Layout.Nodes : next)) + port;
    }
}
