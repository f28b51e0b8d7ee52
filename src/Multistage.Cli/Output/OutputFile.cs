using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// Writes a file whole or not at all: beside its place first, then renamed over it. A stream is written where it
/// stands.
/// </summary>
internal static class OutputFile
{
    private const string StandardOutputPath = "/dev/stdout";

    /// <summary>
    /// Refuses a path that cannot be written before the work starts, not after. Null stands for standard output.
    /// </summary>
    public static string? Check(string? path)
    {
        if (path is null or "-")
        {
            return null;
        }

        if (path.Length == 0)
        {
            throw new InputException("the name of an output file is empty");
        }

        if (path.Contains('\0'))
        {
            throw new InputException($"cannot write {path}: its name has a null character");
        }

        Explaining(path, () =>
        {
            Descriptor.NamedBy(path)?.RequireWritable();
            if (Directory.Exists(Place(path)))
            {
                throw new IOException("it is a folder");
            }
        });
        return path;
    }

    /// <summary>
    /// The same for a file that is written beside the report, which must not take the place of the report or of
    /// another.
    /// </summary>
    public static string? CheckBeside(Point options, Setting setting, params Setting[] others)
    {
        if (options.Text(setting) is not { } given)
        {
            return null;
        }

        if (Check(given) is not { } path)
        {
            throw new InputException(setting.Name, $"needs a file, not '-'; {StandardOutputPath} is one");
        }

        string? report = Check(options.Text(Common.Output));
        if (report is null && OperatingSystem.IsLinux() && Collide(path, StandardOutputPath))
        {
            throw new InputException(setting.Name, "names the file that standard output goes to");
        }

        Setting? rival = others.Prepend(Common.Output).FirstOrDefault(NamesSameFile);
        if (rival is not null)
        {
            throw new InputException(setting.Name, $"and {rival.Option} name the same file");
        }

        return path;

        bool NamesSameFile(Setting other) => Check(options.Text(other)) is { } otherPath && Collide(path, otherPath);
    }

    public static void Write(string? path, Stream standardOutput, Action<StreamWriter> write)
    {
        Explaining(path, Send);

        void Send()
        {
            if (path is null)
            {
                WriteTo(standardOutput, write);
            }
            else if (Descriptor.NamedBy(path) is { } descriptor)
            {
                descriptor.Write(stream => WriteTo(stream, write));
            }
            else if (!TryWriteDevice(Place(path), write))
            {
                Replace(Place(path), write);
            }
        }
    }

    private static void Explaining(string? path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The runtime ends its message with " : 'path'", which may be the draft's.
            string withoutPath = error.Message.Split(" : '").First();
            string cause = error is UnauthorizedAccessException ? "permission denied" : withoutPath;
            throw new InputException($"cannot write {path ?? "to standard output"}: {cause}");
        }
    }

    /// <summary>Where the links end. For a descriptor, that is the file which it has open.</summary>
    private static string Place(string path)
    {
        string place = path;
        try
        {
            foreach (string entry in RealPath.Chain(path))
            {
                place = entry;
            }
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException && Descriptor.At(place) is not null)
        {
            // A descriptor stays open though its file's folder is gone or out of reach.
        }

        return place;
    }

    /// <summary>Whether writing one would lose the other. A descriptor or a device takes both in turn.</summary>
    private static bool Collide(string first, string second)
    {
        bool bothOpen = Descriptor.NamedBy(first) is not null && Descriptor.NamedBy(second) is not null;
        StringComparison names = OperatingSystem.IsLinux()
            ? StringComparison.Ordinal
            : StringComparison.OrdinalIgnoreCase;
        string place = Place(first);
        return !bothOpen && !IsAmongDevices(place) && place.Equals(Place(second), names);
    }

    private static bool IsAmongDevices(string place) =>
        Path.GetDirectoryName(place) is "/dev" or "/dev/fd" or "/dev/pts";

    private static void WriteTo(Stream stream, Action<StreamWriter> write)
    {
        using StreamWriter writer = Terminal.Writer(stream);
        write(writer);
    }

    /// <summary>
    /// A pipe or a device must be written to, never replaced. Opening it also shows whether an old file may be
    /// overwritten.
    /// </summary>
    private static bool TryWriteDevice(string place, Action<StreamWriter> write)
    {
        if (!File.Exists(place))
        {
            return false;
        }

        using var stream = new FileStream(place, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        bool device = !stream.CanSeek || IsAmongDevices(place);
        if (device)
        {
            WriteTo(stream, write);
        }

        return device;
    }

    private static void Replace(string place, Action<StreamWriter> write)
    {
        string draft = Path.Combine(Path.GetDirectoryName(place)!, $".multistage-{Path.GetRandomFileName()}");
        using var cleanup = new Cleanup(() =>
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        });
        using (FileStream stream = Cleanup.UnlessEnding(CreateDraft))
        {
            if (!OperatingSystem.IsWindows() && File.Exists(place))
            {
                File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(place));
            }

            WriteTo(stream, write);
            stream.Flush(flushToDisk: true);
        }

        File.Move(draft, place, overwrite: true);

        FileStream CreateDraft() => new(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
    }
}
