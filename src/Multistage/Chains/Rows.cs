namespace Multistage.Chains;

/// <summary>Vectors in any number type.</summary>
internal static class Rows
{
    public static T[] Zeros<T>(int count)
        where T : IScalar<T>
    {
        var zeros = new T[count];
        Array.Fill<T>(zeros, 0);
        return zeros;
    }

    public static T Sum<T>(T[] row)
        where T : IScalar<T>
    {
        T sum = 0;
        foreach (T term in row)
        {
            sum += term;
        }

        return sum;
    }

    /// <summary>Adds a multiple of <paramref name="row"/> to the start of <paramref name="target"/>.</summary>
    public static void AddScaled<T>(Span<T> target, T factor, T[] row)
        where T : IScalar<T>
    {
        for (int i = 0; i < row.Length && !factor.IsZero; i++)
        {
            target[i] += factor * row[i];
        }
    }

    public static void Divide<T>(T[] row, T divisor)
        where T : IScalar<T>
    {
        for (int i = 0; i < row.Length; i++)
        {
            row[i] /= divisor;
        }
    }
}
