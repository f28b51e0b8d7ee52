using System.Numerics;

namespace Multistage.Algebra;

internal sealed partial class Polynomial
{
    public static Polynomial operator +(Polynomial left, Polynomial right) => Total([left, right]);

    public static Polynomial operator -(Polynomial value) => new(value.Variables, value.Terms, -value.Denominator);

    public static Polynomial operator -(Polynomial left, Polynomial right) => left + -right;

    public static Polynomial operator *(Polynomial left, Polynomial right)
    {
        if (left.IsOne || right.IsOne || left.IsZero || right.IsZero)
        {
            return left.IsOne || right.IsZero ? right : left;
        }

        if (left.IsConstant || right.IsConstant)
        {
            return left.IsConstant ? right.Times(left.Terms[0].Coefficient, left.Denominator) : right * left;
        }

        Expr[] variables = Union([left, right]);
        int[] degrees = Array.ConvertAll(variables, variable => left.Degree(variable) + right.Degree(variable));
        double pairs = (double)left.Terms.Length * right.Terms.Length,
            box = degrees.Aggregate(1.0, (size, degree) => size * (degree + 1));
        double count = Math.Min(
            Math.Min(pairs, box),
            Bulk.Monomials(variables.Length, left.TotalDegree + right.TotalDegree)
        );
        new Bulk(
            degrees.Max(),
            count,
            left.Bits + right.Bits,
            left.Denominator.GetBitLength() + right.Denominator.GetBitLength()
        ).Require();

        Term[] a = left.TermsIn(variables),
            b = ReferenceEquals(left, right) ? a : right.TermsIn(variables);
        double schoolbook = pairs * (Effort.OfProduct(left.Bits, right.Bits) + variables.Length);
        var dense = new DenseProduct(left, right, degrees);
        Effort.Charge(Math.Min(schoolbook, dense.Steps));
        IEnumerable<Term> terms =
            dense.Steps < schoolbook
                ? dense.Multiply(a, b)
                : a.SelectMany(x =>
                    b.Select(y => new Term(Shift(x.Exponents, y.Exponents, 1), x.Coefficient * y.Coefficient))
                );
        return new(variables, terms, left.Denominator * right.Denominator);
    }

    /// <summary>The quotient, where <paramref name="right"/> is known to divide <paramref name="left"/>.</summary>
    public static Polynomial operator /(Polynomial left, Polynomial right) =>
        left.Over(right) ?? throw new InputException($"({left})/({right}) is not a polynomial");

    public static Polynomial Total(Polynomial[] parts)
    {
        Expr[] variables = Union(parts);
        BigInteger denominator = parts.Aggregate(BigInteger.One, (all, part) => Integers.Lcm(all, part.Denominator));
        return new(
            variables,
            parts.SelectMany(part =>
            {
                BigInteger scale = Integers.ExactQuotient(denominator, part.Denominator);
                Effort.Charge(
                    part.Terms.Length * (Effort.OfProduct(part.Bits, scale.GetBitLength()) + variables.Length)
                );
                return part.TermsIn(variables)
                    .Select(term => scale.IsOne ? term : term with { Coefficient = term.Coefficient * scale });
            }),
            denominator
        );
    }

    public Polynomial Pow(int exponent)
    {
        if (exponent <= 1)
        {
            return exponent < 0 ? 1 / Pow(-exponent)
                : exponent == 0 ? 1
                : this;
        }

        double norm = BigInteger.Log(
            Terms.Aggregate(BigInteger.Zero, (total, term) => total + BigInteger.Abs(term.Coefficient)),
            2
        );
        new Bulk(TotalDegree, Terms.Length, Math.Max(norm, 0), BigInteger.Log(Denominator, 2))
            .Pow(exponent, Variables.Length)
            .Require();

        // In several variables a square has so many pairs of terms that multiplying by the base, again and again, is
        // cheaper.
        if (Variables.Length > 1 && Terms.Length > 2)
        {
            return Enumerable.Repeat(this, exponent).Aggregate((power, factor) => power * factor);
        }

        Polynomial half = Pow(exponent / 2);
        return exponent % 2 == 0 ? half * half : half * half * this;
    }

