using System.Runtime.Intrinsics;
using Multistage.Sampling;

namespace Multistage.Unbuffered;

/// <summary>
/// Simulates 512 cycles of a network at a time. Each bit of a vector belongs to one cycle. One thread may use an
/// instance.
/// </summary>
internal interface ICycleSimulator
{
    /// <summary>Given which sources send, sets which <paramref name="channels"/> carry a message.</summary>
    void Run(Vector512<ulong>[] sending, Vector512<ulong>[] channels, ref RandomStream random);
}
