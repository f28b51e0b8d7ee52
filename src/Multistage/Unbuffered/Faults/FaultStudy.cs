using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// The sets of switches or cables that may fail in a network, and what one set does. A set is an increasing array of
/// their numbers.
/// </summary>
internal sealed class FaultStudy
{
    /// <summary>The most sets that a result lists.</summary>
    public const int Listed = 1000;

    // Operations, for each channel, to set a solver or a simulator up.
    private const double SetUpCost = 5000;

    private readonly Conditions conditions;
    private readonly long seed;
    private readonly Connection connection;

    public FaultStudy(Network network, Failures failures, Conditions conditions, long seed)
    {
        Network = network;
        Failures = failures;
        this.conditions = conditions;
        this.seed = seed;
        Intact = new Scenario(network, conditions.ToWorkload(), seed);
        Kind = FailingParts.Of(network, failures);
        Parts = Kind.Left(Intact);
        connection = new Connection(network, conditions.Reroute);
        if (failures.Count > Parts.Length)
        {
            throw new InputException(
                "count",
                $"must be at most the {Parts.Length} {Kind.Plural} that can fail, not {failures.Count}"
            );
        }

        Sets = failures.Count is { } count ? Binomial(Parts.Length, count) : Math.Pow(2, Parts.Length);
    }

    /// <summary>With its intact directions.</summary>
    public Network Network { get; }

    public Failures Failures { get; }

    /// <summary>With only the faults that the conditions name.</summary>
    public Scenario Intact { get; }

    public FailingParts Kind { get; }

    public bool Reroutes => conditions.Reroute;

    /// <summary>Those that can still fail.</summary>
    public int[] Parts { get; }

    /// <summary>How many sets of failures can occur.</summary>
    public double Sets { get; }

    public bool IsSymbolic => Intact.IsSymbolic || Failures.Rate is not (null or Number);

    /// <summary>The operations of one <see cref="IsConnected"/>.</summary>
    public double ConnectionCost => connection.Cost;

    /// <summary>The operations that one set costs whatever the method.</summary>
    public double FixedCost => ConnectionCost + (SetUpCost * Network.Channels.Length);

    /// <summary>Every set of <paramref name="count"/> parts, in dictionary order.</summary>
    public List<int[]> AllSets(int count)
    {
        List<int[]> sets = [];
        int[] chosen = [.. Enumerable.Range(0, count)];
        while (true)
        {
            sets.Add(Array.ConvertAll(chosen, i => Parts[i]));

            // As on an odometer: the last choice that can still advance does, and the later ones follow right behind.
            int moving = count - 1;
            while (moving >= 0 && chosen[moving] == Parts.Length - count + moving)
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

    /// <summary>A random set: the first parts of a shuffle, as many as are to fail.</summary>
    public int[] Draw(RandomStream random)
    {
        int[] order = [.. Parts];
        random.Shuffle(order.AsSpan());
        int count = Failures.Count ?? CountAtRate(Scalars.Convert<Real>(Failures.Rate!).Value);
        return [.. order.Take(count).Order()];

        int CountAtRate(double rate) => order.Count(_ => random.NextDouble() < rate);
    }

    public string[] Names(int[] set) => Array.ConvertAll(set, Kind.Name);

    public Scenario Without(int[] set) => new(Network, Failing(set).ToWorkload(), seed);

    public Analysis Analyze(int[] set, SolveOptions options) =>
        Network.Analyze(Failing(set), options with { Sampling = new() { Seed = seed } });

    /// <summary>The operations that solving one set takes, found by solving a <paramref name="typical"/> one.</summary>
    /// <exception cref="LimitException">Even that is past <paramref name="allowed"/>.</exception>
    public double Price(int[] typical, SolveOptions options, double allowed)
    {
        // A fault breaks the symmetry that let sinks share their work.
        const double Asymmetry = 2;
        double most = 0;
        Budget metered = options.Budget with { Operations = allowed, Charged = price => most = Math.Max(most, price) };
        Analyze(typical, options with { Progress = null, Budget = metered });
        return (Asymmetry * most) + FixedCost;
    }

    public bool IsConnected(int[] set)
    {
        bool[] working = [.. Intact.Working];
        Array.ForEach(set, part => Kind.Cut(part, working));
        return connection.Holds(working);
    }

    /// <summary>
    /// Whether a part's failure can change what a sink takes. In a folded network, and after rerouting, messages that
    /// meet the sink's may have passed any part.
    /// </summary>
    public bool MayAffect(int part, int sink) =>
        Network.IsFolded || Reroutes || Network.SinkSets[Kind.SinkSet(part)].Contains(sink);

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
