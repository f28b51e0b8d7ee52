using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// The tallies of the first cycles of each stratum, for everything about a scenario but its load. A stratum's length
/// moves up a fixed ladder. Runs at other loads climb the same ladder, and so find its rungs sampled.
/// </summary>
internal sealed class StratumLadder(object?[] key)
{
    /// <summary>Each rung is this many times as long as the one below.</summary>
    public const double Ratio = 1.25;

    private const long MostBins = 5_000_000;

    // Each network keeps the ladder of its latest scenario.
    private static readonly ConditionalWeakTable<Network, StratumLadder> Latest = [];

    private readonly object?[] key = key;
    private readonly ConcurrentDictionary<(int Senders, long Length), Tally> rungs = new();

    public static StratumLadder Of(Scenario scenario, Observation observation, long seed)
    {
        object?[] key =
        [
            seed,
            scenario.SinkCapacity,
            .. observation.Channels ?? [],
            .. scenario.Weights,
            .. scenario.Working,
            .. scenario.Loads.Select(load => load.IsZero),
            .. KeyOf(scenario.OwnDestinations ?? []),
        ];
        lock (Latest)
        {
            if (!Latest.TryGetValue(scenario.Network, out StratumLadder? ladder) || !ladder.key.SequenceEqual(key))
            {
                ladder = new StratumLadder(key);
                Latest.AddOrUpdate(scenario.Network, ladder);
            }

            return ladder;
        }
    }

    public Tally? Find(int senders, long length) => rungs.GetValueOrDefault((senders, length));

    /// <summary>If there is room. The tally must not change afterwards.</summary>
    public void Keep(int senders, Tally tally)
    {
        if ((long)rungs.Count * tally.Bins.Length < MostBins)
        {
            rungs[(senders, tally.Cycles)] = tally;
        }
    }

    /// <summary>A row that many sources share is listed once, and then known by its number.</summary>
    private static List<object> KeyOf(Destination[][] rows)
    {
        Dictionary<Destination[], int> numbers = [];
        List<object> key = [];
        foreach (Destination[] row in rows)
        {
            if (numbers.TryAdd(row, numbers.Count))
            {
                key.AddRange(row.Cast<object>());
            }

            key.Add(numbers[row]);
        }

        return key;
    }
}
