using CsCheck;
using Multistage.Algebra;
using Multistage.Networks;

namespace Multistage.Tests.Networks;

public sealed class FoldedFormatTests
{
    private static readonly Network TwoHosts = Network.FromCables([("a", "s"), ("b", "s"), ("b", "s")]);

    [Theory]
    [InlineData("""{"version": 2, "cables": {"a": ["s"], "b": ["s", "s"]}}""")]
    [InlineData("""{"cables": {"s": ["b", "a", "b"], "a": []}}""")]
    [InlineData("""{"cables": {"a": ["s"], "b": ["s", "s"], "s": ["a", "b", "b"]}}""")]
    [InlineData("""{"cables": {"a": ["s"], "s": ["a", "b", "b"]}}""")]
    [InlineData("""{"hosts": ["b", "a"], "cables": [["a", "s"], ["s", "b"], ["s", "b"]]}""")]
    [InlineData("a,s\ns,a\nb,s,2\ns,b\ns,b")]
    [InlineData("Source,Target,Type,Id\na,s,Undirected,0\nb,s,undirected,1\nb,s,UNDIRECTED,2")]
    [InlineData("from;to;kind;count\na;s;Undirected;1\ns;a;Undirected;1\nb;s;Undirected;2\ns;b;Undirected;2")]
    public void EverySpellingGivesTheSameCables(string text) => Assert.True(TwoHosts.IsSameAs(Network.Parse(text)));

    [Theory]
    [InlineData("from,to,type\ni,s,Directed\ns,o,Directed")]
    [InlineData("from,to,type\ni,s,fibre\ns,o,copper")]
    [InlineData("""{"version": 2, "links": {"i": ["s"], "s": ["o"]}}""")]
    public void OtherNetworksAreWrittenAsVersion1(string text) =>
        Assert.Contains("\"version\": 1,\n  \"links\"", Tool.Run("network -", text).Output);

    [Theory]
    [InlineData("a,s\ns,a\nb,s\ns,b\nc,s", "line 5: the channel 'c' -> 's' has none back")]
    [InlineData("i,a\na,b\nb,a\nb,o", "line 3: the network has a cycle: 'a' -> 'b' -> 'a'; a folded network lists")]
    [InlineData("i,a\na,b\nb,c\nc,a\nc,o", "line 4: the network has a cycle: 'a' -> 'b' -> 'c' -> 'a'")]
    [InlineData("a,s\ns,a\nb,s,2\ns,b", "line 3: 'b' and 's' are joined by 2 from the first but by 1")]
    [InlineData("from,to,type\na,s,Undirected\nb,s,Directed", "line 3: 'b,s,Directed' does not say Undirected")]
    [InlineData("from,to,type\na,s\nb,s,Undirected", "line 2: 'a,s' does not say Undirected, as line 3 does")]
    [InlineData("from,to,type\na,s,Undirected\nb,s,Undirected\ns,b,Undirected", "line 4: 's' and 'b' are also listed")]
    [InlineData("""{"cables": {"a": ["s"], "b": ["s", "s"], "s": ["b"]}}""", "the two numbers must agree")]
    [InlineData("""{"version": 1, "cables": {"a": ["s"]}}""", "'cables' needs version 2")]
    [InlineData("""{"links": {"a": ["s"]}, "cables": {}}""", "not both")]
    [InlineData("""{"links": {"a": ["s"]}, "hosts": ["a"]}""", "'hosts' goes with 'cables'")]
    [InlineData("""{"cables": {"host": ["s"]}, "hosts": ["hots"]}""", "the host 'hots' is no node")]
    [InlineData("""{"cables": {"a": ["s"]}, "hosts": []}""", "one name or more")]
    [InlineData("""{"cables": {"s": ["a", "b"]}, "hosts": ["a", "a"]}""", "the host 'a' is given twice")]
    [InlineData("""{"links": {"a": ["s"], "b": ["s"], "s": ["a", "b"]}}""", "go both ways are given as 'cables'")]
    [InlineData("""{"cables": [["a", "s", "b"]]}""", "a cable must be a pair")]
    [InlineData("""{"cables": [["a"]]}""", "a cable must be a pair")]
    [InlineData("""{"cables": []}""", "has no cables")]
    [InlineData("""{"cables": {"s": ["a", "b"]}, "load": {"s": 1}}""", "'s' has a load but is not a source")]
    public void BadFilesAreExplained(string text, string message) => AssertRefused("network -", text, message);

