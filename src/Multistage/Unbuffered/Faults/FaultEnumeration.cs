using System.Numerics;
using Multistage.Networks;
using Multistage.Sharding;

namespace Multistage.Unbuffered;

/// <summary>
/// Solves the network under every set of failures, in fractions or in floats. For a count of failures, those are all
/// sets of that size. For a rate, what a sink takes depends only on the parts that may affect it, its cone; so only
/// the subsets of each cone are solved, and the single failures for the table.
/// </summary>
internal sealed class FaultEnumeration : IDivisible<FaultAnalysis>
{
    private const string Work = "solving every set of failures";

    private readonly FaultStudy study;
    private readonly SolveOptions options;
    private Case[]? cases;
    private Outcome[]? outcomes;

    /// <exception cref="LimitException">The work is past the budget.</exception>
    public FaultEnumeration(FaultStudy study, SolveOptions options)
    {
        this.study = study;
        this.options = options;
        Operations = Price();
    }

    /// <summary>What <see cref="Solve"/> takes.</summary>
    public double Operations { get; }

    // Listed only when asked for, since a search prices an enumeration without solving it.
    private Case[] Cases => cases ??= ListCases();

    /// <summary>A unit is a case.</summary>
    public DividedWork Divide(int shards) =>
        DividedWork.Of(Cases.Length, options.Units(Cases.Length, SolveCase), ReadCase, recorded => outcomes = recorded);

    public FaultAnalysis Solve()
    {
        outcomes ??= options.Map(Cases.Length, SolveCase);
        Outcome[] whole = Array.FindAll(outcomes, outcome => outcome.Case.Cone is null);
        Outcome[] inCones = Array.FindAll(outcomes, outcome => outcome.Case.Cone is not null);
        return study.Failures.Rate is { } rate ? AtRate(rate, whole, inCones) : OfCount(whole);
    }

    private static int[] Subset(int[] parts, long bits) => [.. parts.Where((_, i) => ((bits >> i) & 1) == 1)];

    private static IEnumerable<Case> ConeCases(FaultCone cone) =>
        Enumerable.Range(0, 1 << cone.Parts.Length).Select(bits => new Case(Subset(cone.Parts, bits), cone));

    /// <summary>Cheap lower bounds come first, since each later step of the pricing is itself more work.</summary>
    private double Price()
    {
        bool atRate = study.Failures.Rate is not null;
        double connections = atRate ? study.Sets * study.ConnectionCost : 0;
        options.Budget.Require(Work, connections, qualifier: "at least");
        double sets = atRate ? study.Parts.Length + Cones().Sum(cone => Math.Pow(2, cone.Parts.Length)) : study.Sets;
        options.Budget.Require(Work, (sets * study.FixedCost) + connections, qualifier: "at least");
        Limits.Require(sets, Limits.FaultSets, "sets of failures");
        int[] typical = study.Reroutes ? HardestRerouted() : [];
        double operations = (sets * study.Price(typical, options, options.Budget.Operations)) + connections;
        options.Budget.Require(Work, operations);
        return operations;
    }

    /// <summary>
    /// Routes every set, so that one which cannot be solved is found before any is, and by every shard alike. A set
    /// that needs the addresses of messages is the dearest to solve.
    /// </summary>
    /// <exception cref="LimitException">A set can only be simulated.</exception>
    private int[] HardestRerouted()
    {
        int[]? withAddresses = null;
        foreach (int[] set in Cases.Select(one => one.Failed))
        {
            options.Cancellation.ThrowIfCancellationRequested();
            Network rerouted = study.Without(set).Network;
            if (rerouted.HasChoices)
            {
                string failed = set.Length == 0 ? "the parts in `Fail`" : string.Join(", ", study.Names(set));
                throw new LimitException(
                    $"rerouting round {failed} leaves a node several directions toward one sink, which is only simulated"
                );
            }

            withAddresses ??= rerouted.HasWholeShares ? null : set;
        }

        return withAddresses ?? Cases[0].Failed;
    }

    private Case[] ListCases() =>
        study.Failures.Count is { } count ? WholeCases(count) : [.. WholeCases(1), .. Cones().SelectMany(ConeCases)];

    private Case[] WholeCases(int count) =>
        count > study.Parts.Length ? [] : [.. study.AllSets(count).Select(failed => new Case(failed, Cone: null))];

    /// <summary>With nothing offered, success is not a sum over sinks, so all of them are one cone.</summary>
    private IEnumerable<FaultCone> Cones()
    {
        Network network = study.Network;
        bool isIdle = study.Intact.Offered.IsZero;
        return Enumerable
            .Range(0, network.SinkCount)
            .GroupBy(Reaching, SequenceComparer.Instance)
            .Select(sinks => new FaultCone(sinks.Key, [.. sinks]));

        int[] Reaching(int sink) => Array.FindAll(study.Parts, part => isIdle || study.MayAffect(part, sink));
    }

