using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// A shard's file: one line of JSON with the format's name, its version, a checksum, and the
/// <see cref="ShardContent"/>. The checksum is of the content's bytes as they stand in the file.
/// </summary>
internal static class ShardFile
{
    private const string Format = "multistage-shard";
    private const int Version = 1;
    private const string Opening = $"{{\"format\":\"{Format}\"";
    private const string NoShard = "this is not a shard";

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <exception cref="InputException">The file is no whole shard that this program can read.</exception>
    public static Shard Read(string path)
    {
        var file = new Place(path);
        byte[] bytes = ReadBytes(path);
        try
        {
            using var document = JsonDocument.Parse(bytes);
            JsonElement content = CheckedContent(document.RootElement, file);
            return content.Deserialize<ShardContent>(Json)!.ToShard();
        }
        catch (Exception error) when (ComesFromMalformedJson(error))
        {
            throw file.Error(BeginsLikeShard(bytes) ? "this shard is truncated or damaged" : NoShard);
        }
    }

    public static void Write(Shard shard, StreamWriter writer)
    {
        byte[] content = JsonSerializer.SerializeToUtf8Bytes(ShardContent.Of(shard), Json);
        byte[] head = Encoding.ASCII.GetBytes(
            $"{Opening},\"version\":{Version},\"sha256\":\"{Checksum(content)}\",\"content\":"
        );
        Limits.Require(head.Length + content.Length + "}\n".Length, Limits.ShardBytes, "bytes in a shard");
        writer.BaseStream.Write(head);
        writer.BaseStream.Write(content);
        writer.WriteLine('}');
    }

    private static JsonElement CheckedContent(JsonElement root, Place file)
    {
        if (root.GetProperty("format").GetString() != Format)
        {
            throw file.Error(NoShard);
        }

        int version = root.GetProperty("version").GetInt32();
        if (version != Version)
        {
            throw file.Error(
                $"this shard has version {version}, and this program reads version {Version}: use a newer multistage"
            );
        }

        JsonElement content = root.GetProperty("content");
        if (root.GetProperty("sha256").GetString() != Checksum(JsonMarshal.GetRawUtf8Value(content)))
        {
            throw file.Error("this shard was altered or damaged: its checksum does not match");
        }

        return content;
    }

    private static string Checksum(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    /// <summary>The decoders take each member on trust, so one that is missing or wrong raises any of these.</summary>
    private static bool ComesFromMalformedJson(Exception error) =>
        error
            is JsonException
                or KeyNotFoundException
                or InvalidOperationException
                or FormatException
                or ArgumentException
                or IndexOutOfRangeException
                or NullReferenceException
                or OverflowException;

    /// <summary>A file that was cut off inside the opening counts, even an empty one.</summary>
    private static bool BeginsLikeShard(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> opening = Encoding.ASCII.GetBytes(Opening);
        return bytes.StartsWith(opening) || opening.StartsWith(bytes);
    }

    // Not through TextFile, which tidies text and has a lower limit.
    private static byte[] ReadBytes(string path)
    {
        try
        {
            var file = new FileInfo(RealPath.ToOpen(path));
            Limits.Require(file.Exists ? file.Length : 0, Limits.ShardBytes, $"bytes in {path}");
            return File.ReadAllBytes(file.FullName);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new Place(path).Error(WhyUnreadable(path, error));
        }
    }

    private static string WhyUnreadable(string path, Exception error)
    {
        if (Directory.Exists(path))
        {
            return "this is a folder, not a file";
        }

        return File.Exists(path) ? $"the file cannot be read: {error.Message}" : "there is no such file";
    }
}
