using CsCheck;

namespace Multistage.Tests.Algebra;

public class RecurrenceTests
{
    private static readonly Expr P = Expr.Symbol("p");
    private static readonly Expr S = Expr.Symbol("s");
    private static readonly Expr B = Expr.Symbol("b");
    private static readonly Expr Patel = 1 - (1 - (P / 2)).Pow(2);

    [Fact]
    public void KnownMapsHaveTheirClosedForms()
    {
        Assert.Equal(2 / (S + 2), Expr.Iterate(2 * P / (2 + P), "p", 1, S));
        Assert.True(Canonical.IsZero(Expr.Iterate(B * P / (B + ((B - 1) * P)), "p", 1, S) - (B / (B + (S * (B - 1))))));
        Assert.Equal(Fraction.Of(1, 500_000_001), Expr.Iterate(2 * P / (2 + P), "p", 1, 1_000_000_000));
        Assert.Equal(3, Expr.Iterate((B * P) + 1, "p", 0, 3).Substitute("b", 1));
        Near.Relative((1 + Math.Sqrt(5)) / 2, Expr.Iterate(1 + (1 / P), "p", 1, S).LimitAtInfinity("s").ToDouble());
    }

    [Fact]
    public void FractionalMapsAgreeWithStepping() =>
        Gen.Select(Gen.Int[1, 4], Gen.Int[-2, 3], Gen.Int[0, 2], Gen.Int[1, 4])
            .Holds(60, coefficients =>
            {
                (int a, int b, int c, int d) = coefficients;
                Fraction x = Fraction.Of(101, 13);
                Expr closed = Expr.Iterate(((a * P) + b) / ((c * P) + d), "p", x, S);
                for (int s = 0; s < 5; s++)
                {
                    Near.Relative(x.ToDouble(), closed.Substitute("s", s).ToDouble());
                    x = ((a * x) + b) / ((c * x) + d);
                }
            });

    [Fact]
    public void OtherMapsStayNested()
    {
        Assert.Equal(
            ["p_1", "p_2"],
            Definition.In([Expr.Iterate(Patel, "p", P, S).Substitute("s", 3)]).Select(part => part.Name)
        );
        Assert.Equal(Fraction.Of(39, 64), Expr.Iterate(Patel, "p", 1, 2));
        Assert.IsType<Call>(Expr.Iterate(Patel, "p", 1, 40));
    }

    [Theory]
    [InlineData(40)]
    [InlineData(400)]
    [InlineData(2000)]
    public void LongRecurrencesEvaluateAndExpand(int stages)
    {
        double p = 0.5;
        for (int i = 0; i < stages; i++)
        {
            p -= p * p / 4;
        }

        Expr nested = Expr.Iterate(Patel, "p", P, stages);
        Near.Relative(p, nested.Compile("p")(0.5));
        Near.Relative(p, Expr.Iterate(Patel, "p", Fraction.Of(1, 2), stages).ToDouble());
        Assert.Equal(P - (stages * P * P / 4), nested.Series("p", 0, 2));
    }

    [Fact]
    public void DerivativesStayNested()
    {
        const int Stages = 200;
        double p = 0.5;
        double slope = 1;
        for (int i = 0; i < Stages; i++)
        {
            slope *= 1 - (p / 2);
            p -= p * p / 4;
        }

        Expr derivative = Expr.Iterate(Patel, "p", P, Stages).Derivative("p");
        Near.Relative(slope, derivative.Compile("p")(0.5));
        Assert.Contains("dp_3 = ", derivative.ToString(), StringComparison.Ordinal);
        Assert.InRange(derivative.ToString().Length, 1, 100 * Stages);
    }

    [Fact]
    public void SeriesAboutASymbolStayNested()
    {
        Expr nested = Expr.Iterate(Patel, "p", P, 30);
        double tangent = nested.Compile("p")(0.5) + nested.Derivative("p").Compile("p")(0.5);
        Near.Relative(tangent, nested.Series("p", B, 1).Compile("p", "b")(1.5, 0.5));
    }

    [Fact]
    public void BadCountsAndPolesAreRefused()
    {
        Assert.Throws<InputException>(() => Expr.Iterate(Patel, "p", 1, -1));
        Assert.Throws<InputException>(() => Expr.Iterate(Patel, "p", 1, Fraction.Of(1, 2)));
        Assert.Throws<InputException>(() => Expr.Iterate(1 / (P - 1), "p", 2, 5));
        Assert.ThrowsAny<LimitException>(() => Expr.Iterate(Patel, "p", 1, 1_000_000_000_000).ToDouble());
    }
}
