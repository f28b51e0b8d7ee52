using System.Collections.Immutable;
using System.Globalization;
using CsCheck;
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
    public static readonly string[] Counts = ["n", "k"];
    public static readonly string[] Reals = ["x", "y"];

    public static RandomTerm Leaf(object head) => new($"{head}", []);

    /// <summary>Terms whose depth is drawn from this range.</summary>
    public static Gen<RandomTerm> OfDepth(int least, int most) =>
        Gen.OneOf<RandomTerm>([
            .. Enumerable.Range(least, most - least + 1).Select(depth => Terms(depth, smooth: false)),
        ]);

    private static Gen<RandomTerm> Count =>
        Gen.Frequency<RandomTerm>(
            (1, Numbers(0, 3)),
            (1, Nodes("-", [Names(Counts), Numbers(1, 2)])),
            (2, Names(Counts))
        );

    private static Gen<RandomTerm> Shallow =>
        Gen.Frequency<RandomTerm>((1, Numbers(1, 3)), (1, Count), (2, Names(Reals)));

    private static Gen<RandomTerm> Numbers(int least, int most) => Gen.Int[least, most].Select(number => Leaf(number));

    private static Gen<RandomTerm> Names(string[] names) => Gen.OneOfConst(names).Select(name => Leaf(name));

    private static Gen<RandomTerm> Nodes(string head, Gen<RandomTerm>[] parts, string[] binds = null)
    {
        Gen<RandomTerm[]> operands = parts[0].Array[1];
        foreach (Gen<RandomTerm> part in parts.Skip(1))
        {
            operands = operands.Select(part, (earlier, next) => earlier.Append(next).ToArray());
        }

        return operands.Select(Gen.OneOfConst(binds ?? [null]), (drawn, bound) => new RandomTerm(head, drawn, bound));
    }

    /// <summary>
    /// Dual numbers give one derivative, so what lies inside one is smooth: it has no limit or derivative.
    /// </summary>
    private static Gen<RandomTerm> Terms(int depth, bool smooth)
    {
        if (depth == 0)
        {
            return Shallow;
        }

        Gen<RandomTerm> next = Terms(depth - 1, smooth);
        List<(int, IGen<RandomTerm>)> kinds =
        [
            (2, Nodes("+", [next, next])),
            (2, Nodes("-", [next, next])),
            (4, Nodes("*", [next, next])),
            (2, Nodes("/", [next, next])),
            (2, Nodes("^", [Shallow, Count])),
            (2, Nodes("binomial", [Count, Count])),
            (6, Nodes("sum", [next, Count, Count], binds: Counts)),
            (2, Nodes("iterate", [next, Shallow, Count], binds: Reals)),
            (2, Nodes("substitute", [next, next], binds: Reals)),
            (2, Nodes("substitute", [next, Count], binds: Counts)),
            (2, Nodes("simplify", [next])),
            (1, Nodes("root", [next])),
            (1, Nodes("chance", [next])),
        ];
        if (!smooth)
        {
            Gen<RandomTerm> inner = Terms(depth - 1, smooth: true);
            kinds.Add((2, Nodes("limit", [inner, Shallow], binds: Reals)));
            kinds.Add((2, Nodes("derivative", [inner], binds: Reals)));
        }

        return Gen.Frequency([.. kinds]);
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
            _ when Bound is null => $"{Head}({string.Join(", ", Parts.AsEnumerable())})",
            _ =>
                $"{Head}({string.Join(", ", Parts.Skip(1).Select(part => $"{part}").Prepend($"{Parts[0]}, {Bound}"))})",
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
        Dual zero = new(0, 0);
        Dual one = new(1, 0);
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
