namespace Multistage.Algebra;

/// <summary>
/// Decides claims for all the real symbols of a region at which both sides are defined. A point can refute a claim
/// about all of them, never prove it.
/// </summary>
internal static class Proof
{
    private const double StepsForSigns = 200_000_000;

    /// <exception cref="InputException">A side is undefined whatever its symbols.</exception>
    public static Judgement Decide(Expr left, Relation relation, Expr right, Region? region = null)
    {
        region ??= Region.Everywhere;
        var sides = new Sides(left, right, region.Conditions.Symbols);
        if (left.Symbols.Count + right.Symbols.Count == 0)
        {
            Judgement ofNumbers = DecideNumbers(new Sides(left, right), left, relation, right);
            bool needsPoint = ofNumbers.Verdict == (relation == Relation.NotEqual ? Verdict.Proved : Verdict.Refuted);
            if (!needsPoint || (sides.Symbols.Length == 0 && !region.Conditions.Any()))
            {
                return ofNumbers.Verdict == Verdict.Undecided ? ofNumbers : ofNumbers.On(region.Conditions.Stated);
            }
        }

        Fraction[][] points = [.. TrialPoints.For(sides.Symbols, left, right, region.Conditions)];
        if (Search(points.Take(TrialPoints.Likely)) is { } early)
        {
            return early;
        }

        Conditional<string?> identity = Ledger.Gather(() => Identity(left, right));
        if (identity.Value is not null)
        {
            // A point that the proof leaves out is as likely as any to refute the claim.
            bool hasExceptions = identity.Conditions.Any(condition => condition.Demand == Demand.Unequal);
            Judgement? exception = hasExceptions ? Search(points) : null;
            return exception ?? OfIdentity(identity.Accept()!, [.. region.Conditions, .. identity.Conditions]);
        }

        Expr gap = relation is Relation.Greater or Relation.AtLeast ? left - right : right - left;
        bool ordered = relation is not (Relation.Equal or Relation.NotEqual);
        if (ordered && ByParts(gap, relation, region.Conditions) is { } byParts)
        {
            return byParts;
        }

        bool oneSymbol = left.Symbols.Union(right.Symbols).Count() == 1;
        SignChart? chart = oneSymbol ? Effort.Try(StepsForSigns, () => SignChart.Of(RationalFunction.Of(gap))) : null;
        if (ordered && chart is not null && IsAbove(chart.Signs, relation))
        {
            return new Judgement(
                Verdict.Proved,
                "by Sturm's theorem the difference keeps its sign on the whole real line"
            ).On(region.Conditions.Stated);
        }

        IEnumerable<Fraction[]> charted = chart?.Points.Select(WithOneSymbolAt) ?? [];
        return Search(points.Skip(TrialPoints.Likely).Concat(charted))
            ?? new(
                Verdict.Undecided,
                relation == Relation.NotEqual
                    ? "no point was found where the sides differ, and no proof that they are equal"
                    : "no proof was found, and no point where the claim fails"
            );

        Fraction[] WithOneSymbolAt(Fraction value) =>
            [.. sides.Symbols.Select((name, i) => gap.Has(name) ? value : points[0][i])];

        Comparison? Find(IEnumerable<Fraction[]> among, Func<Comparison?, bool> wanted) =>
            among
                .Select(point => sides.Compare(point, Sides.QuickBits))
                .Where(wanted)
                .Select(found => region.Confirm(sides.Symbols, found!))
                .FirstOrDefault(wanted);

        // One point where the sides differ refutes that they are equal, and by the same token proves them different
        // functions.
        Judgement? Search(IEnumerable<Fraction[]> among)
        {
            Relation tried = relation == Relation.NotEqual ? Relation.Equal : relation;
            Comparison? witness = Find(among, found => found?.Sign is { } sign && !Holds(sign, tried));
            return witness is null
                ? null
                : new(relation == Relation.NotEqual ? Verdict.Proved : Verdict.Refuted, sides.Describe(witness));
        }

        Judgement OfIdentity(string reason, ConditionSet conditions)
        {
            Judgement equal = new Judgement(Verdict.Proved, reason).On(conditions.Stated);
            if (Holds(0, relation))
            {
                return equal;
            }

            return Find(points, found => found is { Sign: null or 0 }) is { } defined
                ? new(Verdict.Refuted, $"{equal.Statement}: {sides.Describe(defined)}")
                : new(Verdict.Undecided, $"{equal.Statement}, but no point was found where they are defined");
        }
    }

