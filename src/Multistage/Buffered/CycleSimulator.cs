using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>The whole omega network, packet by packet. A step is one cycle.</summary>
internal sealed class CycleSimulator : ISteadySimulator
{
    private readonly Sources sources;
    private readonly CycleCounters at;
    private readonly IQueueRow[] rows;

    // What is on the lines between two stages.
    private readonly ulong[] lines;

    private RandomStream random;
    private uint now;
    private double bytes;

    public CycleSimulator(
        Sources sources,
        int? places,
        CycleCounters at,
        Budget budget,
        RandomStream random,
        bool shifting
    )
    {
        this.sources = sources;
        this.at = at;
        this.random = random;
        lines = new ulong[sources.Ports];
        rows = [.. Enumerable.Range(0, at.Stages).Select(Row)];

        IQueueRow Row(int stage) =>
            shifting
                ? new ShiftRow(sources.Ports, stage, places!.Value)
                : new RingRow(sources, stage, (uint?)places ?? uint.MaxValue, Allocating);

        void Allocating(double more)
        {
            bytes += more;
            budget.Require("holding the simulated queues", operations: 0, bytes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long steps, Span<double> counters)
    {
        for (long step = 0; step < steps; step++, now++)
        {
            // From the sinks back, so that each queue is served before its arrivals come.
            rows[^1].Serve(lines);
            counters[CycleCounters.Delay] += Deliver(counters[at.Latencies]);
            for (int stage = rows.Length - 1; stage > 0; stage--)
            {
                rows[stage - 1].Serve(lines);
                rows[stage].Admit(lines, ref random);
            }

            counters[CycleCounters.Offered] += sources.Send(now, lines, ref random);
            rows[0].Admit(lines, ref random);
        }

        counters[CycleCounters.Cycles] += steps;
        foreach (IQueueRow row in rows)
        {
            row.Report(at, counters);
        }
    }

    /// <summary>Takes the packets off the lines and counts their latencies. Returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Deliver(Span<double> bins)
    {
        // The latencies are first packed into the front of the lines: a branch on an empty line could not be predicted.
        ulong[] found = lines;
        uint time = now;
        int count = 0;
        foreach (ulong packet in lines)
        {
            found[count] = time - (uint)(packet >> Sources.BirthShift);
            count += packet != 0 ? 1 : 0;
        }

        long total = 0;
        LatencyBins scale = at.Bins;
        foreach (ulong latency in found.AsSpan(0, count))
        {
            bins[scale.OfCycles((uint)latency)]++;
            total += (long)latency;
        }

        return total;
    }
}
