namespace Multistage.Cli;

/// <summary>Writes a file whole or not at all: beside its place first, then renamed over it.</summary>
internal static class OutputFile
{
    /// <summary>Refuses a path that cannot be written before the work starts, not after. Null stands for standard output.</summary>
    public static string? Check(string? path) => path is null or "-" ? null
        : path.Length == 0 ? throw new InputException("the name of an output file is empty")
        : path.Contains('\0') ? throw new InputException($"cannot write {path}: its name has a null character")
        : Directory.Exists(path) ? throw new InputException($"cannot write {path}: it is a folder")
        : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))
        ? throw new InputException($"cannot write {path}: its folder does not exist")
        : path;

    public static void Write(string? path, Stream standardOutput, Action<StreamWriter> write)
    {
        try
        {
            if (path is null)
            {
                WriteTo(standardOutput, write);
            }
            else if (!TryWriteDevice(path, write))
            {
                Replace(new FileInfo(path).LinkTarget is null ? path : File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName,
                    write);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error is UnauthorizedAccessException ? "permission denied" : error.Message.Split(" : '")[0];
            throw new InputException($"cannot write {path ?? "to standard output"}: {cause}");
        }
    }

    private static void WriteTo(Stream stream, Action<StreamWriter> write)
    {
        using StreamWriter writer = Terminal.Writer(stream);
        write(writer);
    }

    /// <summary>
    /// A pipe or a device must be written to, never replaced. Opening it also shows whether an old file may be overwritten.
    /// </summary>
    private static bool TryWriteDevice(string path, Action<StreamWriter> write)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        string target = stream.CanSeek ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path : path;
        bool device = !stream.CanSeek || Path.GetDirectoryName(Path.GetFullPath(target)) == "/dev";
        if (device)
        {
            WriteTo(stream, write);
        }

        return device;
    }

    private static void Replace(string path, Action<StreamWriter> write)
    {
        string draft = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, $".multistage-{Path.GetRandomFileName()}");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                WriteTo(stream, write);
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(path));
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
