namespace Multistage.Text;

/// <summary>
/// Follows symbolic links as the system does. .NET takes "link/.." for the folder that holds the link, not the one
/// above its target, and so would open another file than the shell does.
/// </summary>
internal static class RealPath
{
    // Linux gives up after as many.
    private const int MostLinks = 40;

    /// <summary>A path by which .NET opens the entry that the system would.</summary>
    public static string ToOpen(string path)
    {
        int links = 0;
        return path.Contains("..", StringComparison.Ordinal) ? Entry(path, ref links) : path;
    }

    /// <summary>The entry, then each one that a link leads to. The last is no link, and may be missing.</summary>
    /// <exception cref="IOException">The links form a loop, or a folder on the way is missing.</exception>
    public static IEnumerable<string> Chain(string path)
    {
        int links = 0;
        string? next = path;
        while (next is not null)
        {
            string entry = Entry(next, ref links);
            yield return entry;
            next = Target(entry, ref links);
        }
    }

    /// <summary>The path with the links among its folders followed. Its last name may still be a link.</summary>
    private static string Entry(string path, ref int links)
    {
        // Windows itself takes out ".." before it looks at the disk.
        string full = OperatingSystem.IsWindows() ? Path.GetFullPath(path) : Rooted(path);
        string entry = Path.GetPathRoot(full)!;
        foreach (string name in full[entry.Length..].Split(Path.DirectorySeparatorChar))
        {
            while (Target(entry, ref links) is { } target)
            {
                entry = Entry(target, ref links);
            }

            if (!Directory.Exists(entry))
            {
                throw new DirectoryNotFoundException("its folder does not exist");
            }

            entry = Path.GetFullPath(Path.Join(entry, name));
        }

        return entry;
    }

    private static string Rooted(string path) =>
        Path.IsPathRooted(path) ? path : Path.Join(Directory.GetCurrentDirectory(), path);

    /// <summary>Null if the entry is no link. A relative target starts from the link's own folder.</summary>
    private static string? Target(string entry, ref int links)
    {
        if (new FileInfo(entry).LinkTarget is not { } target)
        {
            return null;
        }

        links++;
        if (links > MostLinks)
        {
            throw new IOException("its symbolic links form a loop");
        }

        return Path.Combine(Path.GetDirectoryName(entry)!, target);
    }
}
