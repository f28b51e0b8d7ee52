using System.Collections.Concurrent;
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

    // Operations to tally one cycle, and to look one probe up in it.
    private const double TallyCost = 4;
    private const double LookupCost = 2;

    // Streams are numbered by stratum (0 for plain sampling), then by batch in this many bits.
    private const int BatchBits = 40;

    private readonly Func<ICycleSimulator> newSimulator;
    private readonly ConcurrentBag<BatchRunner> idle = [];

    /// <summary>
    /// <paramref name="addresses"/> is true for the plain simulator and false for the bit-sliced one; by default, the
    /// cheaper that fits the traffic.
    /// </summary>
    public Experiment(Scenario scenario, Observation observation, bool? addresses = null)
    {
        Scenario = scenario;
        Observation = observation;
        Senders = Senders.Of(scenario);
        bool needsAddresses = addresses ?? scenario.OwnDestinations is not null;
        BitNode[] nodes = needsAddresses ? [] : BitNode.Compile(scenario, observation.Cut, observation.Channels ?? []);
        double bitCost = BitNode.Cost(nodes);

        // The choice must not depend on the load, or a stratified sweep could not share its samples.
        double addressCostAtHalfLoad = AddressSimulator.Cost(scenario.Network, scenario.Network.SourceCount / 2.0);

        // A cut in a folded network is read from half-filled directions, which only the bit-sliced simulator leaves.
        bool needsBits = scenario.Network.IsFolded && observation.Cut != int.MaxValue;
        bool prefersAddresses = needsAddresses || (!needsBits && bitCost > addressCostAtHalfLoad);
        double simulatorCost;
        if (addresses ?? prefersAddresses)
        {
            var routes = new AddressRoutes(scenario);
            newSimulator = () => new AddressSimulator(routes);
            simulatorCost = AddressSimulator.Cost(scenario.Network, scenario.OfferedAsFloat());
        }
        else
        {
            newSimulator = () => new BitSimulator(nodes);
            simulatorCost = bitCost;
        }

        double lookupCost = observation.CountsSinks ? 0 : LookupCost * observation.Probes.Length;
        CycleCost = simulatorCost + TallyCost + lookupCost;
    }

    public Scenario Scenario { get; }

    public Observation Observation { get; }

    public Senders Senders { get; }

    /// <summary>Operations for one cycle, apart from drawing its senders.</summary>
    public double CycleCost { get; }

    /// <summary>
    /// The cycles from <paramref name="first"/>, a multiple of 512, up to <paramref name="end"/>, each with exactly
    /// <paramref name="senders"/> senders if that is given. After a cancellation the tally holds the cycles that were
    /// done.
    /// </summary>
    public Tally Run(int? senders, long first, long end, SolveOptions options)
    {
        long firstBatch = first / RandomLanes.Count;
        long endBatch = ((end - 1) / RandomLanes.Count) + 1;
        long batches = endBatch - firstBatch;
        long stratum = senders is { } count ? count + 1 : 0;

        // Each thread claims a piece of this many batches at a time, and keeps a tally of its own.
        long piece = (long)Math.Ceiling(PieceOperations / RandomLanes.Count / (CycleCost + Senders.Cost(senders)));
        long unclaimed = firstBatch;
        var tallies = new Tally[Math.Clamp(batches / piece, 1, options.Threads)];
        Action<double>? advance = options.Meter(batches);
        SolveOptions neverThrowing = options with { Cancellation = default };
        neverThrowing.ForEach(tallies.Length, thread => tallies[thread] = RunPieces());
        return tallies.Aggregate((sum, tally) => sum.Add(tally));

        Tally RunPieces()
        {
            BatchRunner runner = idle.TryTake(out BatchRunner? used) ? used : new BatchRunner(this, newSimulator());
            var tally = new Tally(Observation.Bins);
            while (!options.Cancellation.IsCancellationRequested)
            {
                long start = Interlocked.Add(ref unclaimed, piece) - piece;
                if (start >= endBatch)
                {
                    break;
                }

                for (long batch = start; batch < Math.Min(endBatch, start + piece); batch++)
                {
                    var random = new RandomStream(options.Sampling.Seed, (stratum << BatchBits) + batch);
                    int cycles = (int)Math.Min(RandomLanes.Count, end - (batch * RandomLanes.Count));
                    runner.Run(senders, cycles, ref random, tally);
                }

                advance?.Invoke(piece);
            }

            idle.Add(runner);
            return tally;
        }
    }
}
