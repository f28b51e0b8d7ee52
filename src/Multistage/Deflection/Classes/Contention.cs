using System.Runtime.InteropServices;

namespace Multistage.Deflection.Classes;

/// <summary>The traffic that one class meets at one switch: a view of one row of a table of doubles.</summary>
internal struct Contention
{
    /// <summary>The doubles in a row.</summary>
    public const int Columns = 6;

    /// <summary>u[port] of eq 8: the chance that a packet in transit takes the port.</summary>
    public Two<double> Taken;

    /// <summary>t[input][port] of eq 16: the chance that a packet arrives by the input and asks for the port.</summary>
    public Two<Two<double>> Asked;

    public static Span<Contention> Rows(Span<double> table) => MemoryMarshal.Cast<double, Contention>(table);
}
