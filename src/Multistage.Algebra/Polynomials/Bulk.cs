using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// The size that a polynomial would have, found without expanding it. The bits are those of the coefficients' absolute
/// sum.
/// </summary>
internal readonly record struct Bulk(double Degree, double Terms, double Bits, double DenominatorBits)
{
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
    public static void Require(Expr expression) =>
        expression.Fold<Bulk>(
            (node, of) =>
                (
                    node switch
                    {
                        Number number => Of(number.Value),
                        Definition definition => of(definition.Body),
                        Sum => node.Operands.Select(of).Aggregate((a, b) => a.Plus(b)).Among(node.Symbols.Count),
                        Product product => node
                            .Operands.Select(of)
                            .Aggregate(Of(product.Coefficient), (a, b) => a.Times(b))
                            .Among(node.Symbols.Count),
                        Power { Exponent: Number { Value.IsInteger: true } count } power => of(power.Base)
                            .Pow(count.Value.Abs().ToDouble(), node.Symbols.Count)
                            .Require()
                            is var raised
                        && count.Value.Sign > 0
                            ? raised
                            : new(1, 1, 0, 0),
                        _ => new(1, 1, 0, 0),
                    }
                ).Require()
        );

    public Bulk Pow(double exponent, int variables) =>
        new Bulk(Degree * exponent, Monomials(Terms - 1, exponent), Bits * exponent, DenominatorBits * exponent).Among(
            variables
        );

    public Bulk Require()
    {
        Limits.Require(Degree, Limits.PolynomialDegree, "powers of a symbol in an expansion");
        Limits.Require(Terms, Limits.PolynomialTerms, "terms in an expansion");
        Limits.Require(Math.Max(Bits, DenominatorBits), Limits.NumberBits, "bits in a coefficient");
        Limits.Require(Terms * Bits, Limits.PolynomialBits, "bits in an expansion");
        return this;
    }

    private static Bulk Of(Fraction value) =>
        new(
            0,
            1,
            value.IsZero ? 0 : BigInteger.Log(BigInteger.Abs(value.Numerator), 2),
            BigInteger.Log(value.Denominator, 2)
        );

    private Bulk Times(Bulk other) =>
        new(Degree + other.Degree, Terms * other.Terms, Bits + other.Bits, DenominatorBits + other.DenominatorBits);

    private Bulk Plus(Bulk other)
    {
        double below = Math.Max(DenominatorBits, other.DenominatorBits);
        double mine = Bits + below - DenominatorBits,
            theirs = other.Bits + below - other.DenominatorBits;
        double bits = Math.Max(mine, theirs) + Math.Log2(1 + Math.Pow(2, -Math.Abs(mine - theirs)));

        // A number most often joins a constant term; counted as new at every stage, it would refuse expansions that
        // fit.
        double terms =
            Math.Min(Degree, other.Degree) == 0 ? Math.Max(2, Math.Max(Terms, other.Terms)) : Terms + other.Terms;
        return new(Math.Max(Degree, other.Degree), terms, bits, below);
    }

    private Bulk Among(int variables) => this with { Terms = Math.Min(Terms, Monomials(variables, Degree)) };
}
