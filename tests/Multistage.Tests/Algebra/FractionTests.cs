using System.Globalization;
using System.Numerics;
using CsCheck;
using Rationals;

namespace Multistage.Tests.Algebra;

public class FractionTests
{
    // Small numbers, long ones, and ones with many twos: each takes its own route through the gcd.
    private static readonly Gen<BigInteger> Small = Gen.Int[-12, 12].Select(n => (BigInteger)n);
    private static readonly Gen<BigInteger> Large = Gen.Byte.Array[1, 60].Select(bytes => new BigInteger(bytes));
    private static readonly Gen<BigInteger> Even = Gen.Select(Gen.OneOf(Small, Large), Gen.Int[1, 300], (n, twos) =>
        n << twos
    );
    private static readonly Gen<BigInteger> Whole = Gen.OneOf(Small, Large, Even);
    private static readonly Gen<Rational> Unreduced = Gen.Select(Whole, Whole.Where(n => !n.IsZero), (top, bottom) =>
        new Rational(top, bottom)
    );

    [Fact]
    public void ArithmeticAgreesWithRationals() =>
        Gen.Select(Unreduced, Unreduced)
            .Holds(2000, pair =>
            {
                (Rational a, Rational b) = pair;
                Fraction x = a;
                Fraction y = b;
                AssertReduced(a, x);
                AssertReduced(-a, -x);
                AssertReduced(Rational.Abs(a), x.Abs());
                AssertReduced(a + b, x + y);
                AssertReduced(a - b, x - y);
                AssertReduced(a * b, x * y);
                if (!b.IsZero)
                {
                    AssertReduced(a / b, x / y);
                }
            });

    // The fractions have a long factor of their denominators in common, which the sum must partly cancel.
    [Fact]
    public void ASumCancelsWhatTheDenominatorsHaveInCommon() =>
        Gen.Select(Unreduced, Unreduced)
            .Holds(500, pair =>
            {
                (Rational sum, Rational part) = pair;
                AssertReduced(sum, (Fraction)(sum - part) + (Fraction)part);
            });

    [Fact]
    public void OrderEqualityAndTextAgreeWithRationals() =>
        Gen.Select(Unreduced, Unreduced)
            .Holds(2000, pair =>
            {
                Rational a = pair.Item1.CanonicalForm;
                Rational b = pair.Item2.CanonicalForm;
                (Fraction x, Fraction y) = pair;
                Assert.Equal(Math.Sign(a.CompareTo(b)), Math.Sign(x.CompareTo(y)));
                Assert.Equal(
                    [a < b, a <= b, a == b, a != b, a >= b, a > b],
                    [x < y, x <= y, x == y, x != y, x >= y, x > y]
                );
                Assert.Equal(x.GetHashCode(), (x + y - y).GetHashCode());
                Assert.Equal(a.ToString(), x.ToString());
                AssertReduced(a, Fraction.Parse(a.ToString()));
            });

    // Rationals computes these, so they are held to their definitions.
    [Fact]
    public void PowersAreRepeatedProductsAndFloorsAreJustBelow() =>
        Gen.Select(Unreduced, Gen.Int[0, 6])
            .Holds(1000, drawn =>
            {
                (Fraction x, int exponent) = drawn;
                Fraction product = Enumerable.Repeat(x, exponent).Aggregate((Fraction)1, (all, factor) => all * factor);
                Assert.Equal(product, x.Pow(exponent));
                if (!x.IsZero)
                {
                    Assert.Equal(Fraction.Of(product.Denominator, product.Numerator), x.Pow(-exponent));
                }

                Fraction floor = x.Floor();
                Assert.True(floor <= x && x < floor + 1);
            });

