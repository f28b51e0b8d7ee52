namespace Multistage.Text;

/// <summary>
/// Orders names with their runs of digits taken as numbers: i2 before i10. Only identical names are equal.
/// </summary>
internal static class NaturalOrder
{
    public static int Compare(string a, string b)
    {
        int i = 0;
        int j = 0;
        while (i < a.Length && j < b.Length)
        {
            int order;
            if (char.IsAsciiDigit(a[i]) && char.IsAsciiDigit(b[j]))
            {
                order = CompareNumbers(TakeNumber(a, ref i), TakeNumber(b, ref j));
            }
            else
            {
                order = a[i] - b[j];
                i++;
                j++;
            }

            if (order != 0)
            {
                return order;
            }
        }

        // The name with something left comes later. If neither has, they differ at most in leading zeros.
        int byRest = (a.Length - i).CompareTo(b.Length - j);
        return byRest != 0 ? byRest : string.CompareOrdinal(a, b);
    }

    /// <summary>Without leading zeros, the longer numeral is the greater.</summary>
    private static int CompareNumbers(ReadOnlySpan<char> left, ReadOnlySpan<char> right) =>
        left.Length != right.Length ? left.Length - right.Length : left.SequenceCompareTo(right);

    private static ReadOnlySpan<char> TakeNumber(string name, ref int position)
    {
        int start = position;
        while (position < name.Length && char.IsAsciiDigit(name[position]))
        {
            position++;
        }

        return name.AsSpan(start, position - start).TrimStart('0');
    }
}
