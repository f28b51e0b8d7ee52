using System.Runtime.InteropServices;

namespace Multistage.Deflection.Classes;

/// <summary>The traffic that one class meets at a switch of two ports: a view of one row of a table.</summary>
internal struct Contention
{
    /// <summary>The doubles in a row.</summary>
    public const int Columns = 6;

    /// <summary>See <see cref="ClassLayout.Taken"/>.</summary>
    public Two<double> Taken;

    /// <summary>See <see cref="ClassLayout.Asked"/>.</summary>
    public Two<Two<double>> Asked;

    public static Span<Contention> Rows(Span<double> table) => MemoryMarshal.Cast<double, Contention>(table);
}
