using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;

namespace Multistage.Unbuffered;

/// <summary>
/// One thread's simulator and scratch space: it runs a batch of an experiment and tallies what it showed.
/// </summary>
internal sealed class BatchRunner(Experiment experiment, ICycleSimulator simulator)
{
    // By source and by channel, the cycles in which it is busy.
    private readonly Vector512<ulong>[] sending = new Vector512<ulong>[experiment.Scenario.Network.SourceCount];
    private readonly Vector512<ulong>[] channels = new Vector512<ulong>[experiment.Scenario.Network.Channels.Length];

    // By n, the cycles in which the sink in hand takes more than n messages.
    private readonly Vector512<ulong>[] moreThan = new Vector512<ulong>[
        experiment.Observation.Readings.Max(reading => reading.Values)
    ];
    private readonly LaneCounts messages = new(experiment.Scenario.Network.SourceCount);

    // By cycle.
    private readonly int[] offered = new int[RandomLanes.Count];
    private readonly int[] states = new int[RandomLanes.Count];
    private readonly int[] taken = new int[RandomLanes.Count];
    private readonly double[] delivered = new double[RandomLanes.Count];

    /// <summary>Only the first <paramref name="cycles"/> count: the sources are silent in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int? senders, int cycles, ref RandomStream random, Tally tally)
    {
        experiment.Senders.Draw(senders, sending, ref random);
        Vector512<ulong> counted = cycles == RandomLanes.Count ? Vector512<ulong>.AllBitsSet : FirstLanes(cycles);
        foreach (ref Vector512<ulong> source in sending.AsSpan())
        {
            source &= counted;
            messages.Add(source);
        }

        messages.MoveTo(offered);
        simulator.Run(sending, channels, ref random);
        if (experiment.Observation.CountsSinks)
        {
            CountSinks(cycles, tally.Bins);
        }
        else
        {
            LookUp(cycles, tally.Bins);
        }

        tally.Count(cycles, offered, delivered);
    }

    private static Vector512<ulong> FirstLanes(int count)
    {
        Span<ulong> words = stackalloc ulong[Vector512<ulong>.Count];
        for (int word = 0; word < words.Length; word++)
        {
            int bits = Math.Clamp(count - (64 * word), 0, 64);
            words[word] = bits == 64 ? ulong.MaxValue : (1UL << bits) - 1;
        }

        return Vector512.Create<ulong>(words);
    }

    /// <summary>
    /// Counts each sink's messages in unary, in all cycles at once. Those past its capacity fall off the top.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountSinks(int cycles, Span<Int128> bins)
    {
        foreach ((Probe probe, _) in experiment.Observation.Probes)
        {
            Span<Vector512<ulong>> levels = moreThan.AsSpan(0, probe.States - 1);
            levels.Clear();
            foreach ((int channel, _) in probe.Channels)
            {
                Vector512<ulong> carry = channels[channel];
                foreach (ref Vector512<ulong> level in levels)
                {
                    Vector512<ulong> reached = level;
                    level = reached | carry;
                    carry &= reached;
                }
            }

            // Exactly n messages are at least n, but not more than n.
            int atLeast = cycles;
            for (int n = 0; n < levels.Length; n++)
            {
                int more = LaneCounts.Total(levels[n]);
                bins[probe.FirstBin + n] += atLeast - more;
                messages.Add(levels[n]);
                atLeast = more;
            }

            bins[probe.FirstBin + levels.Length] += atLeast;
        }

        messages.MoveTo(taken);
        for (int i = 0; i < cycles; i++)
        {
            delivered[i] = taken[i];
        }
    }

    /// <summary>Finds each probe's state in each cycle, and looks up what that state delivers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LookUp(int cycles, Span<Int128> bins)
    {
        Array.Clear(delivered);
        foreach ((Probe probe, double[] expected) in experiment.Observation.Probes)
        {
            Array.Clear(states);
            foreach ((int channel, int stride) in probe.Channels)
            {
                LaneCounts.Spread(channels[channel], stride, states);
            }

            Span<Int128> own = bins.Slice(probe.FirstBin, probe.States);
            for (int i = 0; i < cycles; i++)
            {
                own[states[i]]++;
                delivered[i] += expected[states[i]];
            }
        }
    }
}
