using System.Numerics;

namespace Multistage.Cli;

/// <summary>Prints a long whole number as its ends and its length, without working out the digits between.</summary>
internal sealed class NumberShortener : PlainPrinter
{
    private const int LongestWhole = 32;
    private const int EndDigits = 6;

    public static NumberShortener Instance { get; } = new();

    protected override string Integer(BigInteger value)
    {
        int digits = Integers.DigitCount(value);
        if (digits <= LongestWhole)
        {
            return base.Integer(value);
        }

        string head = base.Integer(value / BigInteger.Pow(10, digits - EndDigits));
        string tail = base.Integer(value % BigInteger.Pow(10, EndDigits)).PadLeft(EndDigits, '0');
        return $"{head}...{tail} ({digits} digits)";
    }
}
