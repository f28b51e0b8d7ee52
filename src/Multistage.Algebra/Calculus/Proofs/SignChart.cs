namespace Multistage.Algebra;

/// <summary>The signs of a rational function of one symbol on the whole real line, by Sturm's theorem.</summary>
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
        List<Fraction[]> chain = Chain(product),
            zeros = Chain(Coefficients(function.Numerator, x));

        // Cauchy's bound on the roots. Halving goes on until no interval holds two of them.
        Fraction bound = 2 + (Fraction)product.Max(c => (c / product[^1]).Abs()).Floor();
        List<Fraction> points = [bound, -bound];
        var pending = new Stack<(Fraction Low, Fraction High)>([(-bound, bound)]);
        while (pending.TryPop(out (Fraction Low, Fraction High) range))
        {
            if (Changes(chain, range.Low) - Changes(chain, range.High) > 1)
            {
                Fraction middle = (range.Low + range.High) / 2;
                while (SignAt(product, middle) == 0)
                {
                    middle = (middle + range.High) / 2;
                }

                points.Add(middle);
                pending.Push((range.Low, middle));
                pending.Push((middle, range.High));
            }
        }

        SignSet signs = points.Aggregate(
            Changes(zeros, -bound) > Changes(zeros, bound) ? SignSet.Zero : SignSet.None,
            (all, point) => all | Algebra.Signs.From(SignAt(product, point))
        );
        IEnumerable<Fraction> roots = Factoring
            .Of(function.Numerator)
            .Where(part => part.Factor.Degree(x) == 1)
            .Select(part => Coefficients(part.Factor, x))
            .Select(line => -line[0] / line[1]);
        return new(signs, [.. roots.Concat(points).OrderBy(point => point.Bits)]);
    }

    private static Fraction[] Coefficients(Polynomial polynomial, Variable x) =>
        Array.ConvertAll(polynomial.Coefficients(x), c => c.Leading);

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
