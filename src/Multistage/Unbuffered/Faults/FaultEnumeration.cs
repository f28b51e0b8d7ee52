using System.Numerics;
using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>Solves the network under every set of failures, in fractions or in floats.</summary>
internal sealed class FaultEnumeration(FaultStudy study, SolveOptions options)
{
    private const string Work = "solving every set of failures";

    public FaultAnalysis Solve()
    {
        Price();
        return study.Failures is { Count: { } count } ? OfCount(count) : AtRate(study.Failures.Rate!);
    }

    /// <summary>The operations that <see cref="Solve"/> would take.</summary>
    /// <exception cref="LimitException">They are past the budget.</exception>
    public double Price()
    {
        double connections = study.Failures.Rate is null ? 0 : study.Sets * study.ConnectionCost;
        options.Budget.Require(Work, connections, qualifier: "at least");
        double sets = study.Failures.Rate is null ? study.Sets
            : study.Switches.Length + Cones().Sum(cone => Math.Pow(2, cone.Switches.Length));
        options.Budget.Require(Work, (sets * study.FixedCost) + connections, qualifier: "at least");
        Limits.Require(sets, Limits.FaultSets, "sets of failures");
        double operations = (sets * study.Price(options, options.Budget.Operations)) + connections;
        options.Budget.Require(Work, operations);
        return operations;
    }

    private static int[] Subset(int[] switches, long bits) => [.. switches.Where((_, i) => ((bits >> i) & 1) == 1)];

    private FaultAnalysis OfCount(int count)
    {
        List<int[]> sets = study.AllSets(count);
        Expr[][] found = options.Gather(sets.Count, shared: true, (i, own) => Outcome(sets[i], own));
        Fault[] faults = Ranked(sets, found);
        return new FaultAnalysis(
            Show(Sum.Of(found.Select(outcome => outcome[0])) / sets.Count),
            study.IsSymbolic && sets.Count > 1 ? null : faults[0].Success,
            Show(Sum.Of(found.Select(outcome => outcome[1])) / sets.Count),
            faults)
        {
            Notes = sets.Count > faults.Length ? [$"The table lists {faults.Length} of the {sets.Count} sets."] : [],
        };
    }

    /// <summary>
    /// What a sink takes depends only on the switches that reach it, so only their subsets are solved, for all sinks that share them.
    /// </summary>
    private (int[] Switches, int[] Sinks)[] Cones()
    {
        (Network network, bool idle) = (study.Network, study.Intact.Offered.IsZero);
        return [.. Enumerable.Range(0, network.SinkCount)
            .GroupBy(sink => Array.FindAll(study.Switches, node => idle || network.SinkSets[network.Reach[node]].Contains(sink)),
                SequenceComparer.Instance)
            .Select(group => (group.Key, group.ToArray()))];
    }

    private FaultAnalysis AtRate(Expr rate)
    {
        Expr offered = study.Intact.Offered;
        (int[] Switches, int[] Sinks)[] cones = Cones();
        (int Cone, int[] Set)[] cases = [.. cones
            .SelectMany((cone, c) => Enumerable.Range(0, 1 << cone.Switches.Length).Select(bits => (c, Subset(cone.Switches, bits))))];
        List<int[]> singles = study.Switches.Length > 0 ? study.AllSets(1) : [];
        Expr[][] found = options.Gather(singles.Count + cases.Length, shared: true, (i, own) =>
        {
            if (i < singles.Count)
            {
                return Outcome(singles[i], own);
            }

            (int cone, int[] set) = cases[i - singles.Count];
            Analysis analysis = study.Analyze(set, own);
            return [offered.IsZero ? analysis.Success.ToExpr()
                : Sum.Of(cones[cone].Sinks.Select(sink => analysis.Sinks[sink].Mean.ToExpr())) / offered];
        });
        Expr mean = Sum.Of(cases.Index()
            .GroupBy(one => (one.Item.Set.Length, cones[one.Item.Cone].Switches.Length), one => found[singles.Count + one.Index][0])
            .Select(like => Chance(like.Key.Item1, like.Key.Item2) * Sum.Of(like)));
        Expr connected = Sum.Of(ConnectedSets().Select((sets, size) => sets * Chance(size, study.Switches.Length)));
        return new FaultAnalysis(Show(mean), study.Analyze(rate.IsZero ? [] : study.Switches, options with { Share = null }).Success,
            Show(connected), Ranked(singles, found))
        {
            Notes = ["The worst case is that every switch fails. The table lists single failures."],
        };

        Expr Chance(int failed, int of) => rate.Pow(failed) * (1 - rate).Pow(of - failed);
    }

    /// <summary>By size, how many sets leave the network connected. A set that cuts it is not extended.</summary>
    private long[] ConnectedSets()
    {
        long[] counts = new long[study.Switches.Length + 1];
        Extend(0, 0);
        return counts;

        void Extend(long bits, int from)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            if (study.IsConnected(Subset(study.Switches, bits)))
            {
                counts[BitOperations.PopCount((ulong)bits)]++;
                for (int next = from; next < study.Switches.Length; next++)
                {
                    Extend(bits | (1L << next), next + 1);
                }
            }
        }
    }

    private Expr[] Outcome(int[] set, SolveOptions own) =>
        [study.Analyze(set, own).Success.ToExpr(), study.IsConnected(set) ? 1 : 0];

    private Fault[] Ranked(List<int[]> sets, Expr[][] found) =>
        [.. sets.Index().OrderBy(set => found[set.Index][0].AsFraction ?? 0).Take(FaultStudy.Listed)
        .Select(set => new Fault(study.Names(set.Item), Show(found[set.Index][0]), !found[set.Index][1].IsZero))];

    private Quantity Show(Expr value) => options.Method == Method.Float ? Quantity.Of(Scalars.Convert<Real>(value))
        : Quantity.Exactly(value is Number || Definition.In([value]).Count > 0 ? value : value.Expand());
}
