namespace Multistage.Cli;

/// <summary>The report writers, by name and by file extension.</summary>
internal static class Formats
{
    private static readonly (string Name, string Extension, Action<Report, Style, StreamWriter> Write)[] All =
    [
        ("text", ".txt", TextReport.Write),
        ("json", ".json", JsonReport.Write),
        ("csv", ".csv", CsvReport.Write),
        ("latex", ".tex", LatexReport.Write),
        ("markdown", ".md", MarkdownReport.Write),
        ("sympy", ".py", SympyReport.Write),
    ];

    public static IEnumerable<string> Names => All.Select(format => format.Name);

    public static Action<Report, Style, StreamWriter> Writer(string? name, string? path) => Choose(All, name, path);

    /// <summary>The format that is named, else the one that the path's extension implies, else the first.</summary>
    public static T Choose<T>((string Name, string Extension, T Write)[] formats, string? name, string? path)
    {
        string[] names = Array.ConvertAll(formats, format => format.Name);
        int index = name is null
            ? Math.Max(
                0,
                Array.FindIndex(formats, format =>
                    format.Extension.Equals(Path.GetExtension(path), StringComparison.OrdinalIgnoreCase)
                )
            )
            : Array.IndexOf(names, name.ToLowerInvariant());
        return index >= 0
            ? formats[index].Write
            : throw new InputException(
                "format",
                $"must be one of {string.Join(", ", names)}, not '{name}'{Spelling.Suggest(name ?? "", names)}"
            );
    }
}
