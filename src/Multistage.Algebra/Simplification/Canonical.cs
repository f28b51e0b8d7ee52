namespace Multistage.Algebra;

/// <summary>
/// Writes an expression as a rational function of atoms, so that an identity comes out as zero. It then holds wherever
/// both sides are defined, on the conditions that <see cref="Provisos"/> gives.
/// </summary>
/// <remarks>
/// An atom is a symbol, or a power or call that cannot be taken further apart. <see cref="CanonicalPowers"/> and
/// <see cref="CanonicalBinomials"/> choose them so that equal values most often have the same ones.
/// </remarks>
internal static class Canonical
{
    private const int RootPasses = 4;

    /// <summary>True only if proved identically zero; false also when the expression is too large to tell.</summary>
    public static bool IsZero(Expr expression) => Decide(expression) == true;

    /// <summary>
    /// True if proved identically zero, false if proved not to be, and null if it is too large or its atoms may be
    /// related.
    /// </summary>
    public static bool? Decide(Expr expression)
    {
        RationalFunction? form = Effort.Try(Limits.AlgebraSteps, () => Of(expression));
        if (form is { IsZero: true })
        {
            Ledger.Assume(Provisos(expression));
            return true;
        }

        bool atomsAreIndependent = form is not null && form.Variables.All(atom => atom is Variable);
        return atomsAreIndependent ? false : null;
    }

    /// <summary>
    /// What the form takes for granted: that an exponent is whole where its base may be negative, and that no binomial
    /// coefficient is shifted by dividing by zero. Where a top varies freely, such a zero is removable.
    /// </summary>
    public static IEnumerable<Condition> Provisos(Expr expression)
    {
        foreach (string name in TrialPoints.InSignedExponents(expression).Order(StringComparer.Ordinal))
        {
            yield return Condition.Whole(new Variable(name));
        }

        foreach (Condition divisor in CanonicalBinomials.Provisos(expression))
        {
            yield return divisor;
        }
    }

    /// <exception cref="LimitException">The form would be too large.</exception>
    public static RationalFunction Of(Expr expression)
    {
        Bulk.Require(expression);

        // Writing the form out merges powers of one base, which applies sqrt(2)^2 = 2 and ((-1)^n)^2 = 1.
        RationalFunction form = RationalFunction.Of(expression, Special);
        for (int pass = 0; pass < RootPasses && form.Variables.Any(HasRelation); pass++)
        {
            RationalFunction earlier = form;
            form = RationalFunction.Of(form.ToExpr(), Special);
            if (form == earlier)
            {
                break;
            }
        }

        return form;
    }

    /// <summary>An expression as one variable, unless it is a number.</summary>
    public static RationalFunction Atom(Expr expression) =>
        expression is Number number ? RationalFunction.From(number.Value) : Polynomial.Atom(expression);

    private static bool HasRelation(Expr atom) =>
        atom is Power power && (power.Base.AsFraction == -1 || !Product.CoefficientOf(power.Exponent).IsInteger);

    private static RationalFunction? Special(Expr node, Func<Expr, RationalFunction> of) =>
        node switch
        {
            Variable => Atom(node),
            Power { Exponent: Number { Value.IsInteger: true } } => null,
            Power power => CanonicalPowers.Raise(of(power.Base), of(power.Exponent)),
            Call { Function: Function.Exp } exp => CanonicalPowers.Exp(exp.Argument, of),
            Call { Function: Function.Log } log => CanonicalPowers.Logarithm(of(log.Argument)),
            Call { Function: Function.Binomial } call => CanonicalBinomials.Of(of(call.Top), of(call.Bottom)),
            Call { Bound: not null } call => Binder(call, of),
            Call => Atom(node),
            _ => null,
        };

    /// <summary>
    /// The bound symbol is named by how deep binders nest below it, and a sum gives up the factors that lack it.
    /// </summary>
    private static RationalFunction Binder(Call call, Func<Expr, RationalFunction> of)
    {
        int height = call.Fold<int>(BinderHeight);
        Variable bound = Substitution.Fresh($"i{height}_", call);
        RationalFunction body = of(Rename(call.Body, call.Bound!, bound));
        RationalFunction constant = 1;
        if (call.Function == Function.Sum && !body.IsZero)
        {
            constant = Factoring
                .Of(body)
                .Where(part => !part.Factor.Variables.Any(atom => atom.Has(bound.Name)))
                .Select(part => ((RationalFunction)part.Factor).Pow(part.Power))
                .Aggregate(RationalFunction.From(body.Numerator.Content), (all, factor) => all * factor);
        }

        Expr[] outer = Array.ConvertAll(call.OuterOperands, operand => of(operand).ToExpr());
        return constant * Atom(new Call(call.Function, [(body / constant).ToExpr(), bound, .. outer]));
    }

    private static int BinderHeight(Expr node, Func<Expr, int> heightOf)
    {
        int below = node.Operands.Select(heightOf).DefaultIfEmpty().Max();
        return node is Call { Bound: not null } ? below + 1 : below;
    }

    private static Expr Rename(Expr body, Variable from, Variable to) =>
        from.Equals(to) ? body : body.Substitute(from.Name, to);
}
