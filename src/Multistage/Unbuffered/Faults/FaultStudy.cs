using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// The sets of switches that may fail in a network, and what one set does. A set is an increasing array of node
/// numbers.
/// </summary>
internal sealed class FaultStudy
{
    /// <summary>The most sets that a result lists.</summary>
    public const int Listed = 1000;

    // Operations, for each channel, to set a solver or a simulator up.
    private const double SetUpCost = 5000;

    private readonly Conditions conditions;
    private readonly long seed;

    public FaultStudy(Network network, Failures failures, Conditions conditions, long seed)
    {
        (Network, Failures, this.conditions, this.seed) = (network, failures, conditions, seed);
        Intact = new Scenario(network, conditions.ToWorkload(), seed);
        Switches =
        [
            .. Enumerable.Range(network.SourceCount, network.Switches.Count).Where(node => !Intact.FailedNodes[node]),
        ];
        if (failures.Count > Switches.Length)
        {
            throw new InputException(
                "count",
                $"must be at most the {Switches.Length} switches that can fail, not {failures.Count}"
            );
        }

        Sets = failures.Count is { } count
            ? Enumerable
                .Range(0, Math.Min(count, Switches.Length - count))
                .Aggregate(1.0, (sets, i) => Math.Round(sets * (Switches.Length - i) / (i + 1)))
            : Math.Pow(2, Switches.Length);
    }

    public Network Network { get; }

    public Failures Failures { get; }

    /// <summary>With only the faults that the conditions name.</summary>
    public Scenario Intact { get; }

    public int[] Switches { get; }

    public double Sets { get; }

    public bool IsSymbolic => Intact.IsSymbolic || Failures.Rate is not (null or Number);

    /// <summary>The operations of one <see cref="IsConnected"/>.</summary>
    public double ConnectionCost => 3.0 * Network.Channels.Length * Math.Ceiling(Network.SinkCount / 64.0);

    /// <summary>The operations that one set costs whatever the method.</summary>
    public double FixedCost => ConnectionCost + (SetUpCost * Network.Channels.Length);

    /// <summary>Every set of <paramref name="count"/> switches, in dictionary order.</summary>
    public List<int[]> AllSets(int count)
    {
        List<int[]> sets = [];
        int[] chosen = [.. Enumerable.Range(0, count)];
        for (int moving = count; moving >= 0; )
        {
            sets.Add(Array.ConvertAll(chosen, i => Switches[i]));
            for (moving = count - 1; moving >= 0 && chosen[moving] == Switches.Length - count + moving; )
            {
                moving--;
            }

            for (int i = moving; i >= 0 && i < count; i++)
            {
                chosen[i] = (i == moving ? chosen[i] : chosen[i - 1]) + 1;
            }
        }

        return sets;
    }

    public int[] Draw(RandomStream random)
    {
        int[] order = [.. Switches];
        random.Shuffle(order.AsSpan());
        double rate = Failures.Rate is null ? 0 : Scalars.Convert<Real>(Failures.Rate).Value;
        return [.. order.Take(Failures.Count ?? order.Count(_ => random.NextDouble() < rate)).Order()];
    }

    public string[] Names(int[] set) => Array.ConvertAll(set, node => Network.Names[node]);

    public Scenario Without(int[] set) => new(Network, Failing(set).ToWorkload(), seed);

    public Analysis Analyze(int[] set, SolveOptions options) =>
        Network.Analyze(Failing(set), options with { Sampling = new() { Seed = seed } });

    /// <summary>The operations that solving one set takes, found by solving the intact network.</summary>
    /// <exception cref="LimitException">Even that is past <paramref name="allowed"/>.</exception>
    public double Price(SolveOptions options, double allowed)
    {
        // A fault breaks the symmetry that let sinks share their work.
        const double Asymmetry = 2;
        double most = 0;
        Analyze(
            [],
            options with
            {
                Progress = null,
                Budget = options.Budget with { Operations = allowed, Charged = price => most = Math.Max(most, price) },
            }
        );
        return (Asymmetry * most) + FixedCost;
    }

    /// <summary>Carries back from the sinks, 64 at a time, the set that each node still reaches.</summary>
    public bool IsConnected(ReadOnlySpan<int> set)
    {
        ulong[] reach = new ulong[Network.Names.Length];
        bool[] failed = [.. Intact.FailedNodes];
        foreach (int node in set)
        {
            failed[node] = true;
        }

        long pairs = 0;
        for (int first = Network.FirstSink; first < reach.Length; first += 64)
        {
            Array.Clear(reach);
            for (int sink = first; sink < Math.Min(reach.Length, first + 64); sink++)
            {
                reach[sink] = 1UL << (sink - first);
            }

            for (int c = Network.Channels.Length - 1; c >= 0; c--)
            {
                (int from, int to, _) = Network.Channels[c];
                reach[from] |= Intact.Working[c] && !failed[to] ? reach[to] : 0;
            }

            for (int source = 0; source < Network.SourceCount; source++)
            {
                pairs +=
                    System.Numerics.BitOperations.PopCount(reach[source])
                    - (first == Network.FirstSink ? Network.SinkSets[Network.Reach[source]].Length : 0);
            }
        }

        return pairs == 0;
    }

    private Conditions Failing(int[] set) => conditions with { Failed = [.. conditions.Failed, .. Names(set)] };
}
