using System.Globalization;
using System.Text.RegularExpressions;
using CsCheck;
using Multistage.Derivations;
using Rationals;

namespace Multistage.Tests.Derivations;

/// <summary>
/// Random scripts against <see cref="RandomTerm"/>'s own evaluator. MULTISTAGE_SCRIPTS asks for more of them.
/// </summary>
public partial class ScriptPropertyTests
{
    private const int Points = 6;

    private static readonly int Scripts = int.Parse(
        Environment.GetEnvironmentVariable("MULTISTAGE_SCRIPTS") ?? "400",
        CultureInfo.InvariantCulture
    );

    private static readonly Gen<Rational> Counts = Gen.Int[-2, 4].Select(count => (Rational)count);
    private static readonly Gen<Rational> Reals = Gen.OneOfConst<Rational>(
        0,
        1,
        -1,
        2,
        3,
        new(1, 2),
        new(1, 3),
        new(-3, 2)
    );

    private static readonly Gen<Dictionary<string, Rational>[]> SomePoints = Gen.Select(
        Counts,
        Counts,
        Reals,
        Reals,
        Point
    ).Array[Points];

    private static readonly Gen<RandomTerm> Terms = RandomTerm.OfDepth(2, 3);

    [Fact]
    public void AValueIsWhatTheNaiveEvaluatorFinds() =>
        AssertValuesKept(Terms.Select(term => new Rewrite(term, "", term)));

    [Fact]
    public void NamingASubtermChangesNoValue() =>
        AssertValuesKept(
            from term in Terms
            from outer in OneOf(term.Subterms)
            from inner in OneOf(outer.Subterms)
            let definitions = $"s = {inner}; t = {outer.Replace(inner, RandomTerm.Leaf("s"))}"
            select new Rewrite(term, definitions, term.Replace(outer, RandomTerm.Leaf("t")))
        );

    [Fact]
    public void RenamingABoundVariableChangesNoValue()
    {
        AssertValuesKept(
            from term in Terms
            from binder in OneOf(term.Subterms.Where(Binds).DefaultIfEmpty())
            select new Rewrite(term, "", binder is null ? term : term.Replace(binder, Renamed(binder)))
        );

        static bool Binds(RandomTerm part) => part is { Bound: not null, Head: not "derivative" };

        static RandomTerm Renamed(RandomTerm binder) =>
            new(binder.Head, [binder.Parts[0].Rename(binder.Bound, "u"), .. binder.Parts[1..]], "u");
    }

    [Fact]
    public void PassingAPartAsAnArgumentChangesNoValue() =>
        AssertValuesKept(
            from term in Terms
            from step in OneOf(term.Subterms)
            from argument in OneOf(step.Unbound())
            let definition = $"f(a) = {step.Replace(argument, RandomTerm.Leaf("a"))}"
            select new Rewrite(term, definition, term.Replace(step, new("f", [argument])))
        );

    [Fact]
    public void WrappingAStepInAFunctionOfItsNamesChangesNoValue() =>
        AssertValuesKept(
            from term in Terms
            from step in OneOf(term.Subterms)
            let call = new RandomTerm("f", [.. step.Free.DefaultIfEmpty("x").Select(RandomTerm.Leaf)])
            select new Rewrite(term, $"{call} = {step}", term.Replace(step, call))
        );

