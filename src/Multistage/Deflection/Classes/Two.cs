using System.Runtime.CompilerServices;

namespace Multistage.Deflection.Classes;

/// <summary>A value for each of a switch's two inputs, or for each of its two ports, held in place.</summary>
[InlineArray(2)]
internal struct Two<T>
{
    private T first;
}
