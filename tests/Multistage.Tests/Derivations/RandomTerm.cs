using System.Collections.Immutable;
using System.Globalization;
using Rationals;

namespace Multistage.Tests.Derivations;

/// <summary>
/// A random formula of the script language, with an evaluator that shares nothing with the product: it adds terms up,
/// takes steps one by one, and differentiates with dual numbers. Few names are used, so that they often hide one
/// another.
/// </summary>
/// <param name="Head">An operator, a function, a name or a number.</param>
/// <param name="Parts">Its operands. A bound name is bound in the first.</param>
/// <param name="Bound">The name that it binds, if any.</param>
internal sealed record RandomTerm(string Head, RandomTerm[] Parts, string Bound = null)
{
    public static readonly string[] Counts = ["n", "k"],
        Reals = ["x", "y"];

    public static RandomTerm Leaf(object head) => new($"{head}", []);

    public static RandomTerm Random(Random random, int depth, bool smooth = false)
    {
        RandomTerm Next() => Random(random, depth - 1, smooth);
        RandomTerm Count() =>
            random.Next(4) switch
            {
                0 => Leaf(random.Next(0, 4)),
                1 => new("-", [Leaf(Pick(Counts)), Leaf(random.Next(1, 3))]),
                _ => Leaf(Pick(Counts)),
            };
        string Pick(string[] names) => names[random.Next(names.Length)];

        // Dual numbers give one derivative, so none lies inside another.
        return (depth <= 0 ? -random.Next(1, 5) : random.Next(smooth ? 15 : 17)) switch
        {
            -1 => Leaf(random.Next(1, 4)),
            -2 => Count(),
            < 0 => Leaf(Pick(Reals)),
            0 => new("+", [Next(), Next()]),
            1 => new("-", [Next(), Next()]),
            2 or 3 => new("*", [Next(), Next()]),
            4 => new("/", [Next(), Next()]),
            5 => new("^", [Random(random, 0), Count()]),
            6 => new("binomial", [Count(), Count()]),
            7 or 8 or 9 => new("sum", [Next(), Count(), Count()], Pick(Counts)),
            10 => new("iterate", [Next(), Random(random, 0), Count()], Pick(Reals)),
            11 => new("substitute", [Next(), Next()], Pick(Reals)),
            12 => new("substitute", [Next(), Count()], Pick(Counts)),
            13 => new("simplify", [Next()]),
            14 => new(Pick(["root", "chance"]), [Next()]),
            15 => new("limit", [Random(random, depth - 1, smooth: true), Random(random, 0)], Pick(Reals)),
            _ => new("derivative", [Random(random, depth - 1, smooth: true)], Pick(Reals)),
        };
    }

    public IEnumerable<RandomTerm> Subterms => Parts.SelectMany(part => part.Subterms).Prepend(this);

    public IEnumerable<string> Free =>
        (Parts.Length, Head) switch
        {
            (0, _) => char.IsLetter(Head[0]) ? [Head] : [],
            (_, "derivative") => Parts[0].Free.Append(Bound).Distinct(),
            _ => Parts.SelectMany((part, i) => part.Free.Where(name => i > 0 || name != Bound)).Distinct(),
        };

    public RandomTerm Replace(RandomTerm old, RandomTerm replacement) =>
        ReferenceEquals(this, old)
            ? replacement
            : this with
            {
                Parts = [.. Parts.Select(part => part.Replace(old, replacement))],
            };

    /// <summary>The subterms whose names mean the same as they do outside this one.</summary>
    public IEnumerable<RandomTerm> Unbound() =>
        Parts
            .SelectMany((part, i) => part.Unbound().Where(inner => i > 0 || !inner.Free.Contains(Bound)))
            .Prepend(this);

    /// <summary>With a name that is used nowhere else in place of a free one.</summary>
    public RandomTerm Rename(string from, string to)
    {
        if (Parts.Length == 0)
        {
            return Head == from ? Leaf(to) : this;
        }

        bool hides = Bound == from && Head != "derivative";
        RandomTerm[] parts = [.. Parts.Select((part, i) => i == 0 && hides ? part : part.Rename(from, to))];
        return new(Head, parts, Bound == from && !hides ? to : Bound);
    }

