namespace Multistage.Algebra;

/// <summary>
/// The two sides of a claim, compared rigorously at points. All comparisons share one allowance of work.
/// </summary>
internal sealed class Sides
{
    /// <summary>The extra precision spent on a point when there are others to try.</summary>
    public const int QuickBits = 512;

    private const int ShownDigits = 6;

    private readonly Tape left;
    private readonly Tape right;
    private double work;

    /// <summary>A point has a value for each symbol of the sides, and for the <paramref name="others"/>.</summary>
    public Sides(Expr left, Expr right, params IEnumerable<string> others)
    {
        Symbols = [.. left.Symbols.Union(right.Symbols).Union(others).Order(StringComparer.Ordinal)];
        this.left = new Tape(left, Symbols, withRounding: true);
        this.right = new Tape(right, Symbols, withRounding: true);
    }

    public string[] Symbols { get; }

    /// <summary>
    /// Null unless both sides are shown to be defined. Without symbols, an undefined side is an error.
    /// </summary>
    public Comparison? Compare(Fraction[] point, int extraBits)
    {
        Comparison? found = null;
        try
        {
            foreach (int bits in Evaluation.Precisions(Evaluation.DoubleBits, extraBits))
            {
                Enclosure a = left.Enclose(point, bits, ref work);
                Enclosure b = right.Enclose(point, bits, ref work);
                int? sign = SignOfDifference(a, b, bits);
                found = a.IsUnknown || b.IsUnknown ? null : new(point, a, b, sign, bits);
                if (sign is not null && CanShow(a, bits) && CanShow(b, bits))
                {
                    break;
                }
            }
        }
        catch (Exception problem) when (problem is LimitException || (problem is InputException && Symbols.Length > 0))
        {
            // The point tells nothing more.
        }

        return found;
    }

    /// <summary>
    /// "at p = 1/2 the left side is 0.42 and the right side 0.37", with as many digits as it takes to tell them apart.
    /// </summary>
    public string Describe(Comparison comparison)
    {
        (Fraction[] point, Enclosure a, Enclosure b, int? sign, int bits) = comparison;
        bool differ = sign is not (null or 0);
        int digits = ShownDigits;
        while (differ && digits < Limits.PrintedDigits && LookAlike(a, b, digits, bits))
        {
            digits += digits / 2;
        }

        IEnumerable<string> values = Symbols.Zip(point, (name, value) => $"{name} = {value}");
        string place = point.Length == 0 ? "" : $"at {string.Join(", ", values)} ";
        return $"{place}the left side is {Roughly(a, digits, bits)} and the right side {Roughly(b, digits, bits)}";
    }

    private static int? SignOfDifference(Enclosure a, Enclosure b, int bits)
    {
        if (a.Exact is { } x && b.Exact is { } y)
        {
            return x.CompareTo(y);
        }

        var arithmetic = new EnclosureArithmetic(bits);
        return arithmetic.Add(a, arithmetic.Multiply(arithmetic.From(-1), b)).Sign;
    }

    private static bool CanShow(Enclosure value, int bits) => Show(value, ShownDigits, bits) is not null;

    private static bool LookAlike(Enclosure a, Enclosure b, int digits, int bits) =>
        Show(a, digits, bits) is { } text && text == Show(b, digits, bits);

    private static string Roughly(Enclosure value, int digits, int bits) =>
        Show(value, digits, bits) ?? $"about {Vaguely(value, digits, bits)}";

    /// <summary>With the digits that the whole ball shares, if it has any.</summary>
    private static string? Vaguely(Enclosure value, int digits, int bits)
    {
        if (value.Sign is null)
        {
            return "0";
        }

        for (int fewer = digits; fewer >= 1; fewer--)
        {
            if (Show(value, fewer, bits) is { } text)
            {
                return text;
            }
        }

        return Evaluation.ToDecimal(value.Inexact.Centre, 1, bits);
    }

    /// <summary>Null unless this many digits are certain.</summary>
    private static string? Show(Enclosure value, int digits, int bits) =>
        value.Exact is { } exact
            ? Rounding.ToDecimal(exact, digits)
            : Evaluation.ToDecimal(value.Inexact, digits, bits);
}

/// <summary>Both sides at a point, and the sign of left - right if it is certain.</summary>
internal sealed record Comparison(Fraction[] Point, Enclosure Left, Enclosure Right, int? Sign, int Bits);
