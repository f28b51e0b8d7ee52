using System.Numerics;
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

    // A set of sinks is the bits of one word.
    private const int SinksAtOnce = 64;

    private readonly Conditions conditions;
    private readonly long seed;

    public FaultStudy(Network network, Failures failures, Conditions conditions, long seed)
    {
        Network = network;
        Failures = failures;
        this.conditions = conditions;
        this.seed = seed;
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

        Sets = failures.Count is { } count ? Binomial(Switches.Length, count) : Math.Pow(2, Switches.Length);
    }

    public Network Network { get; }

    public Failures Failures { get; }

    /// <summary>With only the faults that the conditions name.</summary>
    public Scenario Intact { get; }

    /// <summary>Those that can still fail.</summary>
    public int[] Switches { get; }

    /// <summary>How many sets of failures can occur.</summary>
    public double Sets { get; }

    public bool IsSymbolic => Intact.IsSymbolic || Failures.Rate is not (null or Number);

    /// <summary>The operations of one <see cref="IsConnected"/>.</summary>
    public double ConnectionCost =>
        3.0 * Network.Channels.Length * Math.Ceiling((double)Network.SinkCount / SinksAtOnce);

    /// <summary>The operations that one set costs whatever the method.</summary>
    public double FixedCost => ConnectionCost + (SetUpCost * Network.Channels.Length);

    /// <summary>Every set of <paramref name="count"/> switches, in dictionary order.</summary>
    public List<int[]> AllSets(int count)
    {
        List<int[]> sets = [];
        int[] chosen = [.. Enumerable.Range(0, count)];
        while (true)
        {
            sets.Add(Array.ConvertAll(chosen, i => Switches[i]));

            // As on an odometer: the last choice that can still advance does, and the later ones follow right behind.
            int moving = count - 1;
            while (moving >= 0 && chosen[moving] == Switches.Length - count + moving)
            {
                moving--;
            }

            if (moving < 0)
            {
                return sets;
            }

            chosen[moving]++;
            for (int i = moving + 1; i < count; i++)
            {
                chosen[i] = chosen[i - 1] + 1;
            }
        }
    }

    /// <summary>A random set: the first switches of a shuffle, as many as are to fail.</summary>
    public int[] Draw(RandomStream random)
    {
        int[] order = [.. Switches];
        random.Shuffle(order.AsSpan());
        int count = Failures.Count ?? CountAtRate(Scalars.Convert<Real>(Failures.Rate!).Value);
        return [.. order.Take(count).Order()];

        int CountAtRate(double rate) => order.Count(_ => random.NextDouble() < rate);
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
        Budget metered = options.Budget with { Operations = allowed, Charged = price => most = Math.Max(most, price) };
        Analyze([], options with { Progress = null, Budget = metered });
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

        // The pairs of a source and a sink that the intact network joins, less those that are found to be joined still.
        long missing = 0;
        for (int source = 0; source < Network.SourceCount; source++)
        {
            missing += Network.SinkSets[Network.Reach[source]].Length;
        }

        for (int first = Network.FirstSink; first < reach.Length; first += SinksAtOnce)
        {
            Array.Clear(reach);
            for (int sink = first; sink < Math.Min(reach.Length, first + SinksAtOnce); sink++)
            {
                reach[sink] = 1UL << (sink - first);
            }

            // Channels are in the order of the nodes that they leave, so one pass backward is enough.
            for (int channel = Network.Channels.Length - 1; channel >= 0; channel--)
            {
                (int from, int to, _) = Network.Channels[channel];
                reach[from] |= Intact.Working[channel] && !failed[to] ? reach[to] : 0;
            }

            for (int source = 0; source < Network.SourceCount; source++)
            {
                missing -= BitOperations.PopCount(reach[source]);
            }
        }

        return missing == 0;
    }

    private static double Binomial(int n, int k)
    {
        double ways = 1;
        for (int i = 0; i < Math.Min(k, n - k); i++)
        {
            ways = Math.Round(ways * (n - i) / (i + 1));
        }

        return ways;
    }

    private Conditions Failing(int[] set) => conditions with { Failed = [.. conditions.Failed, .. Names(set)] };
}
