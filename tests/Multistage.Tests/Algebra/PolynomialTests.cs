using System.Globalization;
using System.Numerics;
using Multistage.Algebra;

namespace Multistage.Tests.Algebra;

public class PolynomialTests
{
    private static readonly Expr[] Symbols = [.. "abcdef".Select(letter => Expr.Symbol($"{letter}"))];
    private static readonly Expr A = Symbols[0],
        B = Symbols[1],
        C = Symbols[2];

    [Fact]
    public void ArithmeticAgreesWithValuesAtFractions()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            Polynomial f = Draw(random, 3, 5, 3),
                g = Draw(random, 4, 5, 3);
            Fraction[] point = [.. Symbols.Select(_ => Fraction.Of(random.Next(-50, 50), random.Next(1, 50)))];
            Fraction x = Value(f.ToExpr(), point),
                y = Value(g.ToExpr(), point);
            Assert.Equal((x * y) - x.Pow(3) + y, Value(((f * g) - f.Pow(3) + g).ToExpr(), point));
            Assert.Equal(x, Value(f.At(B, point[1]).ToExpr(), point));
            Assert.Equal(f, f.Coefficients(B).Select((coefficient, i) => coefficient * Polynomial.Atom(B, i)).Total());
            Assert.Equal(f, f * g / g);
            Assert.True(g.IsConstant || ((f * g) + 1).Over(g) is null);
        }
    }

    [Fact]
    public void TheGcdAgreesWithEuclidAndHoldsThePlantedFactor()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 150; trial++)
        {
            Polynomial shared = Draw(random, 1 + (trial % 3), 3, 2),
                f = shared * Draw(random, 2, 3, 2),
                g = shared * Draw(random, 3, 3, 1);
            Polynomial gcd = Polynomial.Gcd(f, g);
            Assert.NotNull(gcd.Over(shared));
            Assert.Equal(f.IsConstant ? 1 : PolynomialGcd.ByRemainders(f, g), gcd);
        }
    }

    [Fact]
    public void ALargeCommonFactorInSixVariablesCancels()
    {
        Expr total = Symbols.Total();
        Expr quotient =
            ((total + 1).Pow(4) * (total - (A * B)).Pow(2)).Expand()
            / ((total + 1).Pow(3) * (total + (C * C) + 2)).Expand();
        Assert.Equal(RationalFunction.Of(total + (C * C) + 2).Numerator, RationalFunction.Of(quotient).Denominator);
    }

    [Fact]
    public void EveryPlantedLinearFactorIsFound()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 60; trial++)
        {
            Polynomial[] planes =
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ =>
                        RationalFunction
                            .Of(
                                (random.Next(1, 1000) * A)
                                    + random.Next(-9, 9)
                                    + (trial % 2 * ((random.Next(-3, 3) * B) + (random.Next(2) * C)))
                            )
                            .Numerator.Primitive
                    ),
            ];
            Polynomial whole = planes[0].Pow(2) * planes[1] * planes[2] * Draw(random, 2, 3, 3);
            var factors = Factoring.Of(whole);
            Assert.Subset(factors.Select(part => part.Factor).ToHashSet(), planes.ToHashSet());
            Assert.Equal(
                whole.Primitive,
                factors.Aggregate((Polynomial)1, (all, part) => all * part.Factor.Pow(part.Power))
            );
        }
    }

    [Fact]
    public void EveryFormOfARandomExpressionKeepsItsValue()
    {
        var random = new Random(4);
        for (int trial = 0; trial < 200; trial++)
        {
            Expr expression = Grow(4);
            Fraction[] point = [.. Symbols.Select(_ => Fraction.Of(random.Next(), random.Next(1, int.MaxValue)))];
            Expr[] forms = [expression.Expand(), expression.Factor(), expression.Simplify()];
            Assert.All(forms, form => Assert.Equal(Value(expression, point), Value(form, point)));
            Assert.All(forms, form => Assert.Equal(forms[0], form.Expand()));
        }

        Expr Grow(int depth) =>
            depth == 0
                ? (random.Next(3) == 0 ? Fraction.Of(random.Next(-4, 5), random.Next(1, 4)) : Symbols[random.Next(3)])
                : random.Next(6) switch
                {
                    0 => Grow(depth - 1) * Grow(depth - 1),
                    1 => Grow(depth - 1) / (Grow(depth / 2) + Fraction.Of(5, 7)),
                    2 => Grow(depth - 1).Pow(2),
                    3 => Grow(depth - 1) - Grow(depth - 1),
                    _ => Grow(depth - 1) + Grow(depth - 1),
                };
    }

    [Theory]
    [InlineData(1, 300, 3, 200)]
    [InlineData(1, 150, 1500, 150)]
    [InlineData(1, 128, 64, 127)]
    [InlineData(2, 200, 90, 14)]
    [InlineData(3, 300, 30, 5)]
    public void LongProductsAgreeWithTheSchoolbook(int variables, int terms, int bits, int degree)
    {
        var random = new Random(bits);
        Polynomial f = Draw(random, variables, terms, degree, bits),
            g = Draw(random, variables, terms / 2, degree, 2 * bits);
        foreach (Polynomial other in new[] { f, g })
        {
            var products = f.Terms.SelectMany(x =>
                other.Terms.Select(y => new Term(
                    [.. x.Exponents.Zip(y.Exponents, (i, j) => i + j)],
                    x.Coefficient * y.Coefficient
                ))
            );
            Assert.Equal(new Polynomial(f.Variables, products, f.Denominator * other.Denominator), f * other);
        }
    }

    [Fact]
    public void TwelveStagesExpandToThePolynomialOfTheRecurrence()
    {
        Fraction value = Fraction.Of(2, 3);
        for (int stage = 0; stage < 12; stage++)
        {
            value = 1 - (1 - (value / 2)).Pow(2);
        }

        Assert.Equal(value, RationalFunction.Of(Stages(12)).Numerator.At(A, Fraction.Of(2, 3)).Leading);
    }

    [Fact]
    public void HugeExpansionsAreRefusedButStillSimplify()
    {
        foreach (
            Expr huge in new[]
            {
                Stages(20),
                Stages(400),
                Symbols.Total().Pow(1000),
                (A + 1).Pow(int.MaxValue),
                A.Pow((Fraction)BigInteger.Pow(10, 30)),
            }
        )
        {
            Assert.ThrowsAny<LimitException>(huge.Expand);
            Assert.ThrowsAny<LimitException>(huge.Factor);
            Assert.Null(Canonical.Decide(huge));
            Assert.True(huge.Simplify().ToString().Length <= huge.ToString().Length);
        }
    }

    [Fact]
    public void LongNumbersPrintAsTheRuntimePrintsThem()
    {
        for (int bits = 1_024; bits < 17_000; bits += bits < 1_100 ? 1 : 320)
        {
            BigInteger power = BigInteger.One << bits,
                round = BigInteger.Pow(10, bits * 3 / 10);
            BigInteger[] values = [power - 1, power, round - 1, round, -round, BigInteger.Pow(7, bits / 3)];
            Assert.All(values, value =>
                Assert.Equal(value.ToString(CultureInfo.InvariantCulture), DecimalDigits.Of(value))
            );
        }
    }

    [Fact]
    public void EveryGroupOfFourDigitsPrints()
    {
        foreach (int[] groups in Enumerable.Range(0, 10_000).Chunk(500))
        {
            string digits =
                "1" + string.Concat(groups.Select(group => group.ToString("D4", CultureInfo.InvariantCulture)));
            Assert.Equal(digits, DecimalDigits.Of(BigInteger.Parse(digits, CultureInfo.InvariantCulture)));
        }
    }

    [Fact]
    public void TheLargestDigitsConvolveExactly()
    {
        // With every bit set, the middle sums of the transform come as near to its bound as they can.
        BigInteger full = (BigInteger.One << 1_920) - 1;
        var ones = new Polynomial([A], Enumerable.Range(0, 512).Select(i => new Term([i], full)));
        Assert.Equal(
            new Polynomial(
                [A],
                Enumerable.Range(0, 1_023).Select(i => new Term([i], -full * full * (512 - Math.Abs(511 - i))))
            ),
            ones * -ones
        );
    }

    [Fact]
    public void ATreeOverSixteenLoadsHasATermForEachSubset()
    {
        Expr[] loads = [.. Enumerable.Range(0, 16).Select(i => Expr.Symbol($"p_{i}"))];
        while (loads.Length > 1)
        {
            loads = [.. loads.Chunk(2).Select(pair => 1 - ((1 - (pair[0] / 2)) * (1 - (pair[1] / 2))))];
        }

        Assert.Equal((1 << 16) - 1, RationalFunction.Of(loads[0]).Numerator.Terms.Length);
    }

    [Fact]
    public void AHiddenZeroDivisorIsBadInput() =>
        Assert.Throws<InputException>((1 / ((A + 1).Pow(2) - (A * A) - (2 * A) - 1)).Expand);

    private static Expr Stages(int count) =>
        Enumerable.Range(1, count).Aggregate(A, (p, stage) => Definition.Of($"p_{stage}", 1 - (1 - (p / 2)).Pow(2)));

    private static Polynomial Draw(Random random, int variables, int terms, int degree, int bits = 4)
    {
        var drawn = new Polynomial(
            Symbols[..variables],
            [
                .. Enumerable
                    .Range(0, terms)
                    .Select(_ =>
                    {
                        byte[] bytes = new byte[(bits / 8) + 1];
                        random.NextBytes(bytes);
                        return new Term(
                            [.. Enumerable.Range(0, variables).Select(_ => random.Next(degree + 1))],
                            new BigInteger(bytes) >> (8 - (bits % 8))
                        );
                    }),
            ],
            random.Next(1, 7)
        );
        return drawn.IsZero ? 1 : drawn;
    }

    private static Fraction Value(Expr expression, Fraction[] point) =>
        expression.Fold<Fraction>(
            (node, of) =>
                node switch
                {
                    Number number => number.Value,
                    Variable => point[Array.IndexOf(Symbols, node)],
                    Sum => node.Operands.Select(of).Total(),
                    Product product => node.Operands.Aggregate(product.Coefficient, (all, factor) => all * of(factor)),
                    _ => of(node.Operands[0]).Pow((int)of(node.Operands[1]).Numerator),
                }
        );
}