    [Fact]
    public void ProvedClaimsHoldAndCounterexamplesFail()
    {
        Dictionary<Verdict, int> tested = new() { [Verdict.Proved] = 0, [Verdict.Refuted] = 0 };
        Gen.Select(Claims(), SomePoints).Holds(2 * Scripts, drawn => Test(drawn.Item1, drawn.Item2));
        Assert.All(tested.Values, count => Assert.InRange(count, Scripts, int.MaxValue));

        void Test(RandomClaim claim, Dictionary<string, Rational>[] points)
        {
            (RandomTerm left, string relation, RandomTerm right) = claim;
            string script = $"check {left} {relation} {right}";
            if (Run(script)?.Entries[0] is not Judged { Judgement: { Verdict: not Verdict.Undecided } judgement })
            {
                return;
            }

            Dictionary<string, Rational> named = Assignment()
                .Matches(judgement.Reason)
                .ToDictionary(
                    match => match.Groups[1].Value,
                    match => Rational.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture)
                );
            bool isProved = judgement.Verdict == Verdict.Proved;
            bool isWhole = left.Free.Concat(right.Free).All(named.ContainsKey);
            foreach (Dictionary<string, Rational> point in points)
            {
                named.ToList().ForEach(pair => point[pair.Key] = pair.Value);
                if (Meets(point, judgement.Conditions) && left.At(point) is { } a && right.At(point) is { } b)
                {
                    bool holds = relation switch
                    {
                        "==" => a == b,
                        "<" => a < b,
                        "<=" => a <= b,
                        _ => a >= b,
                    };
                    Assert.True(
                        holds == isProved,
                        $"{script}\n{judgement.Statement}\nat {string.Join(", ", point)}: {a} and {b}"
                    );
                    tested[judgement.Verdict]++;
                }
                else
                {
                    Assert.False(
                        !isProved && isWhole && IsPlain(left) && IsPlain(right),
                        $"{script}\nis undefined {judgement.Reason}"
                    );
                }
            }
        }
    }

    [Fact]
    public void AClaimHasTheSameVerdictWhenReadFromRightToLeft()
    {
        int refuted = 0;
        var claims =
            from left in RandomTerm.OfDepth(0, 2)
            from right in RandomTerm.OfDepth(0, 1)
            from orEqual in Gen.OneOfConst("", "=")
            select (left, orEqual, right);
        claims.Holds(Scripts / 2, claim =>
        {
            (RandomTerm left, string orEqual, RandomTerm right) = claim;
            Verdict? verdict = Run($"check {left} <{orEqual} {right}")?.Checks[0].Verdict;
            string mirrored = $"check {right} >{orEqual} {left}";
            Assert.True(verdict == Run(mirrored)?.Checks[0].Verdict, $"{mirrored} is not {verdict}");
            refuted += verdict == Verdict.Refuted ? 1 : 0;
        });

        // Most random inequalities are false.
        Assert.InRange(refuted, Scripts / 4, Scripts);
    }

    /// <summary>
    /// Whether the naive evaluator is defined wherever the product is. The others act on a formula, in which a divisor
    /// may have cancelled.
    /// </summary>
    private static bool IsPlain(RandomTerm term) =>
        term.Subterms.All(part => part.Head is not ("limit" or "derivative" or "substitute" or "iterate"));

    private static Gen<RandomClaim> Claims()
    {
        Gen<RandomTerm> terms = RandomTerm.OfDepth(1, 3);
        var simplified = terms.Select(term => new RandomClaim(term, "==", new("simplify", [term])));
        var altered =
            from term in terms
            from part in OneOf(term.Subterms)
            from number in Gen.Int[0, 2]
            select new RandomClaim(term, "==", term.Replace(part, RandomTerm.Leaf(number)));
        var squares = terms.Select(term => new RandomClaim(new("*", [term, term]), ">=", RandomTerm.Leaf(0)));
        var inequalities =
            from left in terms
            from relation in Gen.OneOfConst("<", "<=", ">=")
            from right in RandomTerm.OfDepth(0, 1)
            select new RandomClaim(left, relation, right);
        return Gen.Frequency<RandomClaim>((1, simplified), (1, altered), (1, squares), (2, inequalities));
    }

    /// <summary>
    /// Both as a closed form, within its conditions, and with the point put in by the script, where none may be needed.
    /// </summary>
    private static void AssertValuesKept(Gen<Rewrite> rewrites)
    {
        int defined = 0;
        int compared = 0;
        Gen.Select(rewrites, SomePoints).Holds(Scripts, drawn => Test(drawn.Item1, drawn.Item2));

        // A refusal is no wrong answer, but few are needed.
        Assert.InRange(compared, 0.95 * Math.Max(defined, Scripts), defined);

        void Test(Rewrite rewrite, Dictionary<string, Rational>[] points)
        {
            (RandomTerm term, string definitions, RandomTerm rewritten) = rewrite;
            string script = $"{definitions}; v = {rewritten}";
            var closed = (Worked)Run(script)?.Entries[^1];
            foreach (Dictionary<string, Rational> point in points)
            {
                if (term.At(point) is not { } expected)
                {
                    continue;
                }

                defined++;
                string place = $"\nat {string.Join(", ", point)}";
                if (closed is not null && Meets(point, closed.Conditions) && At(closed.Shown.Value, point) is { } value)
                {
                    Assert.True(expected == value, $"{script}{place}: {value}, not {expected}");
                }

                string inScript = point.Aggregate("v", (inner, pair) =>
                    $"substitute({inner}, {pair.Key}, {pair.Value})"
                );
                var atPoint = (Worked)Run($"{script}; w = {inScript}")?.Entries[^1];
                if (atPoint is { Conditions: [] } && At(atPoint.Shown.Value, point) is { } number)
                {
                    Assert.True(expected == number, $"{script}; {inScript}\nis {number}, not {expected}");
                    compared++;
                }
            }
        }
    }

    private static Derivation Run(string script)
    {
        try
        {
            return Derivation.Run(script);
        }
        catch (Exception error) when (error is InputException or LimitException)
        {
            return null;
        }
    }

    private static Rational? At(Quantity quantity, Dictionary<string, Rational> point) =>
        quantity.Exact is null ? null : At(quantity.Exact, point);

    private static Rational? At(Expr formula, Dictionary<string, Rational> point)
    {
        try
        {
            Expr value = point.Aggregate(formula, (rest, pair) => rest.Substitute(pair.Key, (Fraction)pair.Value));
            return value.Expand().AsFraction is { } number ? (Rational)number : null;
        }
        catch (Exception error) when (error is InputException or LimitException)
        {
            return null;
        }
    }

    private static bool Meets(Dictionary<string, Rational> point, Condition[] conditions) =>
        conditions.All(condition =>
            condition.Extent is null
            && At(condition.Subject, point) is { } value
            && condition.Demand switch
            {
                Demand.Whole => value.Denominator.IsOne,
                Demand.AtLeast => value >= (Rational)condition.Bound,
                Demand.Above => value > (Rational)condition.Bound,
                Demand.AtMost => value <= (Rational)condition.Bound,
                Demand.Below => value < (Rational)condition.Bound,
                _ => value != (Rational)condition.Bound,
            }
        );

    private static Dictionary<string, Rational> Point(Rational n, Rational k, Rational x, Rational y) =>
        new()
        {
            ["n"] = n,
            ["k"] = k,
            ["x"] = x,
            ["y"] = y,
        };

    private static Gen<RandomTerm> OneOf(IEnumerable<RandomTerm> terms) => Gen.OneOfConst([.. terms]);

    [GeneratedRegex(@"\b([nkxy]) = (-?\d+(?:/\d+)?)")]
    private static partial Regex Assignment();

    /// <summary>A term, and another way to write it after some definitions.</summary>
    private sealed record Rewrite(RandomTerm Term, string Definitions, RandomTerm Rewritten);

    private sealed record RandomClaim(RandomTerm Left, string Relation, RandomTerm Right);
}
