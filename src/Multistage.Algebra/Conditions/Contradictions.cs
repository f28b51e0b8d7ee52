namespace Multistage.Algebra;

/// <summary>
/// Finds conditions that exclude each other, on which any claim would pass for proved. It may miss some.
/// </summary>
internal static class Contradictions
{
    private const double Steps = 10_000_000;
    private const int LargestCharted = 40;

    /// <exception cref="InputException">No values meet all the conditions.</exception>
    public static void Refuse(ConditionSet conditions)
    {
        Condition[] bounds = [.. conditions.Where(condition => condition.Extent is null && condition.IsBound)];
        IEnumerable<Condition[]> ofOneSymbol = bounds
            .Where(IsSmallInOneSymbol)
            .GroupBy(bound => bound.Symbols[0], (_, group) => group.ToArray());
        Condition[]? clash = Crossing(bounds) ?? ofOneSymbol.FirstOrDefault(LeaveNoValue);
        if (clash is not null)
        {
            throw new InputException(
                $"the parts of this hold nowhere together: they need {string.Join<Condition>(" and ", clash)}"
            );
        }
    }

    private static bool IsSmallInOneSymbol(Condition bound) =>
        bound.Symbols.Count == 1 && bound.Subject.Size <= LargestCharted && Definition.In([bound.Subject]).Count == 0;

    /// <summary>A lower bound that lies past an upper bound on the same subject.</summary>
    private static Condition[]? Crossing(Condition[] bounds)
    {
        foreach (IGrouping<Expr, Condition> alike in bounds.GroupBy(bound => bound.Subject))
        {
            foreach (Condition high in alike.Where(bound => bound.IsUpperBound))
            {
                Condition opposite = high with { Demand = high.IsStrict ? Demand.AtLeast : Demand.Above };
                if (alike.FirstOrDefault(bound => bound.Implies(opposite)) is { } low)
                {
                    return [low, high];
                }
            }
        }

        return null;
    }

    /// <summary>
    /// Tries a point in each stretch between the zeros and poles of the bounds, and each zero that may meet them.
    /// </summary>
    private static bool LeaveNoValue(Condition[] bounds)
    {
        // Crossing has already compared bounds on one subject.
        if (bounds.All(bound => bound.Subject.Equals(bounds[0].Subject)))
        {
            return false;
        }

        var symbol = new Variable(bounds[0].Symbols[0]);
        List<Condition> charted = [];
        SignChart? chart = Effort.Try(Steps, Chart);
        return chart is not null
            && !chart.Points.Any(point => charted.TrueForAll(bound => bound.HoldsAt(symbol, point)));

        SignChart? Chart()
        {
            RationalFunction product = 1;
            foreach (Condition bound in bounds)
            {
                var gap = RationalFunction.Of(bound.Subject - bound.Bound);
                bool isRational = !gap.IsZero && gap.Variables.All(symbol.Equals);

                // A chart has no point at an irrational zero.
                if (isRational && (bound.IsStrict || gap.Numerator.Degree(symbol) <= 1))
                {
                    charted.Add(bound);
                    product *= gap.Numerator * gap.Denominator;
                }
            }

            return SignChart.Of(product);
        }
    }
}
