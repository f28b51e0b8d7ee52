using System.Numerics;
using System.Runtime.CompilerServices;
using Multistage.Networks;
using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>
/// Makes the packets of a simulation. A packet is a word: the cycle of its birth in the upper half, and in the lower
/// its sink's digits, the first stage's lowest. Immutable, so replicas share it.
/// </summary>
internal sealed class Sources
{
    public const int BirthShift = 32;

    // Set in every packet, so that 0 is an empty line.
    private const ulong Present = 1UL << (BirthShift - 1);

    private readonly uint[] routes;
    private readonly int[]? ownSinks;
    private readonly double load;
    private readonly double? hotSpot;

    public Sources(BufferedNetwork network, long seed)
    {
        (Ports, Radix) = (SharedLinks.Ports(network), (int)Scalars.Convert<Real>(network.Radix).Value);
        DigitBits = BitOperations.Log2((uint)Radix - 1) + 1;
        (load, hotSpot) = (Scalars.Convert<Real>(network.Load).Value, network.HotSpot?.ToDouble());
        ownSinks = network.Pattern?.Destinations(Ports, Ports, seed);
        routes = new uint[Ports];
        for (int sink = 0; sink < Ports; sink++)
        {
            for (int stage = 0, rest = sink; stage < network.Stages; stage++, rest /= Radix)
            {
                routes[sink] = (routes[sink] << DigitBits) | (uint)(rest % Radix);
            }
        }
    }

    public int Ports { get; }

    public int Radix { get; }

    public int DigitBits { get; }

    /// <summary>Puts a new packet, or 0, on each source's line. Returns how many packets there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Send(uint now, ulong[] lines, ref RandomStream stream)
    {
        RandomStream random = stream;
        (uint[] table, int[]? own, double chance, bool even) = (routes, ownSinks, load, hotSpot is null);
        (ulong stamp, ulong count, double hot) = (((ulong)now << BirthShift) | Present, 0, hotSpot ?? 0);
        for (int source = 0; source < lines.Length; source++)
        {
            ulong sends = random.NextDouble() < chance ? 1u : 0;
            int sink =
                own is not null ? own[source]
                : even ? Scaled(random.NextUInt64(), table.Length)
                : (random.NextDouble() < hot ? 0 : 1) * (1 + Scaled(random.NextUInt64(), table.Length - 1));
            lines[source] = (stamp | table[sink]) * sends;
            count += sends;
        }

        stream = random;
        return (int)count;
    }

    /// <summary>
    /// A number below <paramref name="count"/>. Its bias is under count / 2^64, so the loop does without a rejection
    /// step.
    /// </summary>
    private static int Scaled(ulong bits, int count) => (int)Math.BigMul(bits, (ulong)count, out _);
}