    public override string ToString() =>
        Head switch
        {
            _ when Parts.Length == 0 => Head,
            "+" or "-" or "*" or "/" or "^" => $"({Parts[0]} {Head} {Parts[1]})",
            "root" => $"(sqrt({Parts[0]})^2)",
            "chance" => $"mean(source({Parts[0]}))",
            _ =>
                $"{Head}({string.Join(", ", Parts.Skip(1).Select(part => $"{part}").Prepend(Bound).OfType<string>().Prepend($"{Parts[0]}"))})",
        };

    /// <summary>Null where it is undefined, or its numbers grow too long to follow.</summary>
    public Rational? At(IReadOnlyDictionary<string, Rational> point)
    {
        try
        {
            return Evaluate(point.ToImmutableDictionary(pair => pair.Key, pair => new Dual(pair.Value, 0))).Value;
        }
        catch (ArithmeticException)
        {
            return null;
        }
    }

    private static Dual Require(bool holds, Dual value) => holds ? value : throw new ArithmeticException();

    private Dual Evaluate(ImmutableDictionary<string, Dual> names)
    {
        Dual Part(int i) => Parts[i].Evaluate(names);
        Dual Body(Dual value) => Parts[0].Evaluate(names.SetItem(Bound, value));
        int Whole(int i) =>
            (int)Require(Part(i).Value.Denominator.IsOne && Rational.Abs(Part(i).Value) < 100, Part(i)).Value;
        IEnumerable<int> Range(int first, int last) => Enumerable.Range(first, Math.Max(0, last - first + 1));
        Dual zero = new(0, 0),
            one = new(1, 0);
        return Head switch
        {
            _ when Parts.Length == 0 => char.IsLetter(Head[0])
                ? names[Head]
                : new(Rational.Parse(Head, CultureInfo.InvariantCulture), 0),
            "+" => Part(0) + Part(1),
            "-" => Part(0) + (new Dual(-1, 0) * Part(1)),
            "*" => Part(0) * Part(1),
            "/" => Part(0) * Part(1).Reciprocal,
            "^" => Range(1, Math.Abs(Whole(1)))
                .Aggregate(one, (all, _) => all * (Whole(1) < 0 ? Part(0).Reciprocal : Part(0))),
            "binomial" => Range(1, Whole(1))
                .Aggregate(Whole(1) < 0 ? zero : one, (all, i) =>
                    all * (Part(0) + new Dual(1 - i, 0)) * new Dual(i, 0).Reciprocal
                ),
            "sum" => Range(Whole(1), Whole(2)).Aggregate(zero, (all, i) => all + Body(new(i, 0))),
            "iterate" => Range(1, Whole(2)).Aggregate(Require(Whole(2) >= 0, Part(1)), (value, _) => Body(value)),

            // Each of these formulas is continuous where it is defined.
            "substitute" or "limit" => Body(Part(1)),
            "simplify" => Part(0),
            "root" => Require(Part(0).Value >= 0, Part(0)),
            "chance" => Require(Part(0).Value >= 0 && Part(0).Value <= 1, Part(0)),
            _ => new(Body(new(names[Bound].Value, 1)).Slope, 0),
        };
    }

    /// <summary>A value and its derivative.</summary>
    private readonly record struct Dual(Rational Value, Rational Slope)
    {
        private const int LongestBits = 2000;

        public Dual Reciprocal =>
            Value.IsZero ? throw new DivideByZeroException() : Of(1 / Value, -Slope / Value / Value);

        public static Dual operator +(Dual a, Dual b) => Of(a.Value + b.Value, a.Slope + b.Slope);

        public static Dual operator *(Dual a, Dual b) =>
            Of(a.Value * b.Value, (a.Value * b.Slope) + (a.Slope * b.Value));

        private static Dual Of(Rational value, Rational slope) =>
            value.Numerator.GetBitLength() + value.Denominator.GetBitLength() > LongestBits
                ? throw new OverflowException()
                : new(value.CanonicalForm, slope.CanonicalForm);
    }
}
