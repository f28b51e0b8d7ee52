using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Simulates and tallies numbered cycles on all threads. Each batch of 512 has its own random stream, so a range of
/// cycles gives the same tally however the work is divided.
/// </summary>
internal sealed class Experiment
{
    // Threads take about this many operations at a time.
    private const double PieceOperations = 2e6;

    // Nanoseconds to tally one cycle, and to look one probe up in it.
    private const double TallyCost = 4,
        LookupCost = 2;

    private readonly Func<ICycleSimulator> newSimulator;
    private readonly ConcurrentBag<Worker> idle = [];

    /// <summary>
    /// <paramref name="addresses"/> chooses the plain or the bit-sliced simulator; by default the cheaper that fits the
    /// traffic.
    /// </summary>
    public Experiment(Scenario scenario, Observation observation, bool? addresses = null)
    {
        (Scenario, Observation) = (scenario, observation);
        Senders = new Senders(Array.ConvertAll(scenario.Loads, load => Scalars.Convert<Real>(load).Value));
        BitSimulator.Node[] nodes = BitSimulator.Compile(scenario, observation.Cut, observation.Channels ?? []);
        double bitCost = BitSimulator.Cost(nodes),
            addressCost = AddressSimulator.Cost(scenario.Network, Scalars.Convert<Real>(scenario.Offered).Value);

        // The choice must not depend on the load, or a stratified sweep could not share its samples.
        AddressSimulator.Routes? routes =
            addresses
            ?? (
                scenario.OwnDestinations is not null
                || bitCost > AddressSimulator.Cost(scenario.Network, scenario.Network.SourceCount / 2.0)
            )
                ? new(scenario)
                : null;
        newSimulator = () => routes is null ? new BitSimulator(nodes) : new AddressSimulator(routes);
        CycleCost =
            (routes is null ? bitCost : addressCost)
            + TallyCost
            + (observation.CountsSinks ? 0 : LookupCost * observation.Probes.Length);
    }

    public Scenario Scenario { get; }

    public Observation Observation { get; }

    public Senders Senders { get; }

    /// <summary>Operations for one cycle, apart from drawing its senders.</summary>
    public double CycleCost { get; }

    /// <summary>
    /// The cycles from <paramref name="first"/>, a multiple of 512, up to <paramref name="end"/>, each with exactly
    /// <paramref name="senders"/>
    /// senders if that is given. After a cancellation the tally holds the cycles that were done.
    /// </summary>
    public Tally Run(int? senders, long first, long end, SolveOptions options)
    {
        // Streams are numbered by stratum, then by batch.
        const int BatchBits = 40;
        long firstBatch = first / RandomLanes.Count,
            batches = ((end - 1) / RandomLanes.Count) + 1 - firstBatch,
            next = 0;
        long piece = (long)Math.Ceiling(PieceOperations / RandomLanes.Count / (CycleCost + Senders.Cost(senders)));
        var tallies = new Tally[Math.Clamp(batches / piece, 1, options.Threads)];
        Action<double>? advance = options.Meter(batches);
        (options with { Cancellation = default }).ForEach(tallies.Length, thread =>
        {
            Worker worker = idle.TryTake(out Worker? used) ? used : new Worker(this);
            Tally tally = tallies[thread] = new Tally(Observation.Bins);
            for (
                long start;
                !options.Cancellation.IsCancellationRequested
                    && (start = Interlocked.Add(ref next, piece) - piece) < batches;
                advance?.Invoke(piece)
            )
            {
                for (long batch = firstBatch + start; batch < firstBatch + Math.Min(batches, start + piece); batch++)
                {
                    var random = new RandomStream(
                        options.Sampling.Seed,
                        ((long)(senders + 1 ?? 0) << BatchBits) + batch
                    );
                    worker.Run(
                        senders,
                        (int)Math.Min(RandomLanes.Count, end - (batch * RandomLanes.Count)),
                        ref random,
                        tally
                    );
                }
            }

            idle.Add(worker);
        });
        return tallies.Aggregate((sum, tally) => sum.Add(tally));
    }

    /// <summary>One thread's simulator and scratch space.</summary>
    private sealed class Worker(Experiment experiment)
    {
        private readonly ICycleSimulator simulator = experiment.newSimulator();
        private readonly Vector512<ulong>[] sending = new Vector512<ulong>[experiment.Scenario.Network.SourceCount];
        private readonly Vector512<ulong>[] channels = new Vector512<ulong>[
            experiment.Scenario.Network.Channels.Length
        ];
        private readonly Vector512<ulong>[] atLeast = new Vector512<ulong>[
            experiment.Observation.Readings.Max(reading => reading.Values)
        ];
        private readonly LaneCounts messages = new(experiment.Scenario.Network.SourceCount);
        private readonly int[] offered = new int[RandomLanes.Count],
            states = new int[RandomLanes.Count];
        private readonly double[] delivered = new double[RandomLanes.Count];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int? senders, int cycles, ref RandomStream random, Tally tally)
        {
            experiment.Senders.Draw(senders, sending, ref random);
            Vector512<ulong> counted = cycles == RandomLanes.Count ? Vector512<ulong>.AllBitsSet : FirstLanes(cycles);
            foreach (ref Vector512<ulong> source in sending.AsSpan())
            {
                messages.Add(source &= counted);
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

        private static Vector512<ulong> FirstLanes(int count) =>
            Vector512.Create([
                .. Enumerable
                    .Range(0, Vector512<ulong>.Count)
                    .Select(word => (ulong)((UInt128.One << Math.Clamp(count - (64 * word), 0, 64)) - 1)),
            ]);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void CountSinks(int cycles, Span<Int128> bins)
        {
            foreach ((Probe probe, _) in experiment.Observation.Probes)
            {
                Span<Vector512<ulong>> levels = atLeast.AsSpan(0, probe.States - 1);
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

                int previous = cycles;
                for (int n = 0; n < levels.Length; n++)
                {
                    int count = LaneCounts.Total(levels[n]);
                    bins[probe.FirstBin + n] += previous - count;
                    messages.Add(levels[n]);
                    previous = count;
                }

                bins[probe.FirstBin + levels.Length] += previous;
            }

            messages.MoveTo(states);
            for (int i = 0; i < cycles; i++)
            {
                delivered[i] = states[i];
            }
        }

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
}
