namespace Multistage;

/// <summary>
/// Tells the reader of a model's closed forms where they hold, and what the model gives in their holes.
/// </summary>
internal static class ClosedFormNotes
{
    /// <summary>A script keeps a <see cref="Ledger"/>, and states the conditions of its own values instead.</summary>
    /// <exception cref="InputException">A condition never holds.</exception>
    public static T HoldingFor<T>(this T result, IEnumerable<Condition> conditions, Func<Hole[]>? holes = null)
        where T : Result
    {
        if (Ledger.IsKept)
        {
            return result;
        }

        string[] notes = Of("The closed forms hold", conditions, holes?.Invoke() ?? []);
        return result with { Notes = [.. result.Notes, .. notes] };
    }

    /// <summary>One sentence that starts with <paramref name="claim"/>, and one for each hole.</summary>
    public static string[] Of(string claim, IEnumerable<Condition> conditions, Hole[] holes)
    {
        ConditionSet all = [.. conditions, .. holes.SelectMany(hole => Condition.Nonzero(hole.Left - hole.Right))];
        Condition[] open = [.. all.Where(condition => condition.Holds() != true)];
        Ledger.Assume(open);
        if (open.Length == 0)
        {
            return [];
        }

        return [$"{claim} for {ConditionText.Plain.Of(open)}.", .. holes.Select(Describe)];
    }

    private static string Describe(Hole hole)
    {
        string place = hole.Left is Number ? $"{hole.Right} = {hole.Left}" : $"{hole.Left} = {hole.Right}";
        (string Name, Quantity Value)[]? values = hole.Values();
        if (values is null)
        {
            return $"At {place} they are 0/0: solve the model with that put in.";
        }

        // The place goes with them, so that no part takes the name of a symbol that was put in.
        Expr[] withPlace = [.. values.Select(result => result.Value.Exact!), hole.Left - hole.Right];
        Expr[] forms = Together.WithDistinctNames(withPlace)[..^1];
        string equations = Equations(values.Select(result => result.Name).Zip(forms));
        string parts = Equations(Definition.In(forms).Select(part => (part.Name, part.Body)));
        return parts.Length == 0 ? $"At {place}: {equations}." : $"At {place}: {equations}, where {parts}.";
    }

    private static string Equations(IEnumerable<(string Name, Expr Form)> named) =>
        string.Join(", ", named.Select(value => $"{value.Name} = {PlainPrinter.Standard.Print(value.Form)}"));
}
