using System.Text;
using CsCheck;
using Multistage.Networks;
using Multistage.Text;

namespace Multistage.Tests.Networks;

public class FormatTests
{
    private const string SampleLinks = "p1>x p2>x x>m1 x>m1 x>m2";

    [Theory]
    [InlineData("json")]
    [InlineData("csv")]
    [InlineData("lisp")]
    public void StoredFilesStillRead(string format)
    {
        Network network = Network.Read(Sample(format));
        Assert.Equal(SampleLinks, network.Links());
        Assert.Equal(format == "csv" ? [null, null] : [Fraction.Of(1, 10), Fraction.Of(2, 3)], network.DeclaredLoads);
        Assert.Equal([null, format == "json" ? (Fraction?)Fraction.Of(5, 2) : null], network.DeclaredWeights);
    }

    [Fact]
    public void TheExamplesRead()
    {
        Assert.Equal(
            Network.Read(Repository.Network("dilated-16.json")).Links(),
            Network.Read(Repository.File("derivations/networks/dilated-16.csv")).Links()
        );
        string listing = File.ReadAllText(Repository.File("derivations/networks/concentrator-6.lisp"));
        Assert.Equal(
            ["left", "right", "high", "low"],
            Network.Parse($"Before.\n```lisp\n{listing}```\n\nFigure 1: after.").Switches
        );
    }

    [Theory]
    [InlineData("p1,x\np2,x\nx,m1\nx,m1\nx,m2")]
    [InlineData("p1\tx\t\rp2\tx\t\r\rx\tm1\t2\rx\tm2\t\r")]
    [InlineData("(draft)\n\n p1 , x \n\"p2\", \"x\"\n,,\n# a 5\" rack\nx,m1,2\nx,m2,,\n")]
    [InlineData("Rack 7, rev. 2\n;;;\nNote;TO;Channels;From\n\"a;\nb\";x;1;p1\n;x;;p2\n0,5;m1;2,0;x\n;m2;1;x\n")]
    [InlineData("sep=;\nsource;target\np1;x\np2;x\nsource;target\nx;m1\nx;m1\nx;m2\n")]
    public void EdgeListsReadAsPeopleSaveThem(string text) => Assert.Equal(SampleLinks, Network.Parse(text).Links());

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void EveryEncodingGivesTheSameText(int codePage, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        using var stream = new MemoryStream(encoding.GetBytes((marked ? "\uFEFF" : "") + "entrée,nœud\r\nnœud,€\r"));
        Assert.Equal("entrée,nœud\nnœud,€\n", TextFile.Read(stream, "file"));
    }

    [Fact]
    public void AnAccentIsTheSameHoweverItIsEncoded() =>
        Assert.Equal("i>\u1EC7 \u1EC7>o", Network.Parse("i,e\u0323\u0302\n\u1EC7,o").Links());

