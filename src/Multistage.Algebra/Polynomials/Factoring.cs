using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// Splits off square-free parts, factors that lack a variable, and every linear factor. Other factors may stay
/// together.
/// </summary>
internal static class Factoring
{
    /// <summary>Coprime primitive factors, whose product is the primitive part.</summary>
    public static List<(Polynomial Factor, int Power)> Of(Polynomial polynomial)
    {
        List<(Polynomial Factor, int Power)> found = [];
        Polynomial rest = polynomial.Primitive;
        foreach (Expr x in polynomial.Variables)
        {
            if (PolynomialGcd.LowestPower(rest, x) is > 0 and int power)
            {
                found.Add((Polynomial.Atom(x), power));
                rest /= Polynomial.Atom(x, power);
            }
        }

        foreach (Expr x in rest.Variables.Length > 1 ? rest.Variables : [])
        {
            if (PolynomialGcd.Of(rest.Coefficients(x)) is { IsConstant: false } content)
            {
                return [.. found, .. Of(content), .. Of(rest / content)];
            }
        }

        if (!rest.IsConstant)
        {
            found.AddRange(
                SquareFree(rest).SelectMany(part => SplitLinear(part.Factor).Select(factor => (factor, part.Power)))
            );
        }

        return found;
    }

    /// <summary>The factors of the numerator, and with negative powers those of the denominator.</summary>
    public static List<(Polynomial Factor, int Power)> Of(RationalFunction function) =>
        [.. Of(function.Numerator), .. Of(function.Denominator).Select(part => (part.Factor, -part.Power))];

    /// <summary>
    /// A number times powers of sums with whole coefficients. A minus sign goes into a difference if it can: p*(1 - p).
    /// </summary>
    public static Expr Write(Fraction content, List<(Polynomial Factor, int Power)> factors)
    {
        int flipped =
            content.Sign > 0
                ? -1
                : factors.FindIndex(part =>
                    part.Power % 2 != 0 && Array.Exists(part.Factor.Terms, term => term.Coefficient.Sign < 0)
                );
        return Product.Of([
            flipped < 0 ? content : -content,
            .. factors.Select((part, i) => (i == flipped ? -part.Factor : part.Factor).ToExpr().Pow(part.Power)),
        ]);
    }

    // Yun's algorithm (1976). Every factor holds the first variable, since the contents are gone.
    private static IEnumerable<(Polynomial Factor, int Power)> SquareFree(Polynomial rest)
    {
        Expr x = rest.Variables[0];
        Polynomial slope = rest.Derivative(x);
        for (int power = 0; !rest.IsConstant; power++)
        {
            Polynomial part = Polynomial.Gcd(rest, slope);
            rest /= part;
            slope = (slope / part) - rest.Derivative(x);
            if (power > 0 && !part.IsConstant)
            {
                yield return (part, power);
            }
        }
    }

    // A linear factor is the tangent plane at each of its simple zeros, so the rational roots along one line find them
    // all.
    private static IEnumerable<Polynomial> SplitLinear(Polynomial whole)
    {
        Expr[] variables = whole.Variables;
        Polynomial rest = whole;
        if (whole.Degrees.Min() > 1)
        {
            (Fraction[] point, Polynomial line) = SquareFreeLine(whole);
            foreach (Fraction root in RationalRoots.Of(line))
            {
                point[0] = root;
                Polynomial plane = Polynomial
                    .Total([
                        .. variables.Select(
                            (x, i) =>
                                Restrict(whole.Derivative(x), variables, point, 0)
                                * (Polynomial.Atom(x) - Polynomial.From(point[i]))
                        ),
                    ])
                    .Primitive;
                if (rest.Over(plane) is { } quotient)
                {
                    rest = quotient;
                    yield return plane;
                }
            }
        }

        if (!rest.IsConstant)
        {
            yield return rest;
        }
    }

    private static (Fraction[] Point, Polynomial Line) SquareFreeLine(Polynomial whole)
    {
        Expr x = whole.Variables[0];
        var random = new Random(0);
        for (int range = whole.Variables.Length; ; range += range / 2)
        {
            Fraction[] point = Array.ConvertAll(whole.Variables, _ => (Fraction)(BigInteger)random.Next(range + 1));
            Polynomial line = Restrict(whole, whole.Variables, point, 1);
            if (
                whole.Variables.Length == 1
                || (line.Degree(x) == whole.Degree(x) && Polynomial.Gcd(line, line.Derivative(x)).IsConstant)
            )
            {
                return (point, line.Primitive);
            }
        }
    }

    private static Polynomial Restrict(Polynomial polynomial, Expr[] variables, Fraction[] point, int free) =>
        Enumerable
            .Range(free, variables.Length - free)
            .Aggregate(polynomial, (rest, i) => rest.At(variables[i], point[i]));
}
