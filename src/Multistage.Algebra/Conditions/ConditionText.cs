namespace Multistage.Algebra;

/// <summary>Words conditions as a person would: "whole n &gt;= 4 and -1 &lt; x &lt; 1".</summary>
/// <param name="Formula">Writes a subject or a bound.</param>
/// <param name="Mark">Sets a relation off from the words around it.</param>
/// <param name="AtLeast">The sign for "at least".</param>
/// <param name="AtMost">The sign for "at most".</param>
/// <param name="Unequal">The sign for "is not".</param>
internal sealed record ConditionText(
    Func<Expr, string> Formula,
    Func<string, string> Mark,
    string AtLeast,
    string AtMost,
    string Unequal
)
{
    public static ConditionText Plain { get; } =
        new(formula => Definition.ForPrinting(formula).ToString(), relation => relation, ">=", "<=", "!=");

    /// <summary>Words, with the mathematics between dollar signs.</summary>
    public static ConditionText Latex { get; } =
        new(formula => Definition.ForPrinting(formula).ToLatex(), relation => $"${relation}$", @"\ge", @"\le", @"\ne");

    /// <summary>Empty if there are none.</summary>
    public string Of(IEnumerable<Condition> conditions)
    {
        IEnumerable<Topic> topics = conditions.GroupBy(
            condition => (condition.Subject, condition.Extent),
            (key, alike) => new Topic(key.Subject, key.Extent, [.. alike])
        );
        string[] clauses = [.. topics.GroupBy(ClauseKey).SelectMany(SharedClauses)];
        return clauses.Length < 2 ? string.Concat(clauses) : $"{string.Join(", ", clauses[..^1])} and {clauses[^1]}";
    }

    /// <summary>
    /// Symbols with the same conditions share a clause: "whole a, b &gt;= 1". Anything else has its own.
    /// </summary>
    private static object ClauseKey(Topic topic)
    {
        if (topic.Subject is not Variable)
        {
            return topic;
        }

        IEnumerable<string> demands = topic.Conditions.Select(condition =>
            $"{condition.Demand} {condition.Bound} {condition.Extent}"
        );
        return string.Join(' ', demands.Order());
    }

    private IEnumerable<string> SharedClauses(IEnumerable<Topic> alike)
    {
        Topic first = alike.First();
        Expr[] subjects = [.. alike.Select(topic => topic.Subject)];
        return Clauses(subjects, first.Conditions).Select(clause => $"{clause} {first.Extent}".TrimEnd());
    }

    private IEnumerable<string> Clauses(Expr[] subjects, Condition[] conditions)
    {
        string subject = string.Join(", ", subjects.Select(Formula));
        bool whole = conditions.Any(condition => condition.Demand == Demand.Whole);
        Condition? low = conditions.Where(condition => condition.IsLowerBound).MaxBy(condition => condition.Bound);
        Condition? high = conditions.Where(condition => condition.IsUpperBound).MinBy(condition => condition.Bound);
        if (low is not null && high is not null)
        {
            string lowSign = low.IsStrict ? "<" : AtMost;
            string range = Mark($"{Formula(low.Bound)} {lowSign} {subject} {Sign(high)} {Formula(high.Bound)}");
            yield return whole ? $"whole {Mark(subject)} with {range}" : range;
        }
        else if ((low ?? high) is { } bound)
        {
            yield return whole ? "whole " + Mark($"{subject} {Sign(bound)} {Formula(bound.Bound)}") : Compared(bound);
        }
        else if (whole)
        {
            yield return $"whole {Mark(subject)}";
        }

        foreach (Condition exception in conditions.Where(condition => condition.Demand == Demand.Unequal))
        {
            yield return Compared(exception);
        }

        // What the subject subtracts goes to the other side: a < m, not a - m < 0.
        string Compared(Condition condition)
        {
            Expr moved = -Sum.Of(Sum.TermsOf(condition.Subject).Where(term => Product.CoefficientOf(term).Sign < 0));
            string left = moved.IsZero ? subject : Formula(condition.Subject + moved);
            return Mark($"{left} {Sign(condition)} {Formula(moved + condition.Bound)}");
        }
    }

    private string Sign(Condition condition) =>
        condition.Demand switch
        {
            Demand.AtLeast => AtLeast,
            Demand.Above => ">",
            Demand.AtMost => AtMost,
            Demand.Below => "<",
            _ => Unequal,
        };

    /// <summary>All the conditions on one subject over one extent.</summary>
    private sealed record Topic(Expr Subject, string? Extent, Condition[] Conditions);
}
