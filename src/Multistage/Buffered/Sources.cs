using System.Numerics;
using System.Runtime.CompilerServices;
using Multistage.Networks;
using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>
/// Makes the packets of a simulation. A packet is a word: the cycle of its birth in the upper half, and in the lower its sink's digits,
/// the first stage's lowest. Immutable, so replicas share it.
/// </summary>
internal sealed class Sources
{
    public const int BirthShift = 32;

    private readonly uint[] routes;
    private readonly int[]? ownSinks;
    private readonly double load;
    private readonly double? hotSpot;

    public Sources(BufferedNetwork network, long seed)
    {
        (Ports, Radix, load) = (SharedLinks.Ports(network), (int)Scalars.Convert<Real>(network.Radix).Value, Scalars.Convert<Real>(network.Load).Value);
        (DigitBits, hotSpot, ownSinks) = (BitOperations.Log2((uint)Radix - 1) + 1, network.HotSpot?.ToDouble(), network.Pattern?.Destinations(Ports, Ports, seed));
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

    /// <summary>Gives each source a packet, and a 1 in <paramref name="sent"/> if it sends it. Returns how many do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Send(uint now, ulong[] packets, byte[] sent, ref RandomStream stream)
    {
        RandomStream random = stream;
        int count = 0;
        for (int source = 0; source < packets.Length; source++)
        {
            int sends = random.NextDouble() < load ? 1 : 0;
            int sink = ownSinks is not null ? ownSinks[source]
                : hotSpot is not { } hot ? random.Below(Ports)
                : (random.NextDouble() < hot ? 0 : 1) * (1 + random.Below(Ports - 1));
            packets[source] = ((ulong)now << BirthShift) | routes[sink];
            sent[source] = (byte)sends;
            count += sends;
        }

        stream = random;
        return count;
    }
}
