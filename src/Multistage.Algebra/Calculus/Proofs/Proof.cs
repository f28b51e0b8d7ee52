namespace Multistage.Algebra;

/// <summary>
/// Decides claims for all real symbols at which both sides are defined. A point can refute a claim about all of them, never
/// prove it.
/// </summary>
internal static class Proof
{
    private const double StepsForSigns = 200_000_000;

    /// <exception cref="InputException">A side is undefined whatever its symbols.</exception>
    public static Judgement Decide(Expr left, Relation relation, Expr right)
    {
        var sides = new Sides(left, right);
        if (sides.Symbols.Length == 0)
        {
            return DecideNumbers(sides, left, relation, right);
        }

        Fraction[][] points = [.. TrialPoints.For(sides.Symbols, left, right)];
        if (Search(sides, relation, points.Take(TrialPoints.Likely)) is { } early)
        {
            return early;
        }

        if (Identity(left, right) is { } identity)
        {
            return relation is Relation.Equal or Relation.AtMost ? new(Verdict.Proved, identity)
                : points.Select(point => sides.Compare(point, 0)).FirstOrDefault(found => found is not null) is { } defined
                ? new(Verdict.Refuted, $"{identity}: {sides.Describe(defined)}")
                : new(Verdict.Undecided, $"{identity}, but no point was found where they are defined");
        }

        Expr gap = right - left;
        bool ordered = relation is Relation.Less or Relation.AtMost;
        if (ordered && (IsAbove(Signs.Of(gap), relation) || Forms(gap).Any(form => IsAbove(Signs.Of(form), relation))))
        {
            return new(Verdict.Proved, "the difference is built from squares and positive parts");
        }

        SignChart? chart = sides.Symbols.Length == 1 ? Effort.Try(StepsForSigns, () => SignChart.Of(RationalFunction.Of(gap))) : null;
        return ordered && chart is not null && IsAbove(chart.Signs, relation)
            ? new(Verdict.Proved, "by Sturm's theorem the difference keeps its sign on the whole real line")
            : Search(sides, relation, points.Skip(TrialPoints.Likely).Concat(chart?.Points.Select(point => new[] { point }) ?? []))
            ?? new(Verdict.Undecided, relation == Relation.NotEqual
                ? "no point was found where the sides differ, and no proof that they are equal"
                : "no proof was found, and no point where the claim fails");
    }

    /// <summary>Whether a number is within half a unit of a printed one.</summary>
    /// <exception cref="InputException">The value has symbols, or is undefined.</exception>
    public static Judgement Agrees(Expr value, Fraction printed, Fraction unit)
    {
        if (value.Symbols.Count > 0)
        {
            throw new InputException($"a number is needed for {string.Join(", ", value.Symbols)} to compare with a decimal");
        }

        Verdict[] bounds =
            [Decide(printed - (unit / 2), Relation.AtMost, value).Verdict, Decide(value, Relation.AtMost, printed + (unit / 2)).Verdict];
        string margin = Rounding.ToDecimal(unit / 2, Limits.PrintedDigits);
        var sides = new Sides(value, printed);
        string values = sides.Compare([], Sides.QuickBits) is { } found ? $": {sides.Describe(found)}" : "";
        return bounds.Contains(Verdict.Refuted) ? new(Verdict.Refuted, $"the sides are more than {margin} apart{values}")
            : bounds.Contains(Verdict.Undecided) ? new(Verdict.Undecided, $"the sides could not be shown to be within {margin}{values}")
            : new(Verdict.Proved, $"the sides are within {margin}{values}");
    }

    /// <summary>Whether an expression is identically zero.</summary>
    /// <exception cref="LimitException">That could not be decided.</exception>
    public static bool Vanishes(Expr expression) => expression.AsFraction?.IsZero ?? Decide(expression, Relation.Equal, 0).Verdict switch
    {
        Verdict.Undecided => throw new LimitException("could not decide whether a coefficient of the series is zero"),
        var verdict => verdict == Verdict.Proved,
    };

    private static Judgement DecideNumbers(Sides sides, Expr left, Relation relation, Expr right)
    {
        Comparison? found = sides.Compare([], Sides.QuickBits);
        if (found?.Sign is null && Identity(left, right) is { } identity)
        {
            return new(Holds(0, relation) ? Verdict.Proved : Verdict.Refuted, identity);
        }

        found = found?.Sign is null ? sides.Compare([], Limits.ExtraPrecisionBits) : found;
        return found?.Sign is not { } sign ? new(Verdict.Undecided, "the sides could not be told apart or shown equal within the limits")
            : sign == 0 ? new(Holds(0, relation) ? Verdict.Proved : Verdict.Refuted, "both sides are exactly the same number")
            : new(Holds(sign, relation) ? Verdict.Proved : Verdict.Refuted, sides.Describe(found));
    }

    private static bool Holds(int sign, Relation relation) => relation switch
    {
        Relation.Equal => sign == 0,
        Relation.NotEqual => sign != 0,
        Relation.Less => sign < 0,
        _ => sign <= 0,
    };

    private static bool IsAbove(SignSet gap, Relation relation) =>
        !gap.HasFlag(SignSet.Negative) && (relation == Relation.AtMost || !gap.HasFlag(SignSet.Zero));

    private static IEnumerable<Expr> Forms(Expr gap) =>
        new Func<Expr>[] { gap.Expand, gap.Factor }.Select(form => Effort.Try(StepsForSigns, form)).OfType<Expr>();

    /// <summary>
    /// One point where the sides differ refutes that they are equal, and by the same token proves them different functions.
    /// </summary>
    private static Judgement? Search(Sides sides, Relation relation, IEnumerable<Fraction[]> points) => points
        .Select(point => sides.Compare(point, Sides.QuickBits))
        .FirstOrDefault(found => found?.Sign is { } sign && !Holds(sign, relation == Relation.NotEqual ? Relation.Equal : relation))
        is { } witness
        ? new(relation == Relation.NotEqual ? Verdict.Proved : Verdict.Refuted, sides.Describe(witness))
        : null;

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

        string[] whole = [.. TrialPoints.InSignedExponents(left - right).Order(StringComparer.Ordinal)];
        return !Canonical.IsZero(left - right) ? null
            : "the sides have the same canonical form" + (whole.Length == 0 ? "" : $", for whole {string.Join(", ", whole)}");
    }
}