    /// <summary>Whether a number is within half a unit of a printed one.</summary>
    /// <exception cref="InputException">The value has symbols, or is undefined.</exception>
    public static Judgement Agrees(Expr value, Fraction printed, Fraction unit, ConditionSet? conditions = null)
    {
        if (value.Symbols.Count > 0)
        {
            throw new InputException(
                $"a number is needed for {string.Join(", ", value.Symbols)} to compare with a decimal"
            );
        }

        Verdict[] bounds =
        [
            Decide(printed - (unit / 2), Relation.AtMost, value).Verdict,
            Decide(value, Relation.AtMost, printed + (unit / 2)).Verdict,
        ];
        string margin = Rounding.ToDecimal(unit / 2, Limits.PrintedDigits);
        var sides = new Sides(value, printed);
        string values = sides.Compare([], Sides.QuickBits) is { } found ? $": {sides.Describe(found)}" : "";
        return bounds.Contains(Verdict.Refuted)
                ? new(Verdict.Refuted, $"the sides are more than {margin} apart{values}")
            : bounds.Contains(Verdict.Undecided)
                ? new(Verdict.Undecided, $"the sides could not be shown to be within {margin}{values}")
            : new Judgement(Verdict.Proved, $"the sides are within {margin}{values}").On(conditions?.Stated ?? []);
    }

    /// <summary>Whether an expression is identically zero.</summary>
    /// <exception cref="LimitException">That could not be decided.</exception>
    public static bool Vanishes(Expr expression) =>
        expression.AsFraction?.IsZero
        ?? Decide(expression, Relation.Equal, 0).Verdict switch
        {
            Verdict.Undecided => throw new LimitException(
                "could not decide whether a coefficient of the series is zero"
            ),
            var verdict => verdict == Verdict.Proved,
        };

    private static Judgement DecideNumbers(Sides sides, Expr left, Relation relation, Expr right)
    {
        Comparison? found = sides.Compare([], Sides.QuickBits);
        if (found?.Sign is null && Identity(left, right) is { } identity)
        {
            return new(Holds(0, relation) ? Verdict.Proved : Verdict.Refuted, identity);
        }

        // Past the digits of a rounded number, more bits tell nothing more.
        int? digits = RoundedNumber.FewestDigits(left - right);
        int extraBits = digits is null
            ? Limits.ExtraPrecisionBits
            : Sides.QuickBits + (2 * Evaluation.BitsFor(digits.Value));
        found = found?.Sign is null ? sides.Compare([], extraBits) : found;
        return found?.Sign is not { } sign
                ? new(Verdict.Undecided, "the sides could not be told apart or shown equal within the limits")
            : sign == 0
                ? new(Holds(0, relation) ? Verdict.Proved : Verdict.Refuted, "both sides are exactly the same number")
            : new(Holds(sign, relation) ? Verdict.Proved : Verdict.Refuted, sides.Describe(found));
    }

    private static bool Holds(int sign, Relation relation) =>
        relation switch
        {
            Relation.Equal => sign == 0,
            Relation.NotEqual => sign != 0,
            Relation.Less => sign < 0,
            Relation.AtMost => sign <= 0,
            Relation.Greater => sign > 0,
            _ => sign >= 0,
        };

    private static bool IsAbove(SignSet gap, Relation relation) =>
        !gap.HasFlag(SignSet.Negative) && (Holds(0, relation) || !gap.HasFlag(SignSet.Zero));

    /// <summary>By the rule of signs on a few forms of the difference, using the conditions only if it must.</summary>
    private static Judgement? ByParts(Expr gap, Relation relation, ConditionSet conditions)
    {
        var proved = new Judgement(Verdict.Proved, "the difference is built from squares and positive parts");
        foreach (Func<Expr> find in new Func<Expr>[] { () => gap, gap.Expand, gap.Factor })
        {
            if (Effort.Try(StepsForSigns, find) is not { } form)
            {
                continue;
            }

            if (IsAbove(Signs.Of(form), relation))
            {
                return proved.On(conditions.Stated);
            }

            if (Suffice(conditions, form, relation))
            {
                return proved.On(Needed(conditions, form, relation));
            }
        }

        return null;
    }

    /// <summary>No sign at all means that the conditions contradict each other.</summary>
    private static bool Suffice(ConditionSet conditions, Expr gap, Relation relation)
    {
        SignSet signs = Signs.Of(gap, conditions);
        return signs != SignSet.None && IsAbove(signs, relation);
    }

    /// <summary>The stated conditions, and those of the domain without which the sign is unknown.</summary>
    private static List<Condition> Needed(ConditionSet conditions, Expr gap, Relation relation)
    {
        List<Condition> needed =
        [
            .. conditions.Where(condition => !condition.IsDomain || condition.Symbols.All(gap.Has)),
        ];
        foreach (Condition domain in needed.FindAll(condition => condition.IsDomain))
        {
            if (Suffice([.. needed.Where(other => other != domain)], gap, relation))
            {
                needed.Remove(domain);
            }
        }

        return needed;
    }

    /// <summary>Why the sides are the same function, if that can be shown.</summary>
    private static string? Identity(Expr left, Expr right)
    {
        if (left.Equals(right))
        {
            return "the sides are written alike";
        }

        if (Definition.In([left, right]).Count > 0 && PartMatching.Match(left, right))
        {
            return "the nested forms match part by part";
        }

        return Canonical.IsZero(left - right) ? "the sides have the same canonical form" : null;
    }
}
