namespace Multistage.Algebra;

/// <summary>The map from x to (A x + B)/(C x + D), in lowest terms.</summary>
internal sealed record FractionalMap(Expr A, Expr B, Expr C, Expr D)
{
    /// <summary>The step as such a map, or null if it is not one.</summary>
    public static FractionalMap? Of(Expr step, Variable x)
    {
        var form = RationalFunction.Of(step, (node, _) =>
            IsConstantPart(node) ? Polynomial.Atom(node) : RationalFunction.AsAtom(node)
        );
        bool isLinear = form.Numerator.Degree(x) <= 1 && form.Denominator.Degree(x) <= 1;
        if (!isLinear || form.Variables.Any(atom => atom is not Variable && atom.Has(x.Name)))
        {
            return null;
        }

        (Expr a, Expr b) = Line(form.Numerator, x);
        (Expr c, Expr d) = Line(form.Denominator, x);
        return new(a, b, c, d);

        bool IsConstantPart(Expr node) => node is Definition && !node.Has(x.Name);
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

    private static (Expr Slope, Expr Intercept) Line(Polynomial linear, Variable x)
    {
        Polynomial[] byDegree = [.. linear.Coefficients(x), 0];
        return (Slope: byDegree[1].ToExpr(), Intercept: byDegree[0].ToExpr());
    }

    /// <summary>A square root without a radical, of either sign.</summary>
    private static Expr? PlainRoot(RationalFunction square)
    {
        List<(Polynomial Factor, int Power)> factors = Factoring.Of(square);
        Fraction content = square.Numerator.Content;
        bool powersAreEven = factors.TrueForAll(part => part.Power % 2 == 0);
        if (content.Sign <= 0 || !powersAreEven || Power.Of(content, Fraction.Of(1, 2)) is not Number scale)
        {
            return null;
        }

        return Product.Of([scale, .. factors.Select(part => part.Factor.ToExpr().Pow(part.Power / 2))]);
    }

    /// <summary>The distance from the fixed point, if there is one, is multiplied by A/D at each step.</summary>
    private Expr Affine(Expr start, Expr count)
    {
        if (Canonical.IsZero(A - D))
        {
            return start + (count * B / D);
        }

        Ledger.Assume(Condition.Nonzero(A - D));
        Expr fixedPoint = B / (D - A);
        return fixedPoint + ((start - fixedPoint) * Functions.Raise((A / D).Simplify(), count));
    }

    /// <summary>By the fixed points, which are the roots of C x^2 + (D - A) x - B.</summary>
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
        if (root is null)
        {
            Ledger.Assume(Condition.Of(discriminant, Demand.Above, 0));
            root = discriminant.Pow(Fraction.Of(1, 2));
        }
        else
        {
            Ledger.Assume(Condition.Nonzero(root));
        }

        if (Signs.Of(A + D) == SignSet.Negative)
        {
            root = -root;
        }

        Expr near = (A - D + root) / (2 * C);
        Expr far = (A - D - root) / (2 * C);
        Expr decay = (start - near) * Functions.Raise(((A + D - root) / (A + D + root)).Simplify(), count);
        return ((near * (start - far)) - (far * decay)) / (start - far - decay);
    }
}
