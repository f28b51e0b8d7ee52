namespace Multistage.Algebra;

/// <summary>
/// Turns a condition on a bound symbol into conditions on free ones that imply it. Where none is found, the condition
/// stays, with the extent over which it must hold.
/// </summary>
internal static class BoundConditions
{
    private const double Steps = 10_000_000;

    /// <summary>For each whole index from first to last; a null <paramref name="last"/> is infinity.</summary>
    public static IEnumerable<Condition> InEveryTerm(Condition condition, Variable index, Expr first, Expr? last)
    {
        if (!condition.Symbols.Contains(index.Name))
        {
            return [condition];
        }

        IEnumerable<Condition>? enough = condition.Demand == Demand.Whole
            ? WholeCoefficients(condition, index)
            : AtTheEnds(condition, index, first, last);
        return enough ?? Unresolved(condition, "in every term");
    }

    /// <summary>For the values that an iteration passes through, which are not known.</summary>
    public static IEnumerable<Condition> AtEveryStep(Condition condition, Variable symbol) =>
        condition.Symbols.Contains(symbol.Name) ? Unresolved(condition, "at every step") : [condition];

    /// <summary>For a limit at a point, which may lie on the edge of where the condition holds.</summary>
    public static IEnumerable<Condition> Near(Condition condition, Variable symbol, Expr point)
    {
        if (!condition.Symbols.Contains(symbol.Name))
        {
            return [condition];
        }

        if (condition.Demand == Demand.Unequal)
        {
            return NotIdenticallyZero(condition, symbol, "near the limit");
        }

        Condition closed = condition.Demand switch
        {
            Demand.Above => condition with { Demand = Demand.AtLeast },
            Demand.Below => condition with { Demand = Demand.AtMost },
            _ => condition,
        };
        try
        {
            // With a symbol left, the edge might be all that meets it: so then the condition is kept as it was.
            Condition there = condition.At(symbol.Name, point);
            return [there.Symbols.Count > 0 ? there : closed.At(symbol.Name, point)];
        }
        catch (InputException)
        {
            return Unresolved(condition, "near the limit");
        }
    }

    /// <summary>For a limit at infinity, which may be taken along the whole numbers.</summary>
    public static IEnumerable<Condition> Eventually(Condition condition, Variable symbol)
    {
        const string Extent = "towards the limit";
        if (!condition.Symbols.Contains(symbol.Name))
        {
            return [condition];
        }

        if (condition.Demand == Demand.Whole)
        {
            // What settles, as 1/n does, is not whole again and again.
            bool settles = RationalIn(condition.Subject, symbol) is { } count
                && count.Numerator.Degree(symbol) <= count.Denominator.Degree(symbol);
            return condition.Symbols.Count == 1 && !settles ? [] : Unresolved(condition, Extent);
        }

        if (condition.Demand == Demand.Unequal)
        {
            return NotIdenticallyZero(condition, symbol, Extent);
        }

        if (RationalIn(condition.Subject - condition.Bound, symbol) is not { } gap)
        {
            return Unresolved(condition, Extent);
        }

        Expr leading = gap.Numerator.Coefficients(symbol)[^1].ToExpr() / gap.Denominator.Coefficients(symbol)[^1].ToExpr();
        Demand sign = condition.IsLowerBound ? Demand.Above : Demand.Below;
        return [Condition.Of(leading, sign, 0) with { IsDomain = condition.IsDomain }];
    }

    private static IEnumerable<Condition> Unresolved(Condition condition, string extent) =>
        condition.IsDomain ? [] : [condition with { Extent = extent }];

    /// <summary>A rational function has few zeros, so a limit passes them by unless all its coefficients vanish.</summary>
    private static IEnumerable<Condition> NotIdenticallyZero(Condition condition, Variable symbol, string extent)
    {
        Polynomial? top = RationalIn(condition.Subject - condition.Bound, symbol)?.Numerator;
        bool varies = top is not null && top.Coefficients(symbol).Any(part => part.IsConstant && !part.IsZero);
        return varies ? [] : Unresolved(condition, extent);
    }

    private static Condition[]? WholeCoefficients(Condition condition, Variable index)
    {
        if (RationalIn(condition.Subject, index) is not { IsPolynomial: true } polynomial)
        {
            return null;
        }

        Condition[] parts = [.. polynomial.Numerator.Coefficients(index).Select(part => condition.On(part.ToExpr()))];
        return parts.Any(part => part.Holds() == false) ? null : parts;
    }

    /// <summary>By the signs of the parts, or else, if it is linear in the index, at its worse end.</summary>
    private static Condition[]? AtTheEnds(Condition condition, Variable index, Expr first, Expr? last)
    {
        Variable offset = Substitution.Fresh(index.Name, condition.Subject, first);
        if (condition.At(index.Name, first + offset).Holds([Condition.Of(offset, Demand.AtLeast, 0)]) == true)
        {
            return [];
        }

        if (condition.Demand == Demand.Unequal
            || Effort.Try(Steps, () => FractionalMap.Of(condition.Subject, index)) is not { C.IsZero: true } line)
        {
            return null;
        }

        SignSet slope = Signs.Of((condition.IsLowerBound ? 1 : -1) * line.A / line.D);
        List<Expr?> ends = [];
        if (slope != SignSet.Negative)
        {
            ends.Add(first);
        }

        if (slope.HasFlag(SignSet.Negative))
        {
            ends.Add(last);
        }

        return ends.Contains(null) ? null : [.. ends.Select(end => condition.At(index.Name, end!))];
    }

    private static RationalFunction? RationalIn(Expr formula, Variable symbol)
    {
        RationalFunction? form = Effort.Try(Steps, () => RationalFunction.Of(formula));
        bool rational = form is { IsZero: false } && form.Variables.All(atom => atom is Variable || !atom.Has(symbol.Name));
        return rational ? form : null;
    }
}
