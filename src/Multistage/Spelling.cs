namespace Multistage;

/// <summary>Suggests the name that a user probably meant.</summary>
internal static class Spelling
{
    private const int LongestCompared = 100;

    /// <summary>"; did you mean 'x'?" for the nearest candidate, or nothing if none is near.</summary>
    public static string Suggest(string name, IEnumerable<string> candidates)
    {
        if (name.Length > LongestCompared)
        {
            return "";
        }

        int allowed = Math.Max(2, name.Length / 2);
        string? nearest = candidates
            .Where(candidate => Math.Abs(candidate.Length - name.Length) <= allowed)
            .MinBy(candidate => Distance(name, candidate));
        return nearest is not null && Distance(name, nearest) <= allowed ? $"; did you mean '{nearest}'?" : "";
    }

    /// <summary>Levenshtein distance, ignoring case.</summary>
    private static int Distance(string a, string b)
    {
        // At j, the distance from the letters of a so far to the first j of b.
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0];
            row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int replace = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replace, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
