namespace Multistage.Algebra;

/// <summary>
/// A quotient of coprime polynomials. The denominator is primitive, so equal functions have equal parts.
/// </summary>
internal sealed record RationalFunction : IScalar<RationalFunction>
{
    private RationalFunction(Polynomial numerator, Polynomial denominator) =>
        (Numerator, Denominator) = (numerator, denominator);

    public Polynomial Numerator { get; }

    /// <summary>Exactly 1 for a polynomial.</summary>
    public Polynomial Denominator { get; }

    public bool IsZero => Numerator.IsZero;

    public bool IsPolynomial => Denominator.IsConstant;

    public IEnumerable<Expr> Variables => Numerator.Variables.Union(Denominator.Variables);

    public static implicit operator RationalFunction(long value) => From(value);

    public static implicit operator RationalFunction(Polynomial value) => new(value, 1);

    public static RationalFunction operator +(RationalFunction left, RationalFunction right)
    {
        // Henrici's method: only a factor that both denominators share can cancel.
        Polynomial shared = Polynomial.Gcd(left.Denominator, right.Denominator),
            leftRest = left.Denominator / shared;
        Polynomial sum = (left.Numerator * (right.Denominator / shared)) + (right.Numerator * leftRest);
        Polynomial cancelled = Polynomial.Gcd(sum, shared);
        return new(sum / cancelled, leftRest * (right.Denominator / cancelled));
    }

    public static RationalFunction operator -(RationalFunction value) => new(-value.Numerator, value.Denominator);

    public static RationalFunction operator -(RationalFunction left, RationalFunction right) => left + -right;

    public static RationalFunction operator *(RationalFunction left, RationalFunction right)
    {
        Polynomial first = Polynomial.Gcd(left.Numerator, right.Denominator),
            second = Polynomial.Gcd(right.Numerator, left.Denominator);
        return new(
            left.Numerator / first * (right.Numerator / second),
            left.Denominator / second * (right.Denominator / first)
        );
    }

    public static RationalFunction operator /(RationalFunction left, RationalFunction right) => left * right.Pow(-1);

    public static RationalFunction From(Fraction value) => Polynomial.From(value);

    /// <summary>
    /// Multiplies out. Calls, roots and symbolic powers become variables as they are written; named parts mean their
    /// bodies.
    /// </summary>
    /// <exception cref="LimitException">The result would be too large.</exception>
    public static RationalFunction Of(Expr expression)
    {
        Bulk.Require(expression);
        return Of(expression, (node, _) => AsAtom(node));
    }

    /// <summary>The node as a variable, or null if it is plain arithmetic.</summary>
    public static RationalFunction? AsAtom(Expr node) =>
        node is Variable or Call or Power { Exponent: not Number { Value.IsInteger: true } }
            ? new(Polynomial.Atom(node), 1)
            : null;

    /// <summary>
    /// The same, where <paramref name="special"/> gives the value of every node that is not plain arithmetic, and null
    /// for others.
    /// </summary>
    public static RationalFunction Of(
        Expr expression,
        Func<Expr, Func<Expr, RationalFunction>, RationalFunction?> special
    ) => Effort.Within(Limits.AlgebraSteps, () => expression.Fold<RationalFunction>(
                (node, of) =>
                    special(node, of)
                    ?? node switch
                    {
                        Number number => From(number.Value),
                        Definition definition => of(definition.Body),
                        Sum => Total(node.Operands.Select(of)),
                        Product product => node
                            .Operands.Select(of)
                            .Aggregate(From(product.Coefficient), (all, factor) => all * factor),
                        _ => of(node.Operands[0]).Pow(node.Operands[1].AsFraction!.Value),
                    }
            ));

    public RationalFunction Pow(int exponent) =>
        exponent >= 0 ? new(Numerator.Pow(exponent), Denominator.Pow(exponent))
        : IsZero ? throw InputException.DivisionByZero()
        : new RationalFunction(Denominator / Polynomial.From(Numerator.Content), Numerator.Primitive).Pow(-exponent);

    /// <summary>This to a whole power of any size.</summary>
    public RationalFunction Pow(Fraction exponent)
    {
        Limits.Require(exponent.Abs().ToDouble(), Limits.NumberBits, "factors in a power");
        return Pow((int)exponent.Numerator);
    }

    /// <summary>
    /// A polynomial, or one over another with whole coefficients and the signs that a person picks: p/(1 - p), but 1/(k
    /// - 1).
    /// </summary>
    public Expr ToExpr()
    {
        if (IsPolynomial)
        {
            return Numerator.ToExpr();
        }

        bool flip = Array.TrueForAll(Numerator.Terms, term => term.Coefficient.Sign < 0)
            ? Array.Exists(Denominator.Terms, term => term.Coefficient.Sign < 0)
            : Denominator.Terms[^1].Coefficient.Sign < 0 && Numerator.Terms[^1].Coefficient.Sign < 0;
        Polynomial scale = Polynomial.From(flip ? -Numerator.Denominator : Numerator.Denominator);
        return (Numerator * scale).ToExpr() / (Denominator * scale).ToExpr();
    }

    public override string ToString() => ToExpr().ToString();

    // Terms over one denominator are added in one pass, so that a long polynomial is not copied once a term.
    private static RationalFunction Total(IEnumerable<RationalFunction> terms) =>
        terms
            .GroupBy(term => term.Denominator, term => term.Numerator)
            .Select(group => (RationalFunction)Polynomial.Total([.. group]) * new RationalFunction(1, group.Key))
            .Aggregate((sum, term) => sum + term);
}
