namespace Multistage.Algebra;

/// <summary>Proves an inequality from the signs of its gap: the side claimed to be larger, less the other.</summary>
internal static class SignProof
{
    private const double Steps = 200_000_000;

    /// <summary>By the rule of signs on a few forms of the gap, using the conditions only if it must.</summary>
    public static Judgement? ByParts(Expr gap, Relation relation, ConditionSet conditions)
    {
        var proved = new Judgement(Verdict.Proved, "the difference is built from squares and positive parts");
        Func<Expr>[] rewritings = [() => gap, gap.Expand, gap.Factor];
        foreach (Func<Expr> rewrite in rewritings)
        {
            if (Effort.Try(Steps, rewrite) is not { } form)
            {
                continue;
            }

            if (IsAbove(Signs.Of(form), relation))
            {
                return proved.On(conditions.Stated);
            }

            if (Suffice(conditions, form, relation))
            {
                return proved.On(Needed(conditions, form, relation));
            }
        }

        return null;
    }

    /// <summary>Null unless the gap is a rational function of one symbol, and within reach.</summary>
    public static SignChart? Chart(Expr gap) => Effort.Try(Steps, () => SignChart.Of(RationalFunction.Of(gap)));

    /// <summary>Whether the inequality holds at every sign that the gap may have.</summary>
    public static bool IsAbove(SignSet gap, Relation relation) =>
        !gap.HasFlag(SignSet.Negative) && (relation.Admits(0) || !gap.HasFlag(SignSet.Zero));

    /// <summary>No sign at all means that the conditions contradict each other.</summary>
    private static bool Suffice(ConditionSet conditions, Expr gap, Relation relation)
    {
        SignSet signs = Signs.Of(gap, conditions);
        return signs != SignSet.None && IsAbove(signs, relation);
    }

    /// <summary>The stated conditions, and those of the domain without which the sign is unknown.</summary>
    private static List<Condition> Needed(ConditionSet conditions, Expr gap, Relation relation)
    {
        List<Condition> needed =
        [
            .. conditions.Where(condition => !condition.IsDomain || condition.Symbols.All(gap.Has)),
        ];
        foreach (Condition domain in needed.FindAll(condition => condition.IsDomain))
        {
            if (Suffice([.. needed.Where(other => other != domain)], gap, relation))
            {
                needed.Remove(domain);
            }
        }

        return needed;
    }
}
