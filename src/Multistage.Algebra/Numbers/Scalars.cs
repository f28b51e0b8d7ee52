namespace Multistage.Algebra;

/// <summary>Small formulas for every number type.</summary>
internal static class Scalars
{
    public static T Total<T>(this IEnumerable<T> terms)
        where T : IScalar<T> => terms.Aggregate((T)0, (sum, term) => sum + term);

    /// <summary>A parameter in the number type that was chosen for it.</summary>
    public static T Convert<T>(Expr value)
        where T : IScalar<T>
    {
        if (value is T same)
        {
            return same;
        }

        if (value.AsFraction is not { } number)
        {
            throw new InputException($"{value} is not a number, and only the exact method takes symbols");
        }

        return T.From(number);
    }

    /// <summary>Scales weights to sum to one.</summary>
    public static T[] Normalized<T>(this IReadOnlyCollection<T> weights)
        where T : IScalar<T>
    {
        T total = weights.Total();
        return [.. weights.Select(weight => weight / total)];
    }
}
