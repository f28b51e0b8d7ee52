namespace Multistage.Text;

/// <summary>
/// Orders names with their runs of digits taken as numbers: i2 before i10. Only identical names are equal.
/// </summary>
internal static class NaturalOrder
{
    public static int Compare(string a, string b)
    {
        int i = 0,
            j = 0;
        while (i < a.Length && j < b.Length)
        {
            int order =
                char.IsAsciiDigit(a[i]) && char.IsAsciiDigit(b[j])
                    ? CompareNumbers(a, ref i, b, ref j)
                    : a[i++] - b[j++];
            if (order != 0)
            {
                return order;
            }
        }

        return i < a.Length ? 1
            : j < b.Length ? -1
            : string.CompareOrdinal(a, b);
    }

    private static int CompareNumbers(string a, ref int i, string b, ref int j)
    {
        ReadOnlySpan<char> left = TakeNumber(a, ref i),
            right = TakeNumber(b, ref j);
        return left.Length != right.Length ? left.Length - right.Length : left.SequenceCompareTo(right);
    }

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
