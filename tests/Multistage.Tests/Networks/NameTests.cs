using System.Text.Json;
using System.Xml.Linq;
using CsCheck;
using Multistage.Networks;

namespace Multistage.Tests.Networks;

/// <summary>Whatever a node is called, we and Graphviz read the name that was written.</summary>
public class NameTests
{
    private static readonly string[] Pieces =
    [
        "\u2028",
        "\u2029",
        "\u00A0",
        "\u200B",
        "\uFEFF",
        "\u3000",
        "e",
        "\u0301",
        "😀",
        " ",
        "\"",
        "\\",
        "'",
        ",",
        ";",
        "|",
        "#",
        "# ",
        "=",
        "-",
        "%",
        "&",
        "&lt;",
        "&#37;",
        "<",
        ">",
        ":",
        "\\N",
        "\\G",
        "\\n",
        "\\l",
        "```",
        "(",
        "{",
        "//",
        "/*",
        "node",
        "1",
    ];

    private static readonly Gen<string> Affixes = Gen.OneOfConst(Pieces).Array[0, 3].Select(string.Concat);
    private static readonly Gen<string> Names = Gen.Select(Affixes, Affixes, (before, after) => $"{before}x{after}");

    [Theory]
    [InlineData("json")]
    [InlineData("csv")]
    public void RandomNamesReadBack(string format)
    {
        Names
            .Array[3]
            .Holds(1000, names =>
            {
                // CSV has no escapes, so it cannot keep the characters that the reader tidies away.
                Network network = Star(names.Select(name => format == "csv" ? Text.TextFile.Visible(name) : name));
                using var text = new StringWriter();
                Action<Network, TextWriter> write = format == "json" ? NetworkWriter.WriteJson : NetworkWriter.WriteCsv;
                write(network, text);
                Assert.Equal(network.Names, Network.Parse(text.ToString()).Names);
            });
    }

    [Theory]
    [InlineData("{\"links\": {\"i\": [\"a\u2028b\"]}}", "i>a\u2028b")]
    [InlineData("{\"links\": {\r\n\"\\\"\u2029i\": [\"o\"]}}", "\"\u2029i>o")]
    [InlineData("\"i\\\",\"a\u2028# b\"\n", "i\\>a\u2028# b")]
    [InlineData("\"i\",\"a\"\u2028\"a\",\"o\"\u2029", "i>a a>o")]
    [InlineData("i,a\u0085a,b\fb,o", "i>a a>b b>o")]
    [InlineData("{\"links\": {\"a\\u200bb\": [\"o\"], \"ab\": [\"o\"]}}", "ab>o a\u200Bb>o")]
    public void ASeparatorEndsALineOnlyOutsideQuotes(string text, string links) =>
        Assert.Equal(links, Network.Parse(text).Links());

    [ExternalFact("dot")]
    public void GraphvizShowsEveryNameAndChannel()
    {
        string[] names = Names.Array[300].Generate(new PCG(1, 1), null, out _);
        Network network = Star(["%a", "%1", "%", .. names]);
        XElement[] groups = [.. XDocument.Parse(External.Run("dot", ["-Tsvg"], Dot(network))).Descendants()];
        IEnumerable<string> shown = groups
            .Where(group => group.Attribute("class")?.Value == "node")
            .Select(node => node.Elements().Single(element => element.Name.LocalName == "text").Value);

        // Graphviz keeps spaces from running together by making them no-break spaces.
        Assert.Equal(
            network.Names.Select(name => name.Replace('\u00A0', ' ')).Order(StringComparer.Ordinal),
            shown.Select(name => name.Replace('\u00A0', ' ')).Order(StringComparer.Ordinal)
        );
        Assert.Equal(network.Channels.Length, groups.Count(group => group.Attribute("class")?.Value == "edge"));
    }

    [ExternalFact("dot")]
    public void GraphvizReadsAVeryLongName()
    {
        string name = string.Concat(Enumerable.Repeat("a😀", 4000));
        using var graph = JsonDocument.Parse(External.Run("dot", ["-Tdot_json"], Dot(Star([name]))));
        Assert.Contains(
            name,
            graph
                .RootElement.GetProperty("objects")
                .EnumerateArray()
                .Select(node => node.GetProperty("name").GetString())
        );
    }

    private static string Dot(Network network)
    {
        using var text = new StringWriter();
        NetworkWriter.WriteDot(network, text);
        return text.ToString();
    }

    private static Network Star(IEnumerable<string> names) => Network.FromChannels(names.Select(name => (name, "hub")));
}
