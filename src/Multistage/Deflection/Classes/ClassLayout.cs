using System.Runtime.CompilerServices;

namespace Multistage.Deflection.Classes;

/// <summary>
/// The classes that are solved. Class c is processor c's customers. Since <c>class</c> is a keyword, a variable that
/// holds a class's number is called <c>customer</c>. A table has a row for each such class and node, class by class.
/// </summary>
/// <remarks>
/// Ports are relabelled, so that port e of the node at place r in its stage leads to place rotl(r), with e added to its
/// last digit, and arrives on input e. If traffic is uniform and the digits of a row divide the stages, every node then
/// has the same view. Class 0 alone is then solved, since a sum over classes at one node is its sum over all nodes.
/// </remarks>
internal sealed record ClassLayout(DeflectionNetwork Network, bool IsSymmetric)
{
    public ShuffleLoop Loop { get; } = Network.Loop;

    public int Nodes { get; } = Network.Loop.Nodes;

    public int Radix { get; } = Network.Radix;

    public int Classes => IsSymmetric ? 1 : Nodes;

    public int Rows => Classes * Nodes;

    public static ClassLayout Of(DeflectionNetwork network) =>
        new(network, network.IsUniform && network.Stages % network.Loop.Digits == 0);

    /// <summary>The doubles in a row of contention: see <see cref="Taken"/> and <see cref="Asked"/>.</summary>
    public int ContentionColumns => Radix * (Radix + 1);

    /// <summary>Turns a port of <see cref="ShuffleLoop"/> into one of ours.</summary>
    public int Relabel(int node, int port) => (port - Loop.InputOfNext(node) + Radix) % Radix;

    /// <summary>The node that one of our ports leads to.</summary>
    public int Next(int node, int port) => Loop.Next(node, (port + Loop.InputOfNext(node)) % Radix);

    /// <summary>Our port on the only shortest path, or <see cref="ShuffleLoop.EitherPort"/>.</summary>
    public int PreferredPort(int node, int target)
    {
        int port = Loop.PreferredPort(node, target);
        return port == ShuffleLoop.EitherPort ? port : Relabel(node, port);
    }

    /// <summary>By port, u of eq 8: the chance that a packet in transit takes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Taken(Span<double> contention, int row) => contention.Slice(row * ContentionColumns, Radix);

    /// <summary>By port, t of eq 16: the chance that a packet arrives by the input and asks for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Asked(Span<double> contention, int row, int input) =>
        contention.Slice((row * ContentionColumns) + ((1 + input) * Radix), Radix);

    /// <summary>By memory: a class's visits.</summary>
    public double[] Chances(int customer) =>
        [.. Enumerable.Range(0, Nodes).Select(memory => Network.Chance(customer, memory))];

    public int ClassOf(int row) => row / Nodes;

    /// <summary>The row of a node's own class at that node.</summary>
    public int HomeRow(int node) => IsSymmetric ? 0 : (node * Nodes) + node;

    /// <summary>
    /// Eq 11: a class's visits to an injection queue, which its requests make at home and its replies elsewhere.
    /// </summary>
    public double Injections(int customer, int node)
    {
        double chance = Network.Chance(customer, node);
        return node == customer && !Network.IsIdle(customer) ? 1 - chance : chance;
    }

    /// <summary>
    /// The sums over all classes of a table with this many columns: a row for each node, or one row if all are alike.
    /// </summary>
    public double[] Totals(ReadOnlySpan<double> table, int columns)
    {
        double[] totals = new double[Classes * columns];
        for (int start = 0; start < table.Length; start += totals.Length)
        {
            for (int i = 0; i < totals.Length; i++)
            {
                totals[i] += table[start + i];
            }
        }

        return totals;
    }

    /// <summary>
    /// Schweitzer's estimate: replaces each entry by what an arriving customer sees, all classes' total less its own
    /// part.
    /// </summary>
    public void SeeOthers(Span<double> table, int columns)
    {
        double[] totals = Totals(table, columns);
        double customers = Network.Outstanding;
        for (int start = 0; start < table.Length; start += totals.Length)
        {
            for (int i = 0; i < totals.Length; i++)
            {
                table[start + i] = totals[i] - (table[start + i] / customers);
            }
        }
    }
}