    [Theory]
    [InlineData("a-b b-c c-d d-a", "the path 'a' -> 'b' stays within a level")]
    [InlineData("a-b b-c c-a 1-a 2-b 3-c", "the path '1' -> 'a' -> 'b' -> '2' does not rise and fall")]
    [InlineData("a-b c-d a-c b-d 1-a 2-b 3-c 4-d", "the path '1' -> 'a' -> 'b' -> '2' does not rise and fall")]
    [InlineData("1-a 2-b a-x b-x a-y b-y x-y", "the path '1' -> 'a' -> 'x' -> 'y' -> 'b' -> '2' does not")]
    [InlineData("1-a 2-b a-x b-x a-y x-y", "the path '2' -> 'b' -> 'x' -> 'y' -> 'a' -> '1' does not")]
    [InlineData("1-a a-2 a-x a-y x-y", "the path '2' -> 'a' -> 'x' -> 'y' -> 'a' -> '1' does not")]
    [InlineData("1-a a-x a-y x-y", "the path '1' -> 'a' -> 'x' -> 'y' -> 'a' -> '1' does not")]
    [InlineData("1-a 2-a a-a", "a cable joins 'a' to itself")]
    [InlineData("1-a 2-a 1-1", "a cable joins '1' to itself")]
    [InlineData("1-a 2-b 3-c a-x b-x b-y c-y", "'1' -> 'a' -> 'x' -> 'b' -> 'y' -> 'c' -> '3' does not rise and fall")]
    [InlineData("1-a 2-a 3-b 4-b", "in two parts or more: no path over switches joins '1' to '3'")]
    public void RingsMeshesAndPartsAreRefused(string cables, string message)
    {
        string[][] pairs = [.. cables.Split(' ').Select(cable => cable.Split('-'))];
        string undirected = string.Concat(pairs.Select(pair => $"{pair[0]},{pair[1]},Undirected\n"));
        string bothWays = string.Concat(pairs.Select(pair => $"{pair[0]},{pair[1]}\n{pair[1]},{pair[0]}\n"));
        AssertRefused("analyze -", $"Source,Target,Type\n{undirected}", message);
        AssertRefused("analyze -", bothWays, message);
        AssertRefused("analyze -", System.Text.Json.JsonSerializer.Serialize(new { cables = pairs }), message);
    }

    // One switch with its hosts is a crossbar, whose success is 1 - (1 - 1/N)^N.
    [Theory]
    [InlineData("h0,s\ns,h0\nh1,s\ns,h1", "3/4")]
    [InlineData("Source,Target,Type\na,s,Undirected\nb,s,Undirected\nc,s,Undirected\nd,s,Undirected", "175/256")]
    public void AStarIsACrossbar(string text, string success) =>
        Assert.Equal(success, Tool.Json("analyze -", text)[0].Exact("success"));

    [Fact]
    public void RatesMayNameHosts()
    {
        using var scratch = new Scratch();
        string rates = scratch.Write("rates.csv", ",h1,h0\nh1,1/4,0\nh0,1/2,0\n");

        // Both send to h1, which is busy with the chance 1 - (1/2)(3/4).
        Assert.Equal("5/8", Tool.Json($"analyze fattree:2 --traffic-rates {rates}")[0].Exact("bandwidth"));
    }

    [Fact]
    public void ALongChainIsRefusedForItsLevels()
    {
        IEnumerable<(string, string)> chain = Enumerable.Range(0, 300).Select(node => ($"n{node}", $"n{node + 1}"));
        Assert.Contains(
            "levels of switches: 150",
            Assert.ThrowsAny<LimitException>(() => Network.FromCables(chain)).Message
        );
    }

    [Fact]
    public void WhatIsWrittenReadsBackOrIsRefused()
    {
        HashSet<bool> met = [];
        Gen.Int.Holds(150, seed =>
        {
            SmallFolded drawn = SmallFolded.From(seed);
            string[][] cables = [.. drawn.Cables.Select(cable => new[] { cable.One, cable.Other })];
            string file = System.Text.Json.JsonSerializer.Serialize(new { cables, hosts = drawn.Hosts });
            IEnumerable<string> nodes = cables.SelectMany(cable => cable).Distinct();
            bool hasUsualHosts = nodes.All(node =>
                drawn.Hosts.Contains(node) == (drawn.Neighbours(node).Distinct().Count() == 1)
            );
            met.Add(hasUsualHosts);

            string json = Tool.Run("network -", file).Output;
            Assert.True(drawn.Network.IsSameAs(Network.Parse(json)), json);
            Assert.Contains("\"version\": 2", json);
            Assert.Equal(!hasUsualHosts, json.Contains("\"hosts\""));

            Printed csv = Tool.Run("network - --format csv", file);
            Assert.Equal(hasUsualHosts ? 0 : 2, csv.Status);
            Assert.True(hasUsualHosts ? drawn.Network.IsSameAs(Network.Parse(csv.Output)) : csv.Output == "");
        });
        Assert.Equal(2, met.Count);
    }

