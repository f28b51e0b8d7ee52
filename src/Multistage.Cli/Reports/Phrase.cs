namespace Multistage.Cli;

/// <summary>Puts together the words that name runs, in notes and in charts.</summary>
internal static class Phrase
{
    /// <summary>The parts that are not empty, with commas between them.</summary>
    public static string Join(params IEnumerable<string> parts) =>
        string.Join(", ", parts.Where(part => part.Length > 0));
}