    [Theory]
    [InlineData(" \n", "f: the file is empty")]
    [InlineData("PK\u0003\u0004", "binary data")]
    [InlineData("from,to\n", "f: the network has no channels")]
    [InlineData("i,a\na,b\n\nb,a\nb,o", "f, line 4: the network has a cycle: 'a' -> 'b' -> 'a'")]
    [InlineData("i,a\na\na,o", "line 2: expected two nodes")]
    [InlineData("a\ni,a\na,o", "line 1: 'a' stands where a title would")]
    [InlineData("von,nach\ni,a\na,o", "line 1: 'von,nach' is joined to nothing else")]
    [InlineData("from,to,chanels\ni,o,2", "did you mean 'channels'?")]
    [InlineData("from,to,To\ni,o,p", "'To' is given twice")]
    [InlineData("i,a\na,o,1.5", "line 2: the number of channels must be a whole number")]
    [InlineData("i,a\na,o,1,5", "line 2: this row has 4 fields")]
    [InlineData("i,a\n\"a,o\na,p", "line 2: a quote is not closed")]
    [InlineData(
        "{\n\"link\": {}}",
        "line 2: unknown key 'link' (there are version, links, cables, hosts, load, traffic); did you mean 'links'?"
    )]
    [InlineData("{\"links\": {\"a\": [\"b\"],\n\"a\": [\"c\"]}}", "line 2: the key 'a' is given twice")]
    [InlineData("{\"wires\": [1],\n\"version\": 3}", "line 2: format version '3' is newer")]
    [InlineData("{\"links\": {\"a\": [\"b\"],\n\"c\": []}}", "line 2: node 'c' is not connected")]
    [InlineData(
        "{\"links\": {\"a\": [\"b\"]},\n\"load\": \"3/2\"}",
        "line 2: the load must be a number between 0 and 1, not '3/2'"
    )]
    [InlineData("{\"links\": {\"a\": [\"b\"]},\n\"load\": {\"b\": 1}}", "line 2: 'b' has a load but is not a source")]
    [InlineData("{\"links\": {\"a\": [\"b\"]}, \"traffic\": {\"b\": -1}}", "0 or more")]
    [InlineData("{\"links\": {\"a\": [\"b\"]}, \"traffic\": {\"b\": 0}}", "every traffic weight is 0")]
    [InlineData("{\"links\": {\"a\": [\"b\"]}}\n{}", "line 2: this is not valid JSON")]
    [InlineData("{\"links\": {\"a\": [\"\\ud800\"]}}", "half a character")]
    [InlineData(
        "((i (a))\n(a (o) 2x1d1-cp-fun) (o))",
        "line 2: 'a' has the switch type '2x1d1-cp-fun', but its wiring has inputs: 1"
    )]
    [InlineData("((i (a)) (a (o o) 1x2d1) (o))", "directions: 1, dilation: 2")]
    [InlineData("((i (a)) (a (o) fast) (o))", "which is unknown")]
    [InlineData("((i (oo)) (o))", "'oo', which has no entry; did you mean 'o'?")]
    [InlineData("((i (o))\n(o) (I (o)))", "line 2: node 'i' already has an entry, on line 1")]
    [InlineData("\n((i (o))\n(o)", "line 2: a '(' on this line is never closed")]
    public void BadTextIsExplained(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Network.Parse(text, "f")).Message);

    [Fact]
    public void UnreadablePathsAndHugeInputAreRefused()
    {
        Assert.Contains("no such file", Assert.Throws<InputException>(() => Network.Read(Sample("none"))).Message);
        Assert.Contains("folder", Assert.Throws<InputException>(() => Network.Read(Repository.Root)).Message);
        Assert.ThrowsAny<LimitException>(() => Network.Parse(new string('(', 100_000)));
        Assert.ThrowsAny<LimitException>(() => Network.Parse("a,b,1e12"));
    }

    [Fact]
    public void AwkwardNamesSurviveWriting()
    {
        string[] names =
        [
            "=1+1",
            "'=x",
            "-",
            "a,b",
            "c;d",
            "say \"hi\"",
            "back\\",
            "# x",
            "<b>&lt;",
            "é",
            "from",
            "```",
            "a|b",
        ];
        Network network = Network.FromChannels(
            names.SelectMany(name => new[] { (name, "to"), (name, "@"), (name, "to") })
        );
        Assert.Equal(network.Links(), Network.Parse(Written(NetworkWriter.WriteJson, network)).Links());
        Assert.Equal(network.Links(), Network.Parse(Written(NetworkWriter.WriteCsv, network)).Links());
        Assert.Contains("\n'=1+1,'@,1\n", Written(NetworkWriter.WriteCsv, network));
        string dot = Written(NetworkWriter.WriteDot, network);
        Assert.Contains("\"say \\\"hi\\\"\" -> \"to\";", dot);
        Assert.Contains("\"<b>&amp;lt;\" -> \"@\";", dot);
        Assert.Contains("{ rank=same; node [shape=plaintext]; \"@\"; \"to\"; }", dot);
    }

    [Theory]
    [InlineData("tests/data/formats/version-1.json")]
    [InlineData("derivations/networks/interwired-8.json")]
    public void JsonKeepsLoadsAndTraffic(string file)
    {
        Network network = Network.Read(Repository.File(file));
        Network copy = Network.Parse(Written(NetworkWriter.WriteJson, network));
        Assert.Equal(network.DeclaredLoads, copy.DeclaredLoads);
        Assert.Equal(network.DeclaredWeights, copy.DeclaredWeights);
    }

    [Theory]
    [InlineData("json")]
    [InlineData("csv")]
    [InlineData("lisp")]
    public void MutatedFilesGiveANetworkOrAClearError(string format)
    {
        byte[] original = File.ReadAllBytes(Sample(format));
        byte[] alphabet = [.. original, .. "\"\\\0\t;#|`'"u8, 0xFF, 0xC3];
        var edits =
            from place in Gen.Int[0, original.Length - 1]
            from removed in Gen.Int[0, 3]
            from inserted in Gen.OneOfConst(alphabet)
            select (place, removed, inserted);
        edits
            .Array[1, 3]
            .Holds(3000, drawn =>
            {
                List<byte> bytes = [.. original];
                foreach ((int place, int removed, byte inserted) in drawn)
                {
                    int at = place % bytes.Count;
                    bytes.RemoveRange(at, Math.Min(removed, bytes.Count - at));
                    bytes.Insert(at, inserted);
                }

                using var stream = new MemoryStream([.. bytes]);
                Exception error = Record.Exception(() => Network.Parse(TextFile.Read(stream, "f")));
                Assert.True(
                    error is null or InputException or LimitException,
                    $"{Encoding.Latin1.GetString([.. bytes])}\n{error}"
                );
            });
    }

    private static string Sample(string format) => Repository.File($"tests/data/formats/version-1.{format}");

    private static string Written(Action<Network, TextWriter> write, Network network)
    {
        using var text = new StringWriter();
        write(network, text);
        return text.ToString();
    }
}