    private Outcome SolveCase(int number, SolveOptions own)
    {
        Case one = Cases[number];
        Analysis analysis = study.Analyze(one.Failed, own);
        if (one.Cone is null)
        {
            return new Outcome(one, analysis.Success.ToExpr(), study.IsConnected(one.Failed));
        }

        Expr offered = study.Intact.Offered;
        Expr taken = Sum.Of(one.Cone.Sinks.Select(sink => analysis.Sinks[sink].Mean.ToExpr()));
        return new Outcome(one, offered.IsZero ? analysis.Success.ToExpr() : taken / offered, IsConnected: null);
    }

    private Outcome ReadCase(int number, UnitReader record)
    {
        Case one = Cases[number];
        Expr success = record.Exact();
        bool? isConnected = one.Cone is null ? record.Flag() : null;
        return new Outcome(one, success, isConnected);
    }

    private FaultAnalysis OfCount(Outcome[] sets)
    {
        Fault[] faults = Ranked(sets);
        Quantity mean = Finish(Sum.Of(sets.Select(set => set.Success)) / sets.Length);
        bool isOrderOpen = study.IsSymbolic && sets.Length > 1;
        Quantity? worst = isOrderOpen ? null : faults[0].Success;
        Quantity connected = Finish(Fraction.Of(sets.Count(set => set.IsConnected == true), sets.Length));
        return new FaultAnalysis(mean, worst, connected, faults)
        {
            Notes = sets.Length > faults.Length ? [$"The table lists {faults.Length} of the {sets.Length} sets."] : [],
        };
    }

    private FaultAnalysis AtRate(Expr rate, Outcome[] singles, Outcome[] inCones)
    {
        // Cases with as many failures among as many parts are equally likely.
        IEnumerable<Expr> terms = inCones
            .GroupBy(
                outcome => (Failed: outcome.Case.Failed.Length, Of: outcome.Case.Cone!.Parts.Length),
                outcome => outcome.Success
            )
            .Select(alike => Chance(alike.Key.Failed, alike.Key.Of) * Sum.Of(alike));
        Quantity mean = Finish(Sum.Of(terms));
        Quantity worst = study.Analyze(rate.IsZero ? [] : study.Parts, options).Success;
        Expr connected = Sum.Of(ConnectedSets().Select((sets, size) => sets * Chance(size, study.Parts.Length)));
        string failing = rate.IsZero ? "no" : "every";
        return new FaultAnalysis(mean, worst, Finish(connected), Ranked(singles))
        {
            Notes = [$"The worst case is that {failing} {study.Kind.Singular} fails. The table lists single failures."],
        };

        Expr Chance(int failed, int of) => rate.Pow(failed) * (1 - rate).Pow(of - failed);
    }

    /// <summary>By size, how many sets leave the network connected. A set that cuts it is not extended.</summary>
    private long[] ConnectedSets()
    {
        long[] counts = new long[study.Parts.Length + 1];
        Extend(0, 0);
        return counts;

        void Extend(long bits, int from)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            if (study.IsConnected(Subset(study.Parts, bits)))
            {
                counts[BitOperations.PopCount((ulong)bits)]++;
                for (int next = from; next < study.Parts.Length; next++)
                {
                    Extend(bits | (1L << next), next + 1);
                }
            }
        }
    }

    private Fault[] Ranked(Outcome[] sets)
    {
        IEnumerable<Outcome> worst = sets.OrderBy(set => set.Success.AsFraction ?? 0).Take(FaultStudy.Listed);
        return [.. worst.Select(Listed)];

        Fault Listed(Outcome set) => new(study.Names(set.Case.Failed), Finish(set.Success), set.IsConnected == true);
    }

    /// <summary>Puts a result in its final form: a float, a fraction, a recurrence or a polynomial.</summary>
    private Quantity Finish(Expr value)
    {
        if (options.Method == Method.Float)
        {
            return Quantity.Of(Scalars.Convert<Real>(value));
        }

        bool isNumberOrRecurrence = value is Number || Definition.In([value]).Count > 0;
        return Quantity.Exactly(isNumberOrRecurrence ? value : value.Expand());
    }

    /// <summary>Sinks, and the parts that may affect them.</summary>
    private sealed record FaultCone(int[] Parts, int[] Sinks);

    /// <summary>One set of failures to solve: for the whole network, or only for the sinks of a cone.</summary>
    private sealed record Case(int[] Failed, FaultCone? Cone);

    /// <param name="Case">What was solved.</param>
    /// <param name="Success">For a cone, its sinks' part of it.</param>
    /// <param name="IsConnected">Null for a cone.</param>
    private sealed record Outcome(Case Case, Expr Success, bool? IsConnected) : IUnit
    {
        public void Write(UnitWriter record)
        {
            record.Exact(Success);
            if (IsConnected is { } isConnected)
            {
                record.Flag(isConnected);
            }
        }
    }
}
