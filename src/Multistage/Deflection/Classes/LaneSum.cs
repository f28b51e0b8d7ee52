using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Multistage.Deflection.Classes;

/// <summary>
/// Adds up a vector in a fixed order. The runtime's own sum promises none, and the order decides the rounding.
/// </summary>
internal static class LaneSum
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(Vector256<double> lanes) => (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
}
