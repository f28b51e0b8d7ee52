using System.Globalization;
using System.Numerics;
using CsCheck;
using Multistage.Algebra;

namespace Multistage.Tests.Algebra;

public class PolynomialTests
{
    private static readonly Expr[] Symbols = [.. "abcdef".Select(letter => Expr.Symbol($"{letter}"))];
    private static readonly Expr A = Symbols[0];
    private static readonly Expr B = Symbols[1];
    private static readonly Expr C = Symbols[2];

    [Fact]
    public void ArithmeticAgreesWithValuesAtFractions()
    {
        Gen<Fraction[]> points = Fractions(Gen.Int[-50, 49], Gen.Int[1, 49]).Array[Symbols.Length];
        Gen.Select(Polynomials(3, 5, 3), Polynomials(4, 5, 3), points)
            .Holds(200, drawn =>
            {
                (Polynomial f, Polynomial g, Fraction[] point) = drawn;
                Fraction x = Value(f.ToExpr(), point);
                Fraction y = Value(g.ToExpr(), point);
                Assert.Equal((x * y) - x.Pow(3) + y, Value(((f * g) - f.Pow(3) + g).ToExpr(), point));
                Assert.Equal(x, Value(f.At(B, point[1]).ToExpr(), point));
                Assert.Equal(
                    f,
                    f.Coefficients(B).Select((coefficient, i) => coefficient * Polynomial.Atom(B, i)).Total()
                );
                Assert.Equal(f, f * g / g);
                Assert.True(g.IsConstant || ((f * g) + 1).Over(g) is null);
            });
    }

    [Fact]
    public void TheGcdAgreesWithEuclidAndHoldsThePlantedFactor()
    {
        Gen<Polynomial> planted = Gen.Int[1, 3].SelectMany(variables => Polynomials(variables, 3, 2));
        Gen.Select(planted, Polynomials(2, 3, 2), Polynomials(3, 3, 1))
            .Holds(150, drawn =>
            {
                (Polynomial shared, Polynomial restOfF, Polynomial restOfG) = drawn;
                Polynomial f = shared * restOfF;
                Polynomial g = shared * restOfG;
                Polynomial gcd = Polynomial.Gcd(f, g);
                Assert.NotNull(gcd.Over(shared));
                Assert.Equal(f.IsConstant ? 1 : PolynomialGcd.ByRemainders(f, g), gcd);
            });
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
        Gen<Expr> inOne = Gen.Select(Gen.Int[1, 999], Gen.Int[-9, 8], (a, constant) => (a * A) + constant);
        Gen<Expr> inThree = Gen.Select(inOne, Gen.Int[-3, 2], Gen.Int[0, 1], (line, b, c) => line + (b * B) + (c * C));
        Gen<Polynomial[]> planted = Gen.OneOf(ThreePlanes(inOne), ThreePlanes(inThree));
        Gen.Select(planted, Polynomials(2, 3, 3))
            .Holds(60, drawn =>
            {
                (Polynomial[] planes, Polynomial rest) = drawn;
                Polynomial whole = planes[0].Pow(2) * planes[1] * planes[2] * rest;
                var factors = Factoring.Of(whole);
                Polynomial product = factors.Aggregate((Polynomial)1, (all, part) => all * part.Factor.Pow(part.Power));
                Assert.Subset(factors.Select(part => part.Factor).ToHashSet(), planes.ToHashSet());
                Assert.Equal(whole.Primitive, product);
            });

        static Gen<Polynomial[]> ThreePlanes(Gen<Expr> sums) =>
            sums.Select(sum => RationalFunction.Of(sum).Numerator.Primitive).Array[3];
    }

    [Fact]
    public void EveryFormOfARandomExpressionKeepsItsValue()
    {
        Gen<int> large = Gen.Int[1, int.MaxValue - 1];
        Gen<Fraction[]> points = Fractions(large, large).Array[Symbols.Length];
        Gen.Select(Expressions(depth: 4), points)
            .Holds(200, drawn =>
            {
                (Expr expression, Fraction[] point) = drawn;
                Expr[] forms = [expression.Expand(), expression.Factor(), expression.Simplify()];
                Assert.All(forms, form => Assert.Equal(Value(expression, point), Value(form, point)));
                Assert.All(forms, form => Assert.Equal(forms[0], form.Expand()));
            });
    }

