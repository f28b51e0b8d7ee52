namespace Multistage.Tests;

/// <summary>Finds files of the checkout that the tests run from.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The README and the pages of the manual.</summary>
    public static string[] Pages => [.. Directory.GetFiles(File("docs"), "*.md"), File("README.md")];

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    public static string Network(string name) => File($"tests/data/networks/{name}");

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "Symbolic.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}
