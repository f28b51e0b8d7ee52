namespace Multistage;

/// <summary>Range checks that name the parameter, its bounds and its value. A symbol passes: it stands for any value in range.</summary>
internal static class Guard
{
    public static Expr Probability(Expr value, string parameter, string of = "") =>
        Require(value, number => number >= 0 && number <= 1, parameter, $"{of}must be between 0 and 1");

    public static Expr NonNegative(Expr value, string parameter, string of = "") =>
        Require(value, number => number >= 0, parameter, $"{of}must be 0 or more");

    public static Expr Positive(Expr value, string parameter) => Require(value, number => number > 0, parameter, "must be above 0");

    public static int AtLeast(int value, int least, string parameter) =>
        value >= least ? value : throw new InputException(parameter, FormattableString.Invariant($"must be at least {least}, not {value}"));

    /// <summary>A whole number from <paramref name="least"/> up. One past <paramref name="most"/> is too large rather than wrong.</summary>
    public static long Whole(Fraction value, long least, long most, string parameter)
    {
        Require(value, number =>
            number.IsInteger && number >= least, parameter, FormattableString.Invariant($"must be a whole number from {least} up"));
        return value <= most ? (long)value.Numerator
            : throw new LimitException($"{parameter} is {Limits.Describe(value.ToDouble())}, and the limit is {Limits.Describe(most)}");
    }

    private static Expr Require(Expr value, Func<Fraction, bool> holds, string parameter, string rule) =>
        value.AsFraction is { } number && !holds(number) ? throw new InputException(parameter, $"{rule}, not {number}") : value;
}
