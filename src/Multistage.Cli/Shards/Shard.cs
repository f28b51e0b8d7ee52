using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// A run divided into <paramref name="Total"/> units, and one shard's share of them: null for one that failed.
/// </summary>
internal sealed record Division(int Total, Expr[]?[] Units);

/// <summary>
/// What one shard has done: whole runs, or units of one run. Its file is JSON with a checksum of the content.
/// </summary>
internal sealed record Shard(
    Question Question,
    ShardPlace Place,
    SortedDictionary<string, string> Texts,
    Run[] Runs,
    Division[] Divisions
)
{
    private const string Format = "multistage-shard";
    private const int Version = 1;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <exception cref="InputException">The file is no whole shard that this program can read.</exception>
    public static Shard Read(string path)
    {
        var file = new Text.Place(path);
        byte[] bytes = Bytes(path);
        try
        {
            using var document = JsonDocument.Parse(bytes);
            JsonElement root = document.RootElement;
            if (root.GetProperty("format").GetString() != Format)
            {
                throw file.Error("this is not a shard");
            }

            if (root.GetProperty("version").GetInt32() is not Version and int version)
            {
                throw file.Error(
                    $"this shard has version {version}, and this program reads version {Version}: use a newer multistage"
                );
            }

            JsonElement content = root.GetProperty("content");
            return
                root.GetProperty("sha256").GetString()
                == Checksum(System.Runtime.InteropServices.JsonMarshal.GetRawUtf8Value(content))
                ? Decode(content.Deserialize<Content>(Json)!)
                : throw file.Error("this shard was altered or damaged: its checksum does not match");
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentException
                        or IndexOutOfRangeException
                        or NullReferenceException
                        or OverflowException
            )
        {
            ReadOnlySpan<byte> opening = System.Text.Encoding.ASCII.GetBytes($"{{\"format\":\"{Format}\"");
            throw file.Error(
                bytes.AsSpan().StartsWith(opening) || opening.StartsWith(bytes)
                    ? "this shard is truncated or damaged"
                    : "this is not a shard"
            );
        }
    }

    public void Write(StreamWriter writer)
    {
        var formulas = new FormulaTable();
        var codec = new RunCodec(formulas);
        JsonNode[] runs = Array.ConvertAll(Runs, codec.Encode);
        Work[] work = Array.ConvertAll(Divisions, division => new Work(
            division.Total,
            [.. division.Units.Select(unit => unit?.Select(formulas.Add).ToArray())]
        ));
        byte[] content = JsonSerializer.SerializeToUtf8Bytes(
            new Content(Question, Place.Index, Place.Count, Texts, formulas.Rows, runs, work),
            Json
        );
        byte[] opening = System.Text.Encoding.ASCII.GetBytes(
            $"{{\"format\":\"{Format}\",\"version\":{Version},\"sha256\":\"{Checksum(content)}\",\"content\":"
        );
        Limits.Require(opening.Length + content.Length + "}\n".Length, Limits.ShardBytes, "bytes in a shard");
        writer.BaseStream.Write(opening);
        writer.BaseStream.Write(content);
        writer.WriteLine('}');
    }

    private static string Checksum(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    // Not through TextFile, which tidies text and has a lower limit.
    private static byte[] Bytes(string path)
    {
        try
        {
            var file = new FileInfo(RealPath.ToOpen(path));
            Limits.Require(file.Exists ? file.Length : 0, Limits.ShardBytes, $"bytes in {path}");
            return File.ReadAllBytes(file.FullName);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new Text.Place(path).Error(
                Directory.Exists(path) ? "this is a folder, not a file"
                : File.Exists(path) ? $"the file cannot be read: {error.Message}"
                : "there is no such file"
            );
        }
    }

    private static Shard Decode(Content content)
    {
        var formulas = new FormulaTable(content.Formulas);
        var place = new ShardPlace(content.Shard, content.Shards);
        Division[] divisions = Array.ConvertAll(content.Divisions, work => new Division(
            work.Total,
            [.. work.Units.Select(unit => unit?.Select(row => formulas[row]).ToArray())]
        ));
        return place.IsValid && divisions.All(division => division.Units.Length == place.Among(division.Total).Length)
            ? new Shard(
                content.Question,
                place,
                content.Files,
                Array.ConvertAll(content.Runs, new RunCodec(formulas).Decode),
                divisions
            )
            : throw new FormatException();
    }

    private sealed record Work(int Total, int[]?[] Units);

    private sealed record Content(
        Question Question,
        int Shard,
        int Shards,
        SortedDictionary<string, string> Files,
        List<FormulaRow> Formulas,
        JsonNode[] Runs,
        Work[] Divisions
    );
}
