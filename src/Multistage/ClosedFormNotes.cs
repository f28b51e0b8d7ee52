namespace Multistage;

/// <summary>A place where closed forms divide 0 by 0, though the model has values there.</summary>
/// <param name="Left">What equals <paramref name="Right"/> there.</param>
/// <param name="Right">What it equals.</param>
/// <param name="Values">The model's results there; null if they are too long for a note.</param>
internal sealed record Hole(Expr Left, Expr Right, Func<(string Name, Quantity Value)[]?> Values)
{
    /// <summary>
    /// The hole where a load is 0, if the <paramref name="results"/> have one: a share of nothing is 0/0.
    /// </summary>
    public static Hole[] AtNoLoad(
        Expr load,
        (string Name, Quantity Value)[] results,
        Func<(string, Quantity)[]?> values
    )
    {
        Dictionary<string, Expr> zeros = load.Symbols.ToDictionary(name => name, _ => (Expr)0);
        bool isHole =
            load.Symbols.Count > 0
            && At(load) is { IsZero: true }
            && results.Any(result => At(result.Value.Exact!) is null);
        return isHole ? [new Hole(load, 0, values)] : [];

        Expr? At(Expr formula)
        {
            try
            {
                return Substitution.Apply(formula, zeros);
            }
            catch (InputException)
            {
                return null;
            }
        }
    }
}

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

        return result with
        {
            Notes = [.. result.Notes, .. Of("The closed forms hold", conditions, holes?.Invoke() ?? [])],
        };
    }

    /// <summary>One sentence that starts with <paramref name="claim"/>, and one for each hole.</summary>
    public static string[] Of(string claim, IEnumerable<Condition> conditions, Hole[] holes)
    {
        ConditionSet all = [.. conditions, .. holes.SelectMany(hole => Condition.Nonzero(hole.Left - hole.Right))];
        Condition[] open = [.. all.Where(condition => condition.Holds() != true)];
        Ledger.Assume(open);
        return open.Length == 0 ? [] : [$"{claim} for {ConditionText.Plain.Of(open)}.", .. holes.Select(Describe)];
    }

    private static string Describe(Hole hole)
    {
        string place = hole.Left is Number ? $"{hole.Right} = {hole.Left}" : $"{hole.Left} = {hole.Right}";
        if (hole.Values() is not { } values)
        {
            return $"At {place} they are 0/0: solve the model with that put in.";
        }

        // The place goes with them, so that no part takes the name of a symbol that was put in.
        Expr[] forms = Together.WithDistinctNames([
            .. values.Select(result => result.Value.Exact!),
            hole.Left - hole.Right,
        ])[..^1];
        string equations = Equations(values.Select(result => result.Name).Zip(forms));
        string parts = Equations(Definition.In(forms).Select(part => (part.Name, part.Body)));
        return parts.Length == 0 ? $"At {place}: {equations}." : $"At {place}: {equations}, where {parts}.";
    }

    private static string Equations(IEnumerable<(string Name, Expr Form)> named) =>
        string.Join(", ", named.Select(value => $"{value.Name} = {PlainPrinter.Standard.Print(value.Form)}"));
}
