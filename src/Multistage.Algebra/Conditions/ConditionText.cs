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
        // Symbols with the same conditions share a clause: "whole a, b >= 1".
        IEnumerable<Condition[][]> groups = conditions
            .GroupBy(condition => (condition.Subject, condition.Extent), (_, alike) => alike.ToArray())
            .GroupBy(
                alike => alike[0].Subject is Variable ? Demands(alike) : (object)alike,
                (_, group) => group.ToArray()
            );
        string[] clauses =
        [
            .. groups.SelectMany(group =>
                Clauses([.. group.Select(alike => alike[0].Subject)], group[0])
                    .Select(clause => $"{clause} {group[0][0].Extent}".TrimEnd())
            ),
        ];
        return clauses.Length < 2 ? string.Concat(clauses) : $"{string.Join(", ", clauses[..^1])} and {clauses[^1]}";

        static string Demands(Condition[] alike) =>
            string.Join(
                ' ',
                alike.Select(condition => $"{condition.Demand} {condition.Bound} {condition.Extent}").Order()
            );
    }

    private IEnumerable<string> Clauses(Expr[] subjects, Condition[] conditions)
    {
        string subject = string.Join(", ", subjects.Select(Formula));
        bool whole = conditions.Any(condition => condition.Demand == Demand.Whole);
        Condition? low = conditions.Where(condition => condition.IsLowerBound).MaxBy(condition => condition.Bound);
        Condition? high = conditions.Where(condition => condition.IsUpperBound).MinBy(condition => condition.Bound);
        if (low is not null && high is not null)
        {
            string range = Mark(
                $"{Formula(low.Bound)} {(low.IsStrict ? "<" : AtMost)} {subject} {Sign(high)} {Formula(high.Bound)}"
            );
            yield return whole ? $"whole {Mark(subject)} with {range}" : range;
        }
        else if ((low ?? high) is { } bound)
        {
            yield return whole ? $"whole {Mark($"{subject} {Sign(bound)} {Formula(bound.Bound)}")}" : Compared(bound);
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
}
