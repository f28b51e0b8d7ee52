namespace Multistage.Cli;

/// <summary>
/// An option's value in one run. A number's text is its fraction in lowest terms; its label is written as the user
/// wrote it.
/// </summary>
internal sealed record Input(string Name, string Text, Fraction? Number = null, bool AsFraction = true)
{
    public string Label => Number is { } number && !AsFraction ? InDecimals(number) : Text;

    /// <summary>Every digit of a number that was written as a decimal.</summary>
    public static string InDecimals(Fraction number)
    {
        // Each factor 2 or 5 of the denominator adds at most one digit.
        int enoughDigits = Integers.DigitCount(number.Numerator) + (int)number.Denominator.GetBitLength();
        return Rounding.ToDecimal(number, enoughDigits);
    }

    public static Input Of(string name, Fraction number, bool asFraction) =>
        new(name, number.ToString(), number, asFraction);
}
