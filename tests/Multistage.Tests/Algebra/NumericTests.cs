using System.Numerics;
using CsCheck;

namespace Multistage.Tests.Algebra;

public class NumericTests
{
    private static readonly Expr P = Expr.Symbol("p");
    private static readonly Expr K = Expr.Symbol("k");

    private enum Operation
    {
        Add,
        Multiply,
        DivideInto,
        Cube,
    }

    // Decimal references are from Python's decimal module at 80 digits.
    [Fact]
    public void ConstantsHaveTheirKnownDigits()
    {
        Assert.Equal("2.718281828459045235360287471352662497757", Expr.Exp(1).ToDecimal(40));
        Assert.Equal("0.6931471805599453094172321214581765680755", Expr.Log(2).ToDecimal(40));
        Assert.Equal("1.41421356237309504880168872420969807857", ((Expr)2).Pow(Fraction.Of(1, 2)).ToDecimal(40));
        Assert.Equal(
            "5.0759563595706407933e-435",
            Held(1 - Fraction.Parse("1e-9")).Pow(1_000_000_000_000).ToDecimal(20)
        );
        Assert.Equal("-1.3789818489456981663e477121254720", Held(-3).Pow(1_000_000_000_001).ToDecimal(20));
        Assert.Equal("1945910149055.3133051", Expr.Log(1 + Held(7).Pow(1_000_000_000_000)).ToDecimal(20));
    }

    [Fact]
    public void TenThousandDigitsOfEAgreeWithItsSeries()
    {
        const int Terms = 3300;
        BigInteger top = 1;
        BigInteger bottom = 1;
        for (int n = 1; n <= Terms; n++)
        {
            top = (top * n) + 1;
            bottom *= n;
        }

        Assert.Equal(
            Rounding.ToDecimal(Fraction.Of(top, bottom), Limits.PrintedDigits),
            Expr.Exp(1).ToDecimal(Limits.PrintedDigits)
        );
    }

    [Fact]
    public void BallsEncloseTheExactResult()
    {
        Gen<Fraction> fractions = Gen.Select(Gen.Int[-999, 999], Gen.Int[1, 999], (top, bottom) =>
            Fraction.Of(top, bottom)
        );
        Gen<(Operation, Fraction)[]> chains = Gen.Select(Gen.Enum<Operation>(), fractions).Array[6];
        Gen.Select(Gen.Int[4, 39], fractions, chains)
            .Holds(3000, drawn =>
            {
                (int bits, Fraction exact, (Operation, Fraction)[] chain) = drawn;
                Ball ball = Ball.Of(exact, bits);
                foreach ((Operation operation, Fraction other) in chain)
                {
                    (ball, exact) = operation switch
                    {
                        Operation.Add => (ball.Plus(Ball.Of(other, bits), bits), exact + other),
                        Operation.Multiply => (ball.Times(Ball.Of(other, bits), bits), exact * other),
                        Operation.DivideInto when !exact.IsZero => (
                            Ball.Of(other, bits).Over(ball, bits),
                            other / exact
                        ),
                        _ => (ball.Pow(3, bits), exact.Pow(3)),
                    };
                    Assert.True(
                        ball.IsUnknown || (ball.Lower.ToFraction() <= exact && exact <= ball.Upper.ToFraction())
                    );
                }
            });
    }

    [Fact]
    public void FunctionsAgreeWithTheRuntime()
    {
        Gen<double> sizes = Gen.Int[-20_000_000, 6_000_000].Select(millionths => Math.Exp(millionths / 1e6));
        sizes.Holds(200, x =>
        {
            Expr exact = Rounding.ToFraction(x);
            Near.Relative(Math.Exp(-x), Expr.Exp(-exact).ToDouble(), 3e-16);
            Near.Relative(Math.Log(x), Expr.Log(exact).ToDouble(), 3e-16);
            Near.Relative(Math.Pow(x, 0.375), exact.Pow(Fraction.Of(3, 8)).ToDouble(), 3e-16);
        });
    }

    [Theory]
    [InlineData(0.5, 8)]
    [InlineData(1e-12, 7)]
    [InlineData(1e-300, 64)]
    [InlineData(30, 3)]
    [InlineData(0, 3)]
    public void CancellationCostsNoDigits(double load, int size)
    {
        Expr passed = 1 - (1 - (P / K)).Pow(K);
        Fraction p = Rounding.ToFraction(load);
        double expected = (1 - (1 - (p / size)).Pow(size)).ToDouble();
        Assert.Equal(expected, passed.Substitute("p", Held(p)).Substitute("k", size).ToDouble());
        Near.Relative(expected, passed.Compile("p", "k")(load, size), 1e-13);
    }

    [Fact]
    public void LoopsRunWithoutUnrolling()
    {
        Expr n = Expr.Symbol("n");
        Formula harmonic = Expr.Summation(1 / K, "k", 1, n).Compile("n");
        Near.Relative(Math.Log(1e5) + 0.5772156649015329 + (1 / 2e5) - (1 / 12e10), harmonic(1e5));
        Assert.Equal(0, harmonic(0));
        Assert.Throws<InputException>(() => harmonic(2.5));
        Assert.ThrowsAny<LimitException>(() => harmonic(1e15));
        Assert.Equal(2_598_960, Expr.Binomial(n, K).Compile("n", "k")(52, 5), 1e-6);
    }

    [Fact]
    public void ZerosTiesAndUnderflowAreSettled()
    {
        Assert.Equal("0", ((3 * Held(Fraction.Of(1, 3))) - 1).ToDecimal(5));
        Assert.Equal("0", (Expr.Log(6) - Expr.Log(2) - Expr.Log(3)).ToDecimal(5));
        Assert.Equal("0.2", (Held(3) / 20).ToDecimal(1));
        Assert.Equal(1, (1 - Held(Fraction.Of(1, 2)).Pow(Fraction.Parse("1e30"))).ToDouble());
    }

    [Fact]
    public void UndefinedAndHugeValuesAreRefused()
    {
        Assert.Throws<InputException>(() => (1 / ((P / 3) - 1)).Compile("p")(3));
        Assert.Throws<InputException>(() => Expr.Log(1 - Expr.Exp(1)).ToDouble());
        Assert.Throws<InputException>(() => Held(-2).Pow(Expr.Exp(1)).ToDouble());
        Assert.Throws<InputException>(() => P.ToDouble());
        Assert.Throws<InputException>(() => P.Compile("p")(1, 2));
        Assert.ThrowsAny<LimitException>(() => Held(2).Pow(Held(2).Pow(65536)).ToDecimal(10));
        Assert.ThrowsAny<LimitException>(() => Expr.Exp(1).ToDecimal(Limits.PrintedDigits + 1));
    }

    private static Definition Held(Fraction value) => new("held", value);
}
