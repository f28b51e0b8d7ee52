using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// Writes an expression as a rational function of atoms, so that an identity comes out as zero. It then holds wherever
/// both sides are defined, on the conditions that <see cref="Provisos"/> gives.
/// </summary>
internal static class Canonical
{
    private const int RootPasses = 4;
    private const int LargestTrialFactor = 1_000;
    private const int LargestShift = 64;

    private static readonly Expr E = new Call(Function.Exp, 1);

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

        return form is not null && form.Variables.All(atom => atom is Variable) ? false : null;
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

        Expr[] binomials = expression.Fold<Expr[]>(
            (node, of) =>
                node is Call { Function: Function.Binomial }
                    ? [node, .. node.Operands.SelectMany(of)]
                    : [.. node.Operands.SelectMany(of).Distinct()]
        );
        HashSet<string> below = [.. binomials.SelectMany(binomial => binomial.Operands[1].Symbols)];
        foreach (Expr binomial in binomials.Where(binomial => binomial.Operands[0].Symbols.All(below.Contains)))
        {
            foreach (Condition divisor in ShiftDivisors(Of(binomial.Operands[0]), Of(binomial.Operands[1])))
            {
                yield return divisor;
            }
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
            if ((form = RationalFunction.Of(form.ToExpr(), Special)) == earlier)
            {
                break;
            }
        }

