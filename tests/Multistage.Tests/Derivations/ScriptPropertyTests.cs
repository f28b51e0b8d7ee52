using System.Globalization;
using System.Text.RegularExpressions;
using Multistage.Derivations;
using Rationals;

namespace Multistage.Tests.Derivations;

/// <summary>
/// Random scripts against <see cref="RandomTerm"/>'s own evaluator. MULTISTAGE_SCRIPTS asks for more of them.
/// </summary>
public partial class ScriptPropertyTests
{
    private const int Points = 6;

    private static readonly int Scripts = int.TryParse(
        Environment.GetEnvironmentVariable("MULTISTAGE_SCRIPTS"),
        out int many
    )
        ? many
        : 400;

    private static readonly Rational[] Reals = [0, 1, -1, 2, 3, new(1, 2), new(1, 3), new(-3, 2)];

    [Fact]
    public void AValueIsWhatTheNaiveEvaluatorFinds() => AssertValuesKept((term, _) => ("", term));

    [Fact]
    public void NamingASubtermChangesNoValue() =>
        AssertValuesKept(
            (term, random) =>
            {
                RandomTerm outer = Pick(term.Subterms, random),
                    inner = Pick(outer.Subterms, random);
                return (
                    $"s = {inner}; t = {outer.Replace(inner, RandomTerm.Leaf("s"))}",
                    term.Replace(outer, RandomTerm.Leaf("t"))
                );
            }
        );

    [Fact]
    public void RenamingABoundVariableChangesNoValue() =>
        AssertValuesKept(
            (term, random) =>
            {
                RandomTerm binder = Pick(
                    term.Subterms.Where(part => part is { Bound: not null, Head: not "derivative" }).DefaultIfEmpty(),
                    random
                );
                return (
                    "",
                    binder is null
                        ? term
                        : term.Replace(
                            binder,
                            new(binder.Head, [binder.Parts[0].Rename(binder.Bound, "u"), .. binder.Parts[1..]], "u")
                        )
                );
            }
        );

    [Fact]
    public void PassingAPartAsAnArgumentChangesNoValue() =>
        AssertValuesKept(
            (term, random) =>
            {
                RandomTerm step = Pick(term.Subterms, random),
                    argument = Pick(step.Unbound(), random);
                return (
                    $"f(a) = {step.Replace(argument, RandomTerm.Leaf("a"))}",
                    term.Replace(step, new("f", [argument]))
                );
            }
        );

    [Fact]
    public void WrappingAStepInAFunctionOfItsNamesChangesNoValue() =>
        AssertValuesKept(
            (term, random) =>
            {
                RandomTerm step = Pick(term.Subterms, random);
                var call = new RandomTerm("f", [.. step.Free.DefaultIfEmpty("x").Select(RandomTerm.Leaf)]);
                return ($"{call} = {step}", term.Replace(step, call));
            }
        );

    [Fact]
    public void ProvedClaimsHoldAndCounterexamplesFail()
    {
        Dictionary<Verdict, int> tested = new() { [Verdict.Proved] = 0, [Verdict.Refuted] = 0 };
        for (int seed = 0; seed < 2 * Scripts; seed++)
        {
            var random = new Random(seed);
            (RandomTerm left, string relation, RandomTerm right) = RandomClaim(random);
            string script = $"check {left} {relation} {right}";
            if (Run(script)?.Entries[0] is not Judged { Judgement: { Verdict: not Verdict.Undecided } judgement })
            {
                continue;
            }

            Dictionary<string, Rational> named = Assignment()
                .Matches(judgement.Reason)
                .ToDictionary(
                    match => match.Groups[1].Value,
                    match => Rational.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture)
                );
            bool isProved = judgement.Verdict == Verdict.Proved;
            bool isWhole = left.Free.Concat(right.Free).All(named.ContainsKey);
            for (int i = 0; i < Points; i++)
            {
                Dictionary<string, Rational> point = RandomPoint(random);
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

        Assert.All(tested.Values, count => Assert.InRange(count, Scripts, int.MaxValue));
    }

    [Fact]
    public void AClaimHasTheSameVerdictWhenReadFromRightToLeft()
    {
        int refuted = 0;
        for (int seed = 0; seed < Scripts / 2; seed++)
        {
            var random = new Random(seed);
            RandomTerm left = RandomTerm.Random(random, random.Next(3)),
                right = RandomTerm.Random(random, random.Next(2));
            string orEqual = Pick(["", "="], random);
            Verdict? verdict = Run($"check {left} <{orEqual} {right}")?.Checks[0].Verdict;
            string mirrored = $"check {right} >{orEqual} {left}";
            Assert.True(verdict == Run(mirrored)?.Checks[0].Verdict, $"{mirrored} is not {verdict}");
            refuted += verdict == Verdict.Refuted ? 1 : 0;
        }

        // Most random inequalities are false.
        Assert.InRange(refuted, Scripts / 4, Scripts);
    }

    /// <summary>
    /// Whether the naive evaluator is defined wherever the product is. The others act on a formula, in which a divisor
    /// may have cancelled.
    /// </summary>
    private static bool IsPlain(RandomTerm term) =>
        term.Subterms.All(part => part.Head is not ("limit" or "derivative" or "substitute" or "iterate"));

    private static (RandomTerm, string, RandomTerm) RandomClaim(Random random)
    {
        var left = RandomTerm.Random(random, random.Next(1, 4));
        return random.Next(5) switch
        {
            0 => (left, "==", new("simplify", [left])),
            1 => (left, "==", left.Replace(Pick(left.Subterms, random), RandomTerm.Leaf(random.Next(3)))),
            2 => (new("*", [left, left]), ">=", RandomTerm.Leaf(0)),
            _ => (left, Pick(["<", "<=", ">="], random), RandomTerm.Random(random, random.Next(2))),
        };
    }

    /// <summary>
    /// Both as a closed form, within its conditions, and with the point put in by the script, where none may be needed.
    /// </summary>
    private static void AssertValuesKept(Func<RandomTerm, Random, (string Definitions, RandomTerm Term)> rewrite)
    {
        int defined = 0,
            compared = 0;
        for (int seed = 0; seed < Scripts; seed++)
        {
            var random = new Random(seed);
            var term = RandomTerm.Random(random, random.Next(2, 4));
            (string definitions, RandomTerm rewritten) = rewrite(term, random);
            string script = $"{definitions}; v = {rewritten}";
            var closed = (Worked)Run(script)?.Entries[^1];
            for (int i = 0; i < Points; i++)
            {
                Dictionary<string, Rational> point = RandomPoint(random);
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

        // A refusal is no wrong answer, but few are needed.
        Assert.InRange(compared, 0.95 * Math.Max(defined, Scripts), defined);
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

    private static Dictionary<string, Rational> RandomPoint(Random random) =>
        RandomTerm
            .Counts.Select(name => (name, (Rational)random.Next(-2, 5)))
            .Concat(RandomTerm.Reals.Select(name => (name, Pick(Reals, random))))
            .ToDictionary();

    private static T Pick<T>(IEnumerable<T> items, Random random) => items.ElementAt(random.Next(items.Count()));

    [GeneratedRegex(@"\b([nkxy]) = (-?\d+(?:/\d+)?)")]
    private static partial Regex Assignment();
}
