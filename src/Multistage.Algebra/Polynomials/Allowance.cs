namespace Multistage.Algebra;

/// <summary>
/// Bounds all the algebra of one task on this thread, in operations of about a nanosecond. <see cref="Effort"/> limits
/// each step, and lets it settle for a cheaper form; this stops a loop of steps that are each within reach. Once it is
/// spent, every further one is refused.
/// </summary>
internal static class Allowance
{
    /// <summary>The operations to collect, order and hash one operand of a new expression.</summary>
    public const int PerOperand = 700;

    /// <summary>The operations in one step of <see cref="Effort"/>.</summary>
    public const int PerStep = 2;

    [ThreadStatic]
    private static (double Allowed, double Spent) current;

    private static bool IsActive => current.Allowed > 0;

    /// <summary>Call before the work. Outside <see cref="Within"/> it does nothing.</summary>
    public static void Spend(double operations)
    {
        if (!IsActive)
        {
            return;
        }

        current.Spent += operations;
        if (current.Spent > current.Allowed)
        {
            throw new OverBudgetException(
                $"too much algebra: the limit is {Limits.Describe(current.Allowed)} operations; "
                    + "give some symbols values, shorten the numbers, or raise `Budget`"
            );
        }
    }

    /// <summary>
    /// Runs <paramref name="work"/> on at most <paramref name="operations"/>, or on the enclosing allowance if there is
    /// one.
    /// </summary>
    public static T Within<T>(double operations, Func<T> work)
    {
        if (IsActive)
        {
            return work();
        }

        current = (operations, 0);
        try
        {
            return work();
        }
        finally
        {
            current = default;
        }
    }

    /// <summary>A product of long numbers, by Karatsuba's method.</summary>
    public static void SpendOnProduct(double leftBits, double rightBits)
    {
        const double WordCost = 60;
        const double Exponent = 0.585;
        double longerBits = Math.Max(leftBits, rightBits);
        double shorterWords = Math.Min(leftBits, rightBits) / Effort.WordBits;
        Spend(WordCost * longerBits / Effort.WordBits * Math.Pow(shorterWords, Exponent));
    }
}
