namespace Multistage.Networks;

/// <summary>Which sizes a radix fits, and what to say when it does not.</summary>
internal static class Sizes
{
    /// <summary>The greatest n with radix^n at most <paramref name="size"/>, for a radix of 2 or more.</summary>
    public static int Logarithm(int size, int radix) => size < radix ? 0 : 1 + Logarithm(size / radix, radix);

    public static int Power(int radix, int exponent) => exponent == 0 ? 1 : radix * Power(radix, exponent - 1);

    /// <summary>The greatest divisor that is at most the square root.</summary>
    public static int DivisorNearRoot(int size) =>
        Enumerable.Range(1, (int)Math.Sqrt(size)).Last(divisor => size % divisor == 0);

    /// <summary>
    /// The complaint, or null if the size is a power of the radix and <paramref name="least"/> or more.
    /// </summary>
    public static string? NotAPower(int size, int radix, int least)
    {
        string rule = $"the size must be a power of the radix {radix}";
        if (size < least)
        {
            return $"{rule}, and the smallest is {least}";
        }

        long below = Power(radix, Logarithm(size, radix));
        return below == size ? null : $"{rule}; the nearest sizes are {below} and {below * radix}";
    }

    /// <summary>The complaint, or null if the divisor, which it calls <paramref name="what"/>, divides the size.</summary>
    public static string? NotAMultiple(int size, int divisor, string what)
    {
        string rule = $"the size must be a multiple of {what}";
        if (size < divisor)
        {
            return $"{rule}, and the smallest is {divisor}";
        }

        int below = size - (size % divisor);
        return below == size ? null : $"{rule}; the nearest sizes are {below} and {below + divisor}";
    }
}