        return form;
    }

    private static bool HasRelation(Expr atom) =>
        atom is Power power && (power.Base.AsFraction == -1 || !Product.CoefficientOf(power.Exponent).IsInteger);

    private static RationalFunction? Special(Expr node, Func<Expr, RationalFunction> of) =>
        node switch
        {
            Variable => Atom(node),
            Power { Exponent: Number { Value.IsInteger: true } } => null,
            Power power => Raise(of(power.Base), of(power.Exponent)),
            Call { Function: Function.Exp } => Raise(Atom(E), of(node.Operands[0])),
            Call { Function: Function.Log } => Logarithm(of(node.Operands[0])),
            Call { Function: Function.Binomial } => Binomial(of(node.Operands[0]), of(node.Operands[1])),
            Call { Bound: not null } call => Binder(call, of),
            Call => Atom(node),
            _ => null,
        };

    /// <summary>
    /// The bound symbol is named by how deep binders nest below it, and a sum gives up the factors that lack it.
    /// </summary>
    private static RationalFunction Binder(Call call, Func<Expr, RationalFunction> of)
    {
        int height = call.Fold<int>(
            (node, below) =>
                (node is Call { Bound: not null } ? 1 : 0) + node.Operands.Select(below).DefaultIfEmpty().Max()
        );
        Variable bound = Substitution.Fresh($"i{height}_", call);
        RationalFunction body = of(Rename(call.Operands[0], call.Bound!, bound));
        RationalFunction constant = 1;
        if (call.Function == Function.Sum && !body.IsZero)
        {
            constant = Factoring
                .Of(body)
                .Where(part => !part.Factor.Variables.Any(atom => atom.Has(bound.Name)))
                .Select(part => ((RationalFunction)part.Factor).Pow(part.Power))
                .Aggregate(RationalFunction.From(body.Numerator.Content), (all, factor) => all * factor);
        }

        Expr[] ends = Array.ConvertAll(call.Operands[2..], end => of(end).ToExpr());
        return constant * Atom(new Call(call.Function, [(body / constant).ToExpr(), bound, .. ends]));
    }

    private static Expr Rename(Expr body, Variable from, Variable to) =>
        from.Equals(to) ? body : body.Substitute(from.Name, to);

    private static RationalFunction Atom(Expr expression) =>
        expression is Number number ? RationalFunction.From(number.Value) : Polynomial.Atom(expression);

    private static Fraction? ValueOf(RationalFunction function) =>
        function.Variables.Any() ? null : function.Numerator.Leading;

    // b^(c m + d n) = (b^m)^c (b^n)^d.
    private static RationalFunction Raise(RationalFunction @base, RationalFunction exponent)
    {
        // (-2)^(n/2 + 1/2) stays whole, since (-2)^(1/2) is not real.
        if (
            ValueOf(@base) is { } number
            && (number.IsZero || (number.Sign < 0 && !exponent.Numerator.Denominator.IsOne))
        )
        {
            return Atom(Power.Of(number, exponent.ToExpr()));
        }

        RationalFunction result = 1;
        Polynomial top = exponent.Numerator;
        foreach (Term term in top.Terms)
        {
            RationalFunction monomial =
                (RationalFunction)new Polynomial(top.Variables, [term with { Coefficient = 1 }]) / exponent.Denominator;
            var count = Fraction.Of(term.Coefficient, top.Denominator);
            result *= Parts(
                    @base,
                    count.IsInteger && monomial.IsPolynomial && monomial.Variables.All(atom => atom is Variable)
                )
                .Aggregate((RationalFunction)1, (all, part) =>
                    all * RaisePart(part.Base, monomial, count * part.Power)
                );
        }

        return result;
    }

    // Positive numbers come out of a base under any exponent. The rest is factored only under a whole one: (x^2)^(1/2)
    // is not x.
    private static IEnumerable<(RationalFunction Base, int Power)> Parts(RationalFunction @base, bool wholeExponent)
    {
        Fraction content = @base.Numerator.Content;
        RationalFunction rest = @base / RationalFunction.From(content.Abs());
        bool positive =
            content.Sign > 0
            && rest.Numerator.Terms.Length == 1
            && rest.Denominator.Terms.Length == 1
            && rest.Variables.All(IsPositive);
        IEnumerable<(RationalFunction, int)> others =
            wholeExponent || positive
                ? [.. Factoring.Of(rest).Select(part => ((RationalFunction)part.Factor, part.Power)), (content.Sign, 1)]
                : [(rest, 1)];
        return Primes(content.Abs()).Select(part => (RationalFunction.From(part.Prime), part.Power)).Concat(others);
    }

    private static bool IsPositive(Expr atom) =>
        Power.Split(atom).Base is var @base && (@base.Equals(E) || @base is Number { Value.Sign: > 0 });

    private static RationalFunction RaisePart(RationalFunction @base, RationalFunction monomial, Fraction count)
    {
        Expr written = @base.ToExpr(),
            exponent = monomial.ToExpr();
        if (written is Power inner && @base == Atom(written) && IsPositive(written))
        {
            return Raise(Atom(inner.Base), Of(inner.Exponent) * monomial * RationalFunction.From(count));
        }

        if (written.Equals(E) && exponent is Call { Function: Function.Log })
        {
            return Raise(Of(exponent.Operands[0]), RationalFunction.From(count));
        }

        BigInteger whole = count.Floor();
        Fraction part = count - whole;
        RationalFunction unit = exponent.AsFraction == 1 ? @base : Atom(written.Pow(exponent));
        bool alternates =
            written.AsFraction == -1 && monomial.IsPolynomial && monomial.Variables.All(atom => atom is Variable);
        return unit.Pow(alternates ? whole & 1 : (Fraction)whole) * Atom(written.Pow(exponent * part));
    }

    // A large cofactor stays whole, which can only hide an identity.
    private static IEnumerable<(BigInteger Prime, int Power)> Primes(Fraction value)
    {
        foreach ((BigInteger number, int sign) in new[] { (value.Numerator, 1), (value.Denominator, -1) })
        {
            BigInteger rest = number;
            for (int factor = 2; factor < LargestTrialFactor && !rest.IsOne; factor++)
            {
                int power = 0;
                for (; (rest % factor).IsZero; rest /= factor, power += sign)
                {
                    Effort.Charge(Effort.OfProduct(rest.GetBitLength(), 0));
                }

                if (power != 0)
                {
                    yield return (factor, power);
                }
            }

            if (!rest.IsOne)
            {
                yield return (rest, sign);
            }
        }
    }

    private static RationalFunction Logarithm(RationalFunction argument) =>
        argument.IsZero
            ? throw new InputException("log(0) is not defined")
            : Parts(argument, wholeExponent: false)
                .Select(part =>
                    part.Power
                    * (
                        part.Base.ToExpr() switch
                        {
                            Number one when one.Value == 1 => 0,
                            var e when e.Equals(E) => 1,
                            Power power when IsPositive(power) => Of(power.Exponent) * Logarithm(Atom(power.Base)),
                            var other => Atom(new Call(Function.Log, other)),
                        }
                    )
                )
                .Total();

    // With n! / (k! (n - k)!), whole shifts of n and k come out as ratios of rising products.
    private static RationalFunction Binomial(RationalFunction n, RationalFunction k)
    {
        if (ValueOf(k) is { IsInteger: true } count && count.Abs() <= LargestShift)
        {
            return count.Sign < 0 ? 0 : Rising(n - k, (int)count.Numerator) / Rising(0, (int)count.Numerator);
        }

        (int up, int down) = Shifts(n, k);
        (n, k) = (n - up, k - down);
        return Atom(new Call(Function.Binomial, n.ToExpr(), k.ToExpr()))
            * Rising(n, up)
            / (Rising(k, down) * Rising(n - k, up - down));
    }

    private static (int Up, int Down) Shifts(RationalFunction n, RationalFunction k) =>
        ValueOf(n - k) is null && ValueOf(k) is null ? (ShiftOf(n), ShiftOf(k)) : (0, 0);

    /// <summary>The factors that <see cref="Binomial"/> divides by, before any of them cancels.</summary>
    private static IEnumerable<Condition> ShiftDivisors(RationalFunction n, RationalFunction k)
    {
        (int up, int down) = Shifts(n, k);
        IEnumerable<RationalFunction> divisors = Enumerable
            .Range(1, Math.Max(0, -up))
            .Select(i => n + i)
            .Concat(Enumerable.Range(0, Math.Max(0, down)).Select(i => k - i))
            .Concat(Enumerable.Range(0, Math.Max(0, up - down)).Select(i => n - k - i));
        return divisors.SelectMany(divisor => Condition.Nonzero(divisor.ToExpr()));
    }

    private static int ShiftOf(RationalFunction argument) =>
        argument.IsPolynomial
        && argument.Numerator is { IsConstant: false } sum
        && sum.Terms[^1].Exponents.All(exponent => exponent == 0)
        && Fraction.Of(sum.Terms[^1].Coefficient, sum.Denominator) is var constant
        && constant.Abs() <= LargestShift
            ? (int)constant.Floor()
            : 0;

    // (x + count)! / x!.
    private static RationalFunction Rising(RationalFunction x, int count) =>
        count < 0
            ? 1 / Rising(x + count, -count)
            : Enumerable.Range(1, count).Aggregate((RationalFunction)1, (all, i) => all * (x + i));
}
