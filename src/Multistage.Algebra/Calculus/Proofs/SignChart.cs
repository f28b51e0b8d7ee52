namespace Multistage.Algebra;

/// <summary>The signs of a rational function of one symbol on the whole real line, by Sturm's theorem.</summary>
/// <remarks>
/// The function has the sign of numerator * denominator. Between two points, that product has as many distinct roots as
/// its Sturm chain loses changes of sign. So halving separates the roots, and a point between each two finds every
/// sign.
/// </remarks>
/// <param name="Signs">Every sign that the function takes.</param>
/// <param name="Points">A point in each stretch between its zeros and poles, and its rational zeros.</param>
internal sealed record SignChart(SignSet Signs, Fraction[] Points)
{
    /// <summary>Null unless the function has exactly one variable, which is a symbol.</summary>
    public static SignChart? Of(RationalFunction function)
    {
        if (function.Variables.ToArray() is not [Variable x])
        {
            return null;
        }

        Fraction[] product = Coefficients(function.Numerator * function.Denominator, x);
        List<Fraction[]> productChain = Chain(product);
        List<Fraction[]> numeratorChain = Chain(Coefficients(function.Numerator, x));

        // Cauchy's bound on the roots.
        Fraction bound = 2 + (Fraction)product.Max(c => (c / product[^1]).Abs()).Floor();
        List<Fraction> points = SeparateRoots(product, productChain, bound);
        SignSet signs = CountRoots(numeratorChain, -bound, bound) > 0 ? SignSet.Zero : SignSet.None;
        foreach (Fraction point in points)
        {
            signs |= Algebra.Signs.From(SignAt(product, point));
        }

        return new(signs, [.. RationalZeros(function.Numerator, x).Concat(points).OrderBy(point => point.Bits)]);
    }

    /// <summary>Halves the range from -bound to bound until no interval holds two roots. No point is a root.</summary>
    private static List<Fraction> SeparateRoots(Fraction[] polynomial, List<Fraction[]> chain, Fraction bound)
    {
        List<Fraction> points = [bound, -bound];
        var pending = new Stack<(Fraction Low, Fraction High)>([(-bound, bound)]);
        while (pending.TryPop(out (Fraction Low, Fraction High) range))
        {
            if (CountRoots(chain, range.Low, range.High) > 1)
            {
                Fraction middle = (range.Low + range.High) / 2;
                while (SignAt(polynomial, middle) == 0)
                {
                    middle = (middle + range.High) / 2;
                }

                points.Add(middle);
                pending.Push((range.Low, middle));
                pending.Push((middle, range.High));
            }
        }

        return points;
    }

    private static int CountRoots(List<Fraction[]> chain, Fraction low, Fraction high) =>
        Changes(chain, low) - Changes(chain, high);

    /// <summary>Each factor c_0 + c_1 x has the zero -c_0/c_1.</summary>
    private static IEnumerable<Fraction> RationalZeros(Polynomial polynomial, Variable x) =>
        Factoring
            .Of(polynomial)
            .Where(part => part.Factor.Degree(x) == 1)
            .Select(part => Coefficients(part.Factor, x))
            .Select(c => -c[0] / c[1]);

    private static Fraction[] Coefficients(Polynomial polynomial, Variable x) =>
        Array.ConvertAll(polynomial.Coefficients(x), c => c.Leading);

    /// <summary>The polynomial, its derivative, then the negated remainder of each member by the next.</summary>
    private static List<Fraction[]> Chain(Fraction[] polynomial)
    {
        List<Fraction[]> chain = [polynomial];
        Fraction[] derivative = [.. polynomial.Select((c, i) => c * i).Skip(1)];
        for (Fraction[] next = derivative; next.Length > 0; next = NegatedRemainder(chain[^2], chain[^1]))
        {
            Fraction scale = next[^1].Abs();
            chain.Add(Array.ConvertAll(next, c => c / scale));
        }

        return chain;
    }

    private static Fraction[] NegatedRemainder(Fraction[] dividend, Fraction[] divisor)
    {
        Fraction[] rest = Array.ConvertAll(dividend, c => -c);
        for (int shift = rest.Length - divisor.Length; shift >= 0; shift--)
        {
            Fraction quotient = rest[shift + divisor.Length - 1] / divisor[^1];
            for (int i = 0; i < divisor.Length; i++)
            {
                Effort.Charge(Functions.StepsPerNode + Effort.OfProduct(quotient.Bits, divisor[i].Bits));
                rest[shift + i] -= quotient * divisor[i];
            }
        }

        return rest[..(Array.FindLastIndex(rest, c => !c.IsZero) + 1)];
    }

    private static int Changes(List<Fraction[]> chain, Fraction point)
    {
        int[] signs = [.. chain.Select(member => SignAt(member, point)).Where(sign => sign != 0)];
        return signs.Zip(signs.Skip(1)).Count(pair => pair.First != pair.Second);
    }

    private static int SignAt(Fraction[] polynomial, Fraction point)
    {
        Fraction value = 0;
        for (int i = polynomial.Length - 1; i >= 0; i--)
        {
            Effort.Charge(Functions.StepsPerNode + Effort.OfProduct(value.Bits, polynomial[i].Bits + point.Bits));
            value = (value * point) + polynomial[i];
        }

        return value.Sign;
    }
}
