namespace Multistage.Algebra;

/// <summary>
/// Counts the work of polynomial arithmetic on this thread, in steps of about one product of machine words. Work is
/// charged before it is done, and never timed, so the same input is refused on every machine.
/// </summary>
internal static class Effort
{
    /// <summary>The steps that it takes to allocate, hash and file one term.</summary>
    public const int PerTerm = 200;

    public const int WordBits = 32;

    [ThreadStatic]
    private static double spent;

    [ThreadStatic]
    private static double? ceiling;

    /// <summary>The steps that may still be charged.</summary>
    public static double Left => ceiling is { } most ? most - spent : Limits.AlgebraSteps;

    /// <summary>The steps for one term that is the product of numbers of these lengths.</summary>
    public static double OfProduct(double leftBits, double rightBits) =>
        PerTerm + ((1 + (leftBits / WordBits)) * (1 + (rightBits / WordBits)));

    public static void Charge(double steps)
    {
        if (!(steps <= Left))
        {
            throw new FixedLimitException(
                $"too much algebra: the limit is {Limits.Describe(Limits.AlgebraSteps)} steps; give some symbols values"
            );
        }

        Allowance.Spend(Allowance.PerStep * steps);
        spent += steps;
    }

    /// <summary>
    /// Runs <paramref name="work"/> on at most <paramref name="steps"/>, which also count against any enclosing
    /// call.
    /// </summary>
    public static T Within<T>(double steps, Func<T> work)
    {
        double? outer = ceiling;
        ceiling = Math.Min(outer ?? double.MaxValue, spent + steps);
        try
        {
            return work();
        }
        finally
        {
            ceiling = outer;
        }
    }

    /// <summary>The same, but null where a limit is passed.</summary>
    public static T? Try<T>(double steps, Func<T?> work)
        where T : class
    {
        try
        {
            return Within(steps, work);
        }
        catch (LimitException)
        {
            return null;
        }
    }
}
