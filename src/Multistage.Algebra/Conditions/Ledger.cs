namespace Multistage.Algebra;

/// <summary>
/// Collects the conditions that the algebra on this thread relies on, however deep in a calculation they arise.
/// Outside <see cref="Gather"/> nobody listens, and each public method's documentation states its conditions.
/// </summary>
internal static class Ledger
{
    [ThreadStatic]
    private static ConditionSet? current;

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
    public static void Assume(params IEnumerable<Condition> conditions)
    {
        if (current is null)
        {
            return;
        }

        foreach (Condition condition in conditions)
        {
            bool? holds = condition.Holds();
            if (holds == false)
            {
                throw new InputException($"this is defined only for {condition}, which does not hold");
            }

            if (holds is null)
            {
                current.Add(condition);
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