    [Theory]
    [InlineData(1, 300, 3, 200)]
    [InlineData(1, 150, 1500, 150)]
    [InlineData(1, 128, 64, 127)]
    [InlineData(2, 200, 90, 14)]
    [InlineData(3, 300, 30, 5)]
    public void LongProductsAgreeWithTheSchoolbook(int variables, int terms, int bits, int degree)
    {
        Gen<Polynomial> first = Polynomials(variables, terms, degree, bits);
        Gen<Polynomial> second = Polynomials(variables, terms / 2, degree, 2 * bits);
        Gen.Select(first, second)
            .Holds(1, drawn =>
            {
                (Polynomial f, Polynomial g) = drawn;
                Assert.Equal(Schoolbook(f, f), f * f);
                Assert.Equal(Schoolbook(f, g), f * g);
            });

        static Polynomial Schoolbook(Polynomial f, Polynomial g) =>
            new(f.Variables, f.Terms.SelectMany(x => g.Terms.Select(y => Times(x, y))), f.Denominator * g.Denominator);

        static Term Times(Term x, Term y) =>
            new([.. x.Exponents.Zip(y.Exponents, (i, j) => i + j)], x.Coefficient * y.Coefficient);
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
        Expr[] expressions =
        [
            Stages(20),
            Stages(400),
            Symbols.Total().Pow(1000),
            (A + 1).Pow(int.MaxValue),
            A.Pow((Fraction)BigInteger.Pow(10, 30)),
        ];
        foreach (Expr huge in expressions)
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
            BigInteger power = BigInteger.One << bits;
            BigInteger round = BigInteger.Pow(10, bits * 3 / 10);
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
        IEnumerable<Term> expected = Enumerable
            .Range(0, 1_023)
            .Select(i => new Term([i], -full * full * (512 - Math.Abs(511 - i))));
        Assert.Equal(new Polynomial([A], expected), ones * -ones);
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

    private static Gen<Fraction> Fractions(Gen<int> tops, Gen<int> bottoms) =>
        Gen.Select(tops, bottoms, (top, bottom) => Fraction.Of(top, bottom));

    // Never zero.
    private static Gen<Polynomial> Polynomials(int variables, int terms, int degree, int bits = 4)
    {
        Gen<BigInteger> coefficients = Gen
            .Byte.Array[(bits / 8) + 1]
            .Select(bytes => new BigInteger(bytes) >> (8 - (bits % 8)));
        Gen<Term> term = Gen.Select(Gen.Int[0, degree].Array[variables], coefficients, (exponents, coefficient) =>
            new Term(exponents, coefficient)
        );
        return Gen.Select(term.Array[terms], Gen.Int[1, 6], (all, below) =>
                new Polynomial(Symbols[..variables], all, below)
            )
            .Select(drawn => drawn.IsZero ? 1 : drawn);
    }

    private static Gen<Expr> Expressions(int depth)
    {
        if (depth == 0)
        {
            Gen<Expr> numbers = Fractions(Gen.Int[-4, 4], Gen.Int[1, 3]).Select(number => (Expr)number);
            return Gen.Frequency((1, numbers), (2, Gen.OneOfConst(A, B, C)));
        }

        Gen<Expr> part = Expressions(depth - 1);
        return Gen.Frequency(
            (1, Gen.Select(part, part, (x, y) => x * y)),
            (1, Gen.Select(part, Expressions(depth / 2), (x, y) => x / (y + Fraction.Of(5, 7)))),
            (1, part.Select(x => x.Pow(2))),
            (1, Gen.Select(part, part, (x, y) => x - y)),
            (2, Gen.Select(part, part, (x, y) => x + y))
        );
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
