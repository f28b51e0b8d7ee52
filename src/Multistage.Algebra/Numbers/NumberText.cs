using System.Globalization;
using System.Numerics;

namespace Multistage.Algebra;

/// <summary>The one reader of numbers, for options, files and scripts. It is exact and ignores the culture.</summary>
internal static class NumberText
{
    /// <summary>Reads a decimal with an optional exponent and percent sign, or a quotient of two.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Fraction number, char decimalMark = '.')
    {
        int slash = text.IndexOf('/');
        if (slash < 0)
        {
            return TryParseDecimal(text.Trim(), decimalMark, out number);
        }

        number = default;
        if (
            !TryParseDecimal(text[..slash].Trim(), decimalMark, out Fraction top)
            || !TryParseDecimal(text[(slash + 1)..].Trim(), decimalMark, out Fraction bottom)
            || bottom.IsZero
        )
        {
            return false;
        }

        number = top / bottom;
        return true;
    }

    /// <summary>Whether the word is one of the spellings of infinity, which scripts and options share.</summary>
    public static bool IsInfinity(string word) => word is "oo" or "∞" || word.ToUpperInvariant() is "INF" or "INFINITY";

    private static bool TryParseDecimal(ReadOnlySpan<char> text, char decimalMark, out Fraction number)
    {
        number = default;
        bool percent = text.EndsWith('%');
        text = percent ? text[..^1].TrimEnd() : text;
        int sign = TakeSign(ref text);
        if (!TryTakeExponent(ref text, out double exponent))
        {
            return false;
        }

        int point = text.IndexOf(decimalMark);
        ReadOnlySpan<char> digits = point < 0 ? text : string.Concat(text[..point], text[(point + 1)..]);
        if (!IsDigits(digits))
        {
            return false;
        }

        Limits.Require(digits.Length + Math.Abs(exponent), Limits.WrittenDigits, "digits in a number");
        int decimals = point < 0 ? 0 : digits.Length - point;
        int scale = (int)exponent - decimals - (percent ? 2 : 0);
        Fraction significand = sign * BigInteger.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);
        number = significand * ((Fraction)10).Pow(scale);
        return true;
    }

    // The exponent is a double so that one of any length reaches the check of the limit.
    private static bool TryTakeExponent(ref ReadOnlySpan<char> text, out double exponent)
    {
        exponent = 0;
        int mark = text.IndexOfAny('e', 'E');
        if (mark < 0)
        {
            return true;
        }

        ReadOnlySpan<char> digits = text[(mark + 1)..];
        int sign = TakeSign(ref digits);
        if (!IsDigits(digits))
        {
            return false;
        }

        exponent = sign * double.Parse(digits, CultureInfo.InvariantCulture);
        text = text[..mark];
        return true;
    }

    private static int TakeSign(ref ReadOnlySpan<char> text)
    {
        char first = text.IsEmpty ? ' ' : text[0];
        text = first is '+' or '-' or '−' ? text[1..] : text;
        return first is '-' or '−' ? -1 : 1;
    }

    private static bool IsDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');
}
