using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// A base to an exponent. Only whole exponents are moved inside products and powers: for others that would change
/// signs.
/// </summary>
internal sealed class Power : Expr
{
    private Power(Expr @base, Expr exponent)
        : base('^', @base, exponent) { }

    public Expr Base => Operands[0];

    public Expr Exponent => Operands[1];

    public static Expr Of(Expr @base, Expr exponent)
    {
        if (exponent.IsZero || @base.AsFraction == 1)
        {
            return 1;
        }

        return (@base, exponent) switch
        {
            (_, Number one) when one.Value == 1 => @base,
            (Number number, Number power) => OfNumbers(number.Value, power.Value),
            (Power inner, Number { Value.IsInteger: true }) => Of(inner.Base, inner.Exponent * exponent),
            (Product product, Number { Value.IsInteger: true }) => Product.Of([
                Of(product.Coefficient, exponent),
                .. product.Factors.Select(factor => Of(factor, exponent)),
            ]),
            _ => new Power(@base, exponent),
        };
    }

    /// <summary>Writes any expression as a power.</summary>
    public static (Expr Base, Expr Exponent) BaseAndExponent(Expr expression) =>
        expression is Power power ? (power.Base, power.Exponent) : (expression, 1);

    internal override Expr With(Expr[] operands) => Of(operands[0], operands[1]);

    private static Expr OfNumbers(Fraction @base, Fraction exponent)
    {
        if (@base.IsZero && exponent.Sign <= 0)
        {
            throw InputException.DivisionByZero();
        }

        if (@base.IsZero)
        {
            return 0;
        }

        if (exponent.IsInteger)
        {
            BigInteger count = @base == -1 ? exponent.Numerator % 2 : exponent.Numerator;
            double bits = (double)BigInteger.Abs(count) * Math.Max(1, @base.BitsPerFactor);
            Limits.Require(bits, Limits.NumberBits, "bits in a power");
            return @base.Pow((int)count);
        }

        if (@base.Sign < 0)
        {
            throw new InputException($"({@base})^({exponent}) is not a real number");
        }

        if (
            Integers.ExactRoot(@base.Numerator, exponent.Denominator) is { } top
            && Integers.ExactRoot(@base.Denominator, exponent.Denominator) is { } bottom
        )
        {
            return OfNumbers(Fraction.Of(top, bottom), exponent.Numerator);
        }

        return new Power(@base, exponent);
    }
}
