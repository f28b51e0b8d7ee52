using System.Text;

namespace Multistage.Cli;

/// <summary>The standard streams, and whether a person is watching the third.</summary>
internal sealed record Terminal(Func<Stream> OpenInput, Stream Output, Stream Errors, bool Watched = false)
{
    /// <summary>UTF-8 with Unix line ends on every platform. The stream stays open.</summary>
    public static StreamWriter Writer(Stream stream) =>
        new(stream, new UTF8Encoding(false), bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };

    /// <summary>For notes that the output has no place for.</summary>
    public void Note(IEnumerable<string> notes)
    {
        foreach (string note in notes)
        {
            Complain($"note: {note}");
        }
    }

    public void Complain(string message)
    {
        try
        {
            using StreamWriter writer = Writer(Errors);
            writer.WriteLine($"multistage: {message}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so. The exit status still tells.
        }
    }
}
