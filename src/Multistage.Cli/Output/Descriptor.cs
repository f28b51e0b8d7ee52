using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Win32.SafeHandles;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// An open file of a Linux process, as /dev/stdout, /dev/fd/3 or /proc/self/fd/3 names it. Such a name looks like a
/// link to the file, but whoever opened the file has chosen where writing goes on, as with >> log.
/// </summary>
internal sealed partial record Descriptor(int Process, int Number)
{
    private const int StandardOutput = 1;
    private const int StandardError = 2;

    // O_WRONLY | O_RDWR, and O_CLOEXEC.
    private const int Writing = 0x3;
    private const int ClosedOnExec = 0x80000;

    private bool IsOurs => Process == Environment.ProcessId;

    /// <summary>Null unless the path, or a link on from it, is a descriptor.</summary>
    public static Descriptor? NamedBy(string path) =>
        RealPath.Chain(path).Select(At).FirstOrDefault(found => found is not null);

    /// <summary>Null unless this entry, whose folders are no links, is a descriptor.</summary>
    public static Descriptor? At(string entry)
    {
        Match match = Entry().Match(entry);
        return match.Success ? new Descriptor(Group("process"), Group("number")) : null;

        int Group(string name) => int.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture);
    }

    /// <exception cref="IOException">It was not handed to the process for writing.</exception>
    public void RequireWritable()
    {
        int flags = OpenFlags();

        // What would be closed on exec was not inherited: it is one of the runtime's own files.
        bool isRuntimeFile = IsOurs && (flags & ClosedOnExec) != 0;
        if ((flags & Writing) == 0 || isRuntimeFile)
        {
            throw new IOException($"descriptor {Number} is not open for writing");
        }
    }

    public void Write(Action<Stream> write)
    {
        using Stream stream = Open();
        write(stream);

        // A FileStream keeps its position to itself until it is asked for its handle, and the next writer must start
        // from there.
        _ = (stream as FileStream)?.SafeFileHandle;
    }

    [GeneratedRegex(@"^/proc/(?<process>[0-9]{1,9})(/task/[0-9]+)?/fd/(?<number>[0-9]{1,9})\z")]
    private static partial Regex Entry();

    /// <summary>The flags that it was opened with, which Linux gives in octal; none if it is not open.</summary>
    private int OpenFlags()
    {
        const string Key = "flags:";
        string description = $"/proc/{Process}/fdinfo/{Number}";
        if (!File.Exists(description))
        {
            return 0;
        }

        string? line = File.ReadLines(description)
            .FirstOrDefault(line => line.StartsWith(Key, StringComparison.Ordinal));
        return line is null ? 0 : Convert.ToInt32(line[Key.Length..].Trim(), fromBase: 8);
    }

    private Stream Open()
    {
        if (!IsOurs)
        {
            string path = $"/proc/{Process}/fd/{Number}";
            return new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }

        return Number switch
        {
            StandardOutput => Console.OpenStandardOutput(),
            StandardError => Console.OpenStandardError(),
            _ => new FileStream(new SafeFileHandle(Number, ownsHandle: false), FileAccess.Write, bufferSize: 0),
        };
    }
}
