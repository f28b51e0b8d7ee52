namespace Multistage.Algebra;

/// <summary>
/// Decides a claim about symbols, by the cheapest means first: a few likely counterexamples, an identity, the signs of
/// the difference, and then all the other trial points.
/// </summary>
internal sealed class SymbolicClaim(Expr left, Relation relation, Expr right, Region region, Sides sides)
{
    private readonly Fraction[][] points = [.. TrialPoints.For(sides.Symbols, left, right, region.Conditions)];

    public Judgement Decide() => ByPoints(points.Take(TrialPoints.Likely)) ?? ByIdentity() ?? ByDifference();

    /// <summary>
    /// One point where the sides differ refutes that they are equal, and by the same token proves them different
    /// functions.
    /// </summary>
    private Judgement? ByPoints(IEnumerable<Fraction[]> among)
    {
        Relation tried = relation == Relation.NotEqual ? Relation.Equal : relation;
        Comparison? witness = Find(among, found => found?.Sign is { } sign && !tried.Admits(sign));
        if (witness is null)
        {
            return null;
        }

        return new(relation == Relation.NotEqual ? Verdict.Proved : Verdict.Refuted, sides.Describe(witness));
    }

    /// <summary>Null unless the sides are shown to be the same function.</summary>
    private Judgement? ByIdentity()
    {
        Conditional<string?> identity = Ledger.Gather(() => Proof.Identity(left, right));
        if (identity.Value is null)
        {
            return null;
        }

        // A point that the proof leaves out is as likely as any to refute the claim.
        bool hasExceptions = identity.Conditions.Any(condition => condition.Demand == Demand.Unequal);
        if (hasExceptions && ByPoints(points) is { } exception)
        {
            return exception;
        }

        string reason = identity.Accept()!;
        ConditionSet conditions = [.. region.Conditions, .. identity.Conditions];
        Judgement equal = new Judgement(Verdict.Proved, reason).On(conditions.Stated);
        if (relation.Admits(0))
        {
            return equal;
        }

        Comparison? defined = Find(points, found => found is { Sign: null or 0 });
        return defined is null
            ? new(Verdict.Undecided, $"{equal.Statement}, but no point was found where they are defined")
            : new(Verdict.Refuted, $"{equal.Statement}: {sides.Describe(defined)}");
    }

    private Judgement ByDifference()
    {
        Expr gap = relation is Relation.Greater or Relation.AtLeast ? left - right : right - left;
        bool isInequality = relation is not (Relation.Equal or Relation.NotEqual);
        if (isInequality && SignProof.ByParts(gap, relation, region.Conditions) is { } byParts)
        {
            return byParts;
        }

        bool hasOneSymbol = left.Symbols.Union(right.Symbols).Count() == 1;
        SignChart? chart = hasOneSymbol ? SignProof.Chart(gap) : null;
        if (isInequality && chart is not null && SignProof.IsAbove(chart.Signs, relation))
        {
            const string Reason = "by Sturm's theorem the difference keeps its sign on the whole real line";
            return new Judgement(Verdict.Proved, Reason).On(region.Conditions.Stated);
        }

        IEnumerable<Fraction[]> charted = chart?.Points.Select(value => PointWith(gap, value)) ?? [];
        return ByPoints(points.Skip(TrialPoints.Likely).Concat(charted)) ?? Undecided();
    }

    private Judgement Undecided() =>
        relation == Relation.NotEqual
            ? new(Verdict.Undecided, "no point was found where the sides differ, and no proof that they are equal")
            : new(Verdict.Undecided, "no proof was found, and no point where the claim fails");

    /// <summary>The first trial point, with this value for the one symbol of the gap.</summary>
    private Fraction[] PointWith(Expr gap, Fraction value) =>
        [.. sides.Symbols.Select((name, i) => gap.Has(name) ? value : points[0][i])];

    /// <summary>The first comparison that is wanted, and still is when the region has confirmed it.</summary>
    private Comparison? Find(IEnumerable<Fraction[]> among, Func<Comparison?, bool> wanted) =>
        among
            .Select(point => sides.Compare(point, Sides.QuickBits))
            .Where(wanted)
            .Select(found => region.Confirm(sides.Symbols, found!))
            .FirstOrDefault(wanted);
}
