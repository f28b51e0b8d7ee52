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

    // By sink, the lower half of its packets.
    private readonly uint[] routes;
    private readonly int[]? ownSinks;
    private readonly double load;
    private readonly double? hotSpot;

    public Sources(BufferedNetwork network, long seed)
    {
        Ports = SharedLinks.Ports(network);
        Radix = (int)Scalars.Convert<Real>(network.Radix).Value;
        DigitBits = BitOperations.Log2((uint)Radix - 1) + 1;
        load = Scalars.Convert<Real>(network.Load).Value;
        hotSpot = network.HotSpot?.ToDouble();
        ownSinks = network.Pattern?.Destinations(Ports, Ports, seed);
        routes = new uint[Ports];
        for (int sink = 0; sink < Ports; sink++)
        {
            int rest = sink;
            for (int stage = 0; stage < network.Stages; stage++)
            {
                routes[sink] = (routes[sink] << DigitBits) | (uint)(rest % Radix);
                rest /= Radix;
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
        // Local copies stay in registers.
        RandomStream random = stream;
        uint[] table = routes;
        int[]? own = ownSinks;
        double chance = load;
        bool even = hotSpot is null;
        double hot = hotSpot ?? 0;
        ulong stamp = ((ulong)now << BirthShift) | Present;
        ulong count = 0;
        for (int source = 0; source < lines.Length; source++)
        {
            // Products with 0 or 1 stand for branches that could not be predicted.
            ulong sends = random.NextDouble() < chance ? 1u : 0;
            int sink;
            if (own is not null)
            {
                sink = own[source];
            }
            else if (even)
            {
                sink = Scaled(random.NextUInt64(), table.Length);
            }
            else
            {
                int isCool = random.NextDouble() < hot ? 0 : 1;
                sink = isCool * (1 + Scaled(random.NextUInt64(), table.Length - 1));
            }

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