    [Fact]
    public void TheEdgesOfRationalsStayHidden()
    {
        Fraction zero = default;
        Assert.Equal("1", zero.Pow(0).ToString());
        Assert.Equal("0", zero.Pow(3).ToString());
        Assert.Equal(BigInteger.Zero, zero.Floor());
        Assert.Equal("-3/2", Fraction.Of(-2, 3).Pow(-1).ToString());
        Assert.Equal("1", Fraction.Of(-1, 1).Pow(int.MinValue).ToString());
        Assert.Throws<InputException>(() => zero.Pow(-1));
        Assert.Throws<InputException>(() => (Fraction)default(Rational));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(64)]
    public void PowersOfTwoHaveOneSizeLimitWhateverTheirSign(int twos)
    {
        Fraction positive = BigInteger.One << twos;
        int tooMany = (Limits.NumberBits / twos) + 1;
        foreach (Fraction number in new[] { positive, -positive, 1 / positive, -1 / positive })
        {
            Assert.Throws<FixedLimitException>(() => number.Pow(tooMany));
            Assert.Throws<FixedLimitException>(() => number.Pow(-tooMany));
            Assert.Throws<FixedLimitException>(() => ((Expr)number).Pow(tooMany));
        }
    }

    [Theory]
    [InlineData(2, -0.5)]
    [InlineData(-2, 0.5)]
    public void APowerPastTheSizeLimitIsStillEvaluatedNumerically(int radix, double expected)
    {
        // For an even n, radix^n is 2^n, so this is (1 - 2^n/radix)/(1 + 2^n), within 2^-n of -1/radix.
        Expr n = Expr.Symbol("n");
        Expr power = ((Expr)radix).Pow(n);
        Formula quotient = ((1 - (power / radix)) / (1 + power)).Compile("n");
        Assert.Equal(expected, quotient(2 * Limits.NumberBits));
    }

    [Fact]
    public void StaysReducedAndDefaultsToZero()
    {
        Assert.Equal("1", (Fraction.Of(1, 2) + Fraction.Of(1, 2)).ToString());
        Assert.Equal("-2/3", ((Fraction)new Rational(4, -6)).ToString());
        Assert.Equal("0", (Fraction.Of(1, 6) - Fraction.Of(1, 6)).ToString());
        var defaults = new Fraction[3];
        Assert.Equal("0", defaults.Total().ToString());
        Assert.Throws<InputException>(() => Fraction.Of(1, 2) / default(Fraction));
    }

    [Fact]
    public void RoundsCorrectly()
    {
        Assert.Equal(4.4578585297234276e-17, Fraction.Of(19, 20).Pow(734).ToDouble());
        Assert.Equal(1.0 / 3, Fraction.Of(BigInteger.Pow(10, 400) + 1, 3 * BigInteger.Pow(10, 400)).ToDouble());
        Gen<string> decimals = Gen.Select(
            Gen.Long[0, long.MaxValue - 1],
            Gen.Int[0, int.MaxValue - 1],
            Gen.Int[-360, 299],
            (high, low, exponent) => FormattableString.Invariant($"{high}{low}e{exponent}")
        );
        decimals.Holds(2000, text =>
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), Fraction.Parse(text).ToDouble())
        );
    }

    [Theory]
    [InlineData("0.1234567890123456789", "1234567890123456789/10000000000000000000")]
    [InlineData("12.5 %", "1/8")]
    [InlineData("-.5E1", "-5")]
    [InlineData("1.5/6", "1/4")]
    public void ParsesExactly(string text, string expected) => Assert.Equal(expected, Fraction.Parse(text).ToString());

    [Theory]
    [InlineData("2/3", 4, "0.6667")]
    [InlineData("0.99996", 4, "1")]
    [InlineData("1/4000000000000", 10, "2.5e-13")]
    [InlineData("-1250", 2, "-1200")]
    public void PrintsDecimals(string text, int digits, string expected) =>
        Assert.Equal(expected, Rounding.ToDecimal(Fraction.Parse(text), digits));

    [Fact]
    public void CountsDigitsAtPowersOfTen()
    {
        Assert.Equal(500, Integers.DigitCount(BigInteger.Pow(10, 500) - 1));
        Assert.Equal(501, Integers.DigitCount(BigInteger.Pow(10, 500)));
    }

    private static void AssertReduced(Rational expected, Fraction actual)
    {
        Rational reduced = expected.CanonicalForm;
        Assert.Equal((reduced.Numerator, reduced.Denominator), (actual.Numerator, actual.Denominator));
    }
}