    /// <summary>The exact quotient, or null if there is a remainder.</summary>
    public Polynomial? Over(Polynomial divisor)
    {
        if (divisor.IsConstant || IsZero)
        {
            return divisor.IsZero ? throw InputException.DivisionByZero()
                : divisor.IsConstant ? this * From(1 / divisor.Leading)
                : this;
        }

        if (Array.Exists(divisor.Variables, variable => divisor.Degree(variable) > Degree(variable)))
        {
            return null;
        }

        // By Gauss's lemma the quotient by a primitive divisor has whole coefficients, so a fraction ends the attempt.
        Term[] by = divisor.Primitive.TermsIn(Variables);
        int[] room = Array.ConvertAll(Variables, variable => Degree(variable) - divisor.Degree(variable));
        var rest = new SortedDictionary<int[], BigInteger>(
            Terms.ToDictionary(term => term.Exponents, term => term.Coefficient),
            ExponentOrder.Instance
        );
        List<Term> quotient = [];
        while (rest.Count > 0)
        {
            (int[] highest, BigInteger leading) = rest.First();
            Effort.Charge(by.Length * (Effort.OfProduct(leading.GetBitLength(), divisor.Bits) + (2 * Effort.PerTerm)));
            int[] exponents = Shift(highest, by[0].Exponents, -1);
            BigInteger coefficient = BigInteger.DivRem(leading, by[0].Coefficient, out BigInteger remainder);
            if (!remainder.IsZero || exponents.Where((exponent, i) => exponent < 0 || exponent > room[i]).Any())
            {
                return null;
            }

            quotient.Add(new Term(exponents, coefficient));
            foreach (Term term in by)
            {
                int[] place = Shift(exponents, term.Exponents, 1);
                if ((rest[place] = rest.GetValueOrDefault(place) - (coefficient * term.Coefficient)).IsZero)
                {
                    rest.Remove(place);
                }
            }
        }

        return new Polynomial(Variables, quotient, Denominator) * From(1 / divisor.Content);
    }

    /// <summary>The greatest common divisor, as a <see cref="Primitive"/> polynomial.</summary>
    public static Polynomial Gcd(Polynomial a, Polynomial b) => PolynomialGcd.Of(a, b);

    private bool IsOne => IsConstant && Denominator.IsOne && Terms is [{ Coefficient.IsOne: true }];

    private int TotalDegree =>
        IsConstant ? 0
        : Variables.Length == 1 ? Degrees[0]
        : Terms.Max(term => term.Exponents.Sum());

    private static Expr[] Union(Polynomial[] parts)
    {
        Expr[] variables = [.. parts.SelectMany(part => part.Variables).Distinct()];
        Array.Sort(variables, TermOrder.Compare);
        return variables;
    }

    private static int[] Shift(int[] exponents, int[] by, int sign)
    {
        int[] shifted = new int[exponents.Length];
        for (int i = 0; i < shifted.Length; i++)
        {
            shifted[i] = exponents[i] + (sign * by[i]);
        }

        return shifted;
    }

    // A factor of 1 or -1 moves to the denominator, so the coefficients are shared and not copied.
    private Polynomial Times(BigInteger top, BigInteger bottom)
    {
        new Bulk(
            0,
            Terms.Length,
            Bits + top.GetBitLength(),
            Denominator.GetBitLength() + bottom.GetBitLength()
        ).Require();
        Effort.Charge(Terms.Length * Effort.OfProduct(Bits, top.GetBitLength()));
        return BigInteger.Abs(top).IsOne
            ? new(Variables, Terms, Denominator * bottom * top)
            : new(
                Variables,
                Array.ConvertAll(Terms, term => term with { Coefficient = term.Coefficient * top }),
                Denominator * bottom
            );
    }

    // The terms over a sorted list of variables that includes this polynomial's.
    private Term[] TermsIn(Expr[] variables)
    {
        if (variables.Length == Variables.Length)
        {
            return Terms;
        }

        int[] places = Array.ConvertAll(variables, variable => Array.IndexOf(Variables, variable));
        return Array.ConvertAll(Terms, term =>
            term with
            {
                Exponents = Array.ConvertAll(places, i => i < 0 ? 0 : term.Exponents[i]),
            }
        );
    }
}
