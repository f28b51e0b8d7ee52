using System.Globalization;

namespace Multistage.Cli;

/// <summary>
/// Shard <paramref name="Index"/> of <paramref name="Count"/>. Runs and units of work are dealt to the shards in turn.
/// </summary>
internal sealed record ShardPlace(int Index, int Count)
{
    public static readonly Setting Option = new(
        "shard",
        SettingKind.Text,
        "I/N",
        "Do only part I of N, counting from 0, and write it as a shard for the merge command."
    )
    {
        IsInput = false,
    };

    public bool IsValid => Index >= 0 && Index < Count && Count <= Limits.Shards;

    /// <summary>Null if the option is absent.</summary>
    public static ShardPlace? Read(Point options)
    {
        if (options.Text(Option) is not { } text)
        {
            return null;
        }

        ShardPlace? place = Parse(text);
        if (place is not { IsValid: true })
        {
            throw new InputException(
                Option.Name,
                $"must be I/N with I from 0 to N - 1 and N at most {Limits.Describe(Limits.Shards)}, "
                    + $"such as 0/4, not '{text}'"
            );
        }

        return place;
    }

    /// <summary>This shard's numbers among those below <paramref name="total"/>.</summary>
    public int[] Among(int total) => [.. Enumerable.Range(0, CountAmong(total)).Select(turn => Index + (turn * Count))];

    /// <summary>How many those are: (total - Index) / Count, rounded up.</summary>
    public int CountAmong(int total) => (total - Index + Count - 1) / Count;

    private static ShardPlace? Parse(string text)
    {
        if (
            text.Split('/') is [string before, string after]
            && int.TryParse(before, CultureInfo.InvariantCulture, out int index)
            && int.TryParse(after, CultureInfo.InvariantCulture, out int count)
        )
        {
            return new ShardPlace(index, count);
        }

        return null;
    }
}
