namespace Multistage.Algebra;

/// <summary>The map from x to (A x + B)/(C x + D), in lowest terms.</summary>
internal sealed record FractionalMap(Expr A, Expr B, Expr C, Expr D)
{
    /// <summary>The step as such a map, or null if it is not one.</summary>
    public static FractionalMap? Of(Expr step, Variable x)
    {
        var form = RationalFunction.Of(step, (node, _) =>
            node is Definition && !node.Has(x.Name) ? Polynomial.Atom(node) : RationalFunction.AsAtom(node)
        );
        if (
            form.Numerator.Degree(x) > 1
            || form.Denominator.Degree(x) > 1
            || form.Variables.Any(atom => atom is not Variable && atom.Has(x.Name))
        )
        {
            return null;
        }

        Polynomial[] top = [.. form.Numerator.Coefficients(x), 0],
            bottom = [.. form.Denominator.Coefficients(x), 0];
        return new(top[1].ToExpr(), top[0].ToExpr(), bottom[1].ToExpr(), bottom[0].ToExpr());
    }

    /// <summary>
    /// The closed form, or null if the fixed points are not real, or need a root where the count is a number.
    /// </summary>
    public Expr? Iterate(Expr start, Expr count)
    {
        Expr? closed = (C.IsZero ? Affine(start, count) : Fractional(start, count))?.Simplify();
        if (closed is not null && !C.IsZero && count is not Number)
        {
            // The fixed points and their ratio have divisors that no step has.
            Ledger.Assume(Condition.OfDivisors(closed, divisor => !count.Symbols.Any(divisor.Has)));
        }

        return closed;
    }

    /// <summary>A square root without a radical, of either sign.</summary>
    private static Expr? PlainRoot(RationalFunction square)
    {
        List<(Polynomial Factor, int Power)> factors = Factoring.Of(square);
        Fraction content = square.Numerator.Content;
        return
            content.Sign > 0
            && factors.TrueForAll(part => part.Power % 2 == 0)
            && Power.Of(content, Fraction.Of(1, 2)) is Number scale
            ? Product.Of([scale, .. factors.Select(part => part.Factor.ToExpr().Pow(part.Power / 2))])
            : null;
    }

    private Expr Affine(Expr start, Expr count)
    {
        if (Canonical.IsZero(A - D))
        {
            return start + (count * B / D);
        }

        Ledger.Assume(Condition.Nonzero(A - D));
        Expr rest = B / (D - A);
        return rest + ((start - rest) * Functions.Raise((A / D).Simplify(), count));
    }

    private Expr? Fractional(Expr start, Expr count)
    {
        Expr discriminant = ((A - D).Pow(2) + (4 * B * C)).Expand();
        if (Canonical.IsZero(discriminant))
        {
            // With one fixed point f, 1/(x - f) grows by 2 C/(A + D) at each step.
            Expr only = (A - D) / (2 * C);
            return only + ((start - only) / (1 + (count * (start - only) * 2 * C / (A + D))));
        }

        Expr? root = PlainRoot(RationalFunction.Of(discriminant));
        if (root is null && (count is Number || !Signs.Of(discriminant).HasFlag(SignSet.Positive)))
        {
            return null;
        }

        // With two, (x - near)/(x - far) is multiplied by the ratio of the eigenvalues. For numbers, near is the one
        // that attracts.
        Ledger.Assume(root is null ? [Condition.Of(discriminant, Demand.Above, 0)] : Condition.Nonzero(root));
        root ??= discriminant.Pow(Fraction.Of(1, 2));
        root = Signs.Of(A + D) == SignSet.Negative ? -root : root;
        Expr near = (A - D + root) / (2 * C),
            far = (A - D - root) / (2 * C);
        Expr decay = (start - near) * Functions.Raise(((A + D - root) / (A + D + root)).Simplify(), count);
        return ((near * (start - far)) - (far * decay)) / (start - far - decay);
    }
}
