using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>The whole omega network, packet by packet. A step is one cycle.</summary>
internal sealed class CycleSimulator : ISteadySimulator
{
    private readonly Sources sources;
    private readonly CycleCounters at;
    private readonly QueueRow[] rows;

    // What is on the lines between two stages.
    private readonly ulong[] packets;
    private readonly byte[] sent;

    private RandomStream random;
    private uint now;
    private double bytes;

    public CycleSimulator(Sources sources, int? places, CycleCounters at, Budget budget, RandomStream random)
    {
        (this.sources, this.at, this.random, packets, sent) = (sources, at, random, new ulong[sources.Ports], new byte[sources.Ports]);
        rows = [.. Enumerable.Range(0, at.Stages).Select(stage => new QueueRow(sources, stage, (uint?)places ?? uint.MaxValue, Allocating))];

        void Allocating(double more) => budget.Require("holding the simulated queues", 0, bytes += more);
    }

    public void Advance(long steps, Span<double> counters)
    {
        for (long step = 0; step < steps; step++, now++)
        {
            // From the sinks back, so that each queue is served before its arrivals come.
            rows[^1].Serve(packets, sent);
            counters[CycleCounters.Delay] += Deliver(counters[at.Latencies]);
            for (int stage = rows.Length - 1; stage > 0; stage--)
            {
                rows[stage - 1].Serve(packets, sent);
                rows[stage].Admit(packets, sent, ref random);
            }

            counters[CycleCounters.Offered] += sources.Send(now, packets, sent, ref random);
            rows[0].Admit(packets, sent, ref random);
        }

        counters[CycleCounters.Cycles] += steps;
        foreach (QueueRow row in rows)
        {
            row.Report(at, counters);
        }
    }

    /// <summary>Counts the latencies of the packets on the lines, and returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Deliver(Span<double> bins)
    {
        long total = 0;
        for (int line = 0; line < packets.Length; line++)
        {
            uint latency = (now - (uint)(packets[line] >> Sources.BirthShift)) * sent[line];
            bins[CycleCounters.LatencyBin(latency)] += sent[line];
            total += latency;
        }

        return total;
    }
}
