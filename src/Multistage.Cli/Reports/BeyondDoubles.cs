namespace Multistage.Cli;

/// <summary>
/// Numbers whose nearest double is infinite, 0 or short of digits, so that a writer must not pass it off as the number.
/// </summary>
internal static class BeyondDoubles
{
    /// <summary>
    /// The decimal of such a number, to as many digits as a double has or as are known. Null for any other quantity.
    /// </summary>
    public static string? Decimal(Quantity quantity)
    {
        if (quantity.Value is not { } value || double.IsNormal(value))
        {
            return null;
        }

        Expr? form = quantity.Exact ?? quantity.Source;
        if (form is null || form.IsZero)
        {
            return null;
        }

        try
        {
            // A formula such as log(6) - log(2) - log(3) is 0 without looking it.
            string text = form.ToDecimal(Math.Min(Style.FloatDigits, quantity.Digits ?? int.MaxValue));
            return text == "0" ? null : text;
        }
        catch (LimitException) when (value == 0 && quantity.Exact is not null)
        {
            // Ball arithmetic cannot tell it from 0, as with exp(-10^100). The exact form is written beside it.
            return null;
        }
    }

    /// <summary>
    /// The nearest double that is finite, and that is 0 only if the number is. Null for a closed form.
    /// </summary>
    public static double? Clamped(Quantity quantity)
    {
        if (Decimal(quantity) is not { } text)
        {
            return quantity.Value;
        }

        double size = Math.Clamp(Math.Abs(quantity.Value!.Value), double.Epsilon, double.MaxValue);
        return text.StartsWith('-') ? -size : size;
    }
}
