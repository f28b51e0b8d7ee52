namespace Multistage.Algebra;

/// <summary>
/// Collects the conditions that the algebra on this thread relies on, however deep in a calculation they arise.
/// Outside <see cref="Gather"/> nobody listens, and each public method's documentation states its conditions.
/// </summary>
internal static class Ledger
{
    [ThreadStatic]
    private static ConditionSet? current;

    /// <summary>Whether an enclosing <see cref="Gather"/> answers for the conditions.</summary>
    public static bool IsKept => current is not null;

    /// <summary>Runs the work, and keeps its conditions from the enclosing work.</summary>
    public static Conditional<T> Gather<T>(Func<T> work)
    {
        ConditionSet? outer = current;
        ConditionSet own = [];
        current = own;
        try
        {
            return new Conditional<T>(work(), own);
        }
        finally
        {
            current = outer;
        }
    }

    /// <summary>Records the conditions, less those that always hold.</summary>
    /// <exception cref="InputException">One of them never holds.</exception>
    /// <exception cref="LimitException">A rounded number is too coarse to tell.</exception>
    public static void Assume(params IEnumerable<Condition> conditions)
    {
        foreach (Condition condition in conditions.Where(condition => IsKept || condition.Subject.Symbols.Count == 0))
        {
            bool? holds = condition.Holds();
            if (holds == false)
            {
                throw new InputException($"this is defined only for {condition}, which does not hold");
            }

            if (holds is null && condition is { IsDomain: false, Subject: { HasRounding: true, Symbols: [] } })
            {
                throw new LimitException(
                    "a rounded number is too near the edge of where this closed form holds: round to more digits"
                );
            }

            if (holds is null)
            {
                current?.Add(condition);
            }
        }
    }

    /// <summary>Records conditions that were gathered before.</summary>
    public static void Enter(ConditionSet conditions)
    {
        foreach (Condition condition in conditions)
        {
            current?.Add(condition);
        }
    }
}
