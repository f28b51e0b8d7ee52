using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// The size that a polynomial would have, found without expanding it. The bits are those of the coefficients' absolute
/// sum.
/// </summary>
internal readonly record struct Bulk(double Degree, double Terms, double Bits, double DenominatorBits)
{
    private static Bulk OneVariable => new(Degree: 1, Terms: 1, Bits: 0, DenominatorBits: 0);

    /// <summary>C(variables + degree, degree): the monomials up to a total degree.</summary>
    public static double Monomials(double variables, double degree)
    {
        double count = 1;
        for (int i = 1; i <= Math.Min(variables, degree) && double.IsFinite(count); i++)
        {
            count = count * (Math.Max(variables, degree) + i) / i;
        }

        return count;
    }

    /// <summary>
    /// Refuses an expression with a polynomial part that is too large, before any stage of it is expanded. A quotient
    /// counts as one variable: what cancels cannot be foreseen, so its operations are priced as they come.
    /// </summary>
    public static void Require(Expr expression) => expression.Fold<Bulk>((node, of) => OfNode(node, of).Require());

    public Bulk Pow(double exponent, int variables)
    {
        double terms = Monomials(Terms - 1, exponent);
        return new Bulk(Degree * exponent, terms, Bits * exponent, DenominatorBits * exponent).Among(variables);
    }

    public Bulk Require()
    {
        Limits.Require(Degree, Limits.PolynomialDegree, "powers of a symbol in an expansion");
        Limits.Require(Terms, Limits.PolynomialTerms, "terms in an expansion");
        Limits.Require(Math.Max(Bits, DenominatorBits), Limits.NumberBits, "bits in a coefficient");
        Limits.Require(Terms * Bits, Limits.PolynomialBits, "bits in an expansion");
        return this;
    }

    private static Bulk OfNode(Expr node, Func<Expr, Bulk> of)
    {
        switch (node)
        {
            case Number number:
                return Of(number.Value);
            case Definition definition:
                return of(definition.Body);
            case Sum:
                return node.Operands.Select(of).Aggregate((a, b) => a.Plus(b)).Among(node.Symbols.Count);
            case Product product:
                Bulk coefficient = Of(product.Coefficient);
                return node.Operands.Select(of).Aggregate(coefficient, (a, b) => a.Times(b)).Among(node.Symbols.Count);
            case Power { Exponent: Number { Value.IsInteger: true } count } power:
                Bulk raised = of(power.Base).Pow(count.Value.Abs().ToDouble(), node.Symbols.Count).Require();
                return count.Value.Sign > 0 ? raised : OneVariable;
            default:
                return OneVariable;
        }
    }

    private static Bulk Of(Fraction value)
    {
        double bits = value.IsZero ? 0 : BigInteger.Log(BigInteger.Abs(value.Numerator), 2);
        return new(Degree: 0, Terms: 1, bits, BigInteger.Log(value.Denominator, 2));
    }

    private Bulk Times(Bulk other) =>
        new(Degree + other.Degree, Terms * other.Terms, Bits + other.Bits, DenominatorBits + other.DenominatorBits);

    private Bulk Plus(Bulk other)
    {
        // Over the longer denominator, the sum has log2(2^mine + 2^theirs) bits.
        double below = Math.Max(DenominatorBits, other.DenominatorBits);
        double mine = Bits + below - DenominatorBits;
        double theirs = other.Bits + below - other.DenominatorBits;
        double bits = Math.Max(mine, theirs) + Math.Log2(1 + Math.Pow(2, -Math.Abs(mine - theirs)));

        // A number most often joins a constant term; counted as new at every stage, it would refuse expansions that
        // fit.
        bool addsNumber = Math.Min(Degree, other.Degree) == 0;
        double terms = addsNumber ? Math.Max(2, Math.Max(Terms, other.Terms)) : Terms + other.Terms;
        return new(Math.Max(Degree, other.Degree), terms, bits, below);
    }

    private Bulk Among(int variables) => this with { Terms = Math.Min(Terms, Monomials(variables, Degree)) };
}