    [Theory]
    [InlineData("fattree:2")]
    [InlineData("fattree:27,radix=3")]
    [InlineData("leaf-spine:1")]
    [InlineData("leaf-spine:3,leaves=1,spines=2")]
    [InlineData("leaf-spine:12,leaves=3,spines=1")]
    public void AFamilyReadsBack(string family) =>
        Assert.True(Network.Family(family).IsSameAs(Network.Parse(Tool.Run($"network {family}").Output)));

    [Fact]
    public void TheStoredSamplesKeepTheirMeaning()
    {
        string path = Repository.File("tests/data/formats/version-2.json");
        Assert.Equal(File.ReadAllText(path), Tool.Run($"network {path}").Output);
        Assert.Equal(["a", "b", "c"], Network.Read(path).Sinks);
        Network listed = Network.Read(Repository.File("tests/data/formats/folded.csv"));
        Assert.Equal(["leaf0", "leaf1", "spine"], listed.Switches);
        Assert.Equal(16, listed.Channels.Length);
    }

    [Fact]
    public void AnEdgeListSaysThatItDropsLoads() =>
        Assert.Contains(
            "holds only the wiring",
            Tool.Run("network - --format csv", """{"load": 0.5, "cables": {"s": ["a", "b"]}}""").Errors
        );

    [Theory]
    [InlineData("a b", "1,2\n3,4")]
    [InlineData("a b", "a,b\n1,2\n3,4")]
    [InlineData("a b", "a,1,2\nb,3,4")]
    [InlineData("a b", "3,4,b\n1,2,a")]
    [InlineData("a b", ",b,a\nb,4,3\na,2,1")]
    [InlineData("a b", "B,from,A\n2,a,1\n4,b,3")]
    [InlineData("a b", ",a,b\n1,1,2\n2,3,4")]
    [InlineData("a b", "a,b,total\n1,2,3\n3,4,7")]
    [InlineData("a b", "x,y\n1,2\n3,4")]
    [InlineData("1 2", "1,2\n3,4")]
    [InlineData("1 2", "2,1\n2,1\n4,3")]
    [InlineData("1 2", ",2,1\n2,4,3\n1,2,1")]
    public void AMatrixNamesHostsAsSourcesAndSinks(string hosts, string text)
    {
        Network network = Network.FromCables(hosts.Split(' ').Select(host => (host, "s")));
        Fraction[][] weights = TrafficMatrix.Parse(text, "f").WeightsFor(network);
        Assert.Equal("1 2 3 4", string.Join(' ', weights.SelectMany(row => row)));
    }

    [Theory]
    [InlineData("a b", "a,b\n1,2", "there are 1 rows")]
    [InlineData("a b", "a,b\na,1,2\nb,3,4", "the header is one field shorter")]
    [InlineData("1 2", "1,2\n1,1,2\n2,3,4", "the header is one field shorter")]
    [InlineData("a b", "a,b\n1,0,1\n2,1,0", "seem to start with their numbers")]
    [InlineData("1 2", "1,2\n0,0,1\n1,1,0", "seem to start with their numbers")]
    [InlineData("a b", ",a,b\nbb,0,1\na,1,0", "line 2: 'bb' is no source")]
    public void ADoubtfulMatrixIsRefused(string hosts, string text, string message)
    {
        Network network = Network.FromCables(hosts.Split(' ').Select(host => (host, "s")));
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => TrafficMatrix.Parse(text, "f").WeightsFor(network)).Message
        );
    }

    [Fact]
    public void ATraceNamesHostsAtBothEnds()
    {
        Network network = Network.Family("fattree:4");
        Assert.Equal(Packets("0,1,3\n2,2,2\n"), Packets("0,h1,H3\n2,h2,h2\n"));
        Assert.Contains("another node", Assert.Throws<InputException>(() => Packets("0,h1,s1_0\n")).Message);

        object Packets(string rows) => PacketTrace.Parse($"cycle,source,destination\n{rows}", "f").PacketsFor(network);
    }

    private static void AssertRefused(string command, string input, string message)
    {
        Printed printed = Tool.Run(command, input);
        Assert.Equal(2, printed.Status);
        Assert.Contains(message, printed.Errors);
    }
}
