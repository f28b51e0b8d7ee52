using System.Globalization;
using System.Numerics;

namespace Multistage.Tests.Algebra;

public class FractionTests
{
    [Fact]
    public void StaysReducedAndDefaultsToZero()
    {
        Assert.Equal("1", (Fraction.Of(1, 2) + Fraction.Of(1, 2)).ToString());
        Assert.Equal("-2/3", ((Fraction)new Rationals.Rational(4, -6)).ToString());
        Assert.Equal("0", (Fraction.Of(1, 6) - Fraction.Of(1, 6)).ToString());
        Assert.Equal(
            "0",
            new Fraction[3]
                .Total()
                .ToString()
        );
        Assert.Throws<InputException>(() => Fraction.Of(1, 2) / default(Fraction));
    }

    [Fact]
    public void RoundsCorrectly()
    {
        Assert.Equal(4.4578585297234276e-17, Fraction.Of(19, 20).Pow(734).ToDouble());
        Assert.Equal(1.0 / 3, Fraction.Of(BigInteger.Pow(10, 400) + 1, 3 * BigInteger.Pow(10, 400)).ToDouble());
        var random = new Random(1);
        for (int i = 0; i < 2000; i++)
        {
            string text = FormattableString.Invariant($"{random.NextInt64()}{random.Next()}e{random.Next(-360, 300)}");
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), Fraction.Parse(text).ToDouble());
        }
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
    public void CountsDigitsAtPowersOfTen() =>
        Assert.Equal(
            [500, 501],
            [Integers.DigitCount(BigInteger.Pow(10, 500) - 1), Integers.DigitCount(BigInteger.Pow(10, 500))]
        );
}
