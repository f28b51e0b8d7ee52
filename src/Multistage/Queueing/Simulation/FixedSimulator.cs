using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Queueing;

/// <summary>
/// Every service takes one unit of time, so services end in the order in which they began. Many end at one instant:
/// a packet moves on just as the one behind it starts. Such times come from one arrival's by adding 1 equally often, so
/// they are equal as floats too.
/// </summary>
internal sealed class FixedSimulator : PacketSimulator
{
    private readonly double arrivals;
    private readonly Queue<(double End, int Server)> calendar = new();

    // The servers that finish at one instant, and the keys that put them in turn.
    private readonly int[] finishing;
    private readonly long[] turns;

    public FixedSimulator(PacketPlan plan, RandomStream seed)
        : base(plan, seed)
    {
        arrivals = plan.Arrivals;
        finishing = new int[ServerCount];
        turns = new long[ServerCount];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double ServeUntilArrival(Span<double> counters)
    {
        double gap = Exponential() / arrivals;
        while (calendar.TryPeek(out (double End, int Server) next))
        {
            double untilEnd = next.End - Now;
            if (untilEnd > gap)
            {
                Now = Math.Min(Now + gap, next.End);
                return 0;
            }

            gap -= untilEnd;
            Now = next.End;
            foreach (int server in FinishingNow())
            {
                Finish(server, counters);
            }
        }

        return gap;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Schedule(int server) => calendar.Enqueue((Now + 1, server));

    /// <summary>Its services are a whole number, so a packet that never waited has no rounding error.</summary>
    protected override double Age(in Packet packet) => packet.Waited + Math.Round(base.Age(packet) - packet.Waited);

    /// <summary>
    /// Those whose packets go furthest come first, so that a queue sends before it takes. Equals are in random order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> FinishingNow()
    {
        int count = 0;
        while (calendar.TryPeek(out (double End, int Server) next) && next.End == Now)
        {
            finishing[count] = calendar.Dequeue().Server;
            count++;
        }

        Span<int> servers = finishing.AsSpan(0, count);
        if (count > 1)
        {
            for (int i = 0; i < count; i++)
            {
                uint lot = (uint)Random.NextUInt64();
                turns[i] = lot - ((long)NextStage(servers[i]) << 32);
            }

            turns.AsSpan(0, count).Sort(servers);
        }

        return servers;
    }
}
