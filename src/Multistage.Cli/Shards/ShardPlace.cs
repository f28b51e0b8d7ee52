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
    public static ShardPlace? Read(Point options) =>
        options.Text(Option) is not { } text ? null
        : text.Split('/') is [string index, string count]
        && new ShardPlace(Whole(index), Whole(count)) is { IsValid: true } place
            ? place
        : throw new InputException(
            Option.Name,
            $"must be I/N with I from 0 to N - 1 and N at most {Limits.Describe(Limits.Shards)}, such as 0/4, not '{text}'"
        );

    /// <summary>This shard's numbers among those below <paramref name="total"/>.</summary>
    public int[] Among(int total) =>
        [.. Enumerable.Range(0, (total - Index + Count - 1) / Count).Select(turn => Index + (turn * Count))];

    private static int Whole(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : -1;
}
