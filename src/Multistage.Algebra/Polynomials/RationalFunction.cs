namespace Multistage.Algebra;

/// <summary>
/// A quotient of coprime polynomials. The denominator is primitive, so equal functions have equal parts.
/// </summary>
internal sealed record RationalFunction : IScalar<RationalFunction>
{
    private RationalFunction(Polynomial numerator, Polynomial denominator)
    {
        Numerator = numerator;
        Denominator = denominator;
    }

    public Polynomial Numerator { get; }

    /// <summary>Exactly 1 for a polynomial.</summary>
    public Polynomial Denominator { get; }

    public bool IsZero => Numerator.IsZero;

    public bool IsPolynomial => Denominator.IsConstant;

    public IEnumerable<Expr> Variables => Numerator.Variables.Union(Denominator.Variables);

    /// <summary>The value, if this has no variables.</summary>
    public Fraction? AsFraction => Variables.Any() ? null : Numerator.Leading;

    public static implicit operator RationalFunction(long value) => From(value);

    public static implicit operator RationalFunction(Polynomial value) => new(value, 1);

    public static RationalFunction operator +(RationalFunction left, RationalFunction right)
    {
        // Henrici's method: only a factor that both denominators share can cancel.
        Polynomial shared = Polynomial.Gcd(left.Denominator, right.Denominator);
        Polynomial leftRest = left.Denominator / shared;
        Polynomial sum = (left.Numerator * (right.Denominator / shared)) + (right.Numerator * leftRest);
        Polynomial cancelled = Polynomial.Gcd(sum, shared);
        return new(sum / cancelled, leftRest * (right.Denominator / cancelled));
    }

    public static RationalFunction operator -(RationalFunction value) => new(-value.Numerator, value.Denominator);

    public static RationalFunction operator -(RationalFunction left, RationalFunction right) => left + -right;

    public static RationalFunction operator *(RationalFunction left, RationalFunction right)
    {
        Polynomial first = Polynomial.Gcd(left.Numerator, right.Denominator);
        Polynomial second = Polynomial.Gcd(right.Numerator, left.Denominator);
        Polynomial numerator = left.Numerator / first * (right.Numerator / second);
        Polynomial denominator = left.Denominator / second * (right.Denominator / first);
        return new(numerator, denominator);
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

    /// <summary>Multiplies out, with each named part as one variable.</summary>
    public static RationalFunction KeepingNames(Expr expression) =>
        Of(expression, (node, _) => node is Definition ? Polynomial.Atom(node) : AsAtom(node));

    /// <summary>The node as a variable, or null if it is plain arithmetic.</summary>
    public static RationalFunction? AsAtom(Expr node) =>
        node is Variable or Call or Power { Exponent: not Number { Value.IsInteger: true } }
            ? new(Polynomial.Atom(node), 1)
            : null;

    /// <summary>
    /// Multiplies out, where <paramref name="special"/> gives the value of every node that is not plain arithmetic, and
    /// null for others.
    /// </summary>
    public static RationalFunction Of(
        Expr expression,
        Func<Expr, Func<Expr, RationalFunction>, RationalFunction?> special
    )
    {
        return Effort.Within(Limits.AlgebraSteps, () => expression.Fold<RationalFunction>(OfNode));

        RationalFunction OfNode(Expr node, Func<Expr, RationalFunction> of) =>
            special(node, of) ?? OfArithmetic(node, of);
    }

    public RationalFunction Pow(int exponent)
    {
        if (exponent >= 0)
        {
            return new(Numerator.Pow(exponent), Denominator.Pow(exponent));
        }

        if (IsZero)
        {
            throw InputException.DivisionByZero();
        }

        var reciprocal = new RationalFunction(Denominator / Polynomial.From(Numerator.Content), Numerator.Primitive);
        return reciprocal.Pow(-exponent);
    }

    /// <summary>This to a whole power of any size.</summary>
    public RationalFunction Pow(Fraction exponent)
    {
        Limits.Require(exponent.Abs().ToDouble(), Limits.NumberBits, "factors in a power");
        return Pow((int)exponent.Numerator);
    }

    /// <summary>
    /// A polynomial, or one over another with whole coefficients and the signs that a person picks:
    /// p/(1 - p), but 1/(k - 1).
    /// </summary>
    public Expr ToExpr()
    {
        if (IsPolynomial)
        {
            return Numerator.ToExpr();
        }

        bool allNegative = Array.TrueForAll(Numerator.Terms, term => term.Coefficient.Sign < 0);
        bool bothEndNegative = Denominator.Terms[^1].Coefficient.Sign < 0 && Numerator.Terms[^1].Coefficient.Sign < 0;
        bool flip = allNegative ? Denominator.HasNegativeTerm : bothEndNegative;
        Polynomial scale = Polynomial.From(flip ? -Numerator.Denominator : Numerator.Denominator);
        return (Numerator * scale).ToExpr() / (Denominator * scale).ToExpr();
    }

    public override string ToString() => ToExpr().ToString();

    static Expr IScalar<RationalFunction>.AsExpr(RationalFunction value) => value.ToExpr();

    private static RationalFunction OfArithmetic(Expr node, Func<Expr, RationalFunction> of)
    {
        switch (node)
        {
            case Number number:
                return From(number.Value);
            case Definition definition:
                return of(definition.Body);
            case Sum:
                return Total(node.Operands.Select(of));
            case Product product:
                return node.Operands.Select(of).Aggregate(From(product.Coefficient), (all, factor) => all * factor);
            default:
                var power = (Power)node;
                return of(power.Base).Pow(power.Exponent.AsFraction!.Value);
        }
    }

    // Terms over one denominator are added in one pass, so that a long polynomial is not copied once a term.
    private static RationalFunction Total(IEnumerable<RationalFunction> terms) =>
        terms
            .GroupBy(term => term.Denominator, term => term.Numerator)
            .Select(group => (RationalFunction)Polynomial.Total([.. group]) * new RationalFunction(1, group.Key))
            .Aggregate((sum, term) => sum + term);
}
