using Multistage.Networks;
using Multistage.Sampling;

namespace Multistage.Tests.Networks;

public class BuilderTests
{
    [Fact]
    public void NodesAreInNaturalOrderWhateverTheOrderOfChannels()
    {
        Network network = Wiring.Of("a>o10 z10>a i10>z10 a>o9 i2>z9 z9>a i02>z9");
        Assert.Equal(["i02", "i2", "i10", "z9", "z10", "a", "o9", "o10"], network.Names);
        Assert.Equal((3, 6, 2), (network.SourceCount, network.FirstSink, network.Stages));
    }

    [Theory]
    [InlineData("ragged-7.json")]
    [InlineData("random-16.json")]
    [InlineData("clos-9.json")]
    public void DirectionsAgreeWithASearchOfEveryPath(string file)
    {
        Network network = Network.Read(Repository.Network(file));
        int[] Reached(int node) => [.. network.PathEnds(node).Distinct().Order()];
        Assert.Equal(network.SinkSets.Length, network.SinkSets.Distinct(SequenceComparer.Instance).Count());
        foreach ((int index, Channel channel) in network.Channels.Index())
        {
            Direction direction = network.Directions[channel.From][channel.Direction];
            Assert.Equal(Reached(channel.To), network.SinkSets[direction.SinkSet]);
            Assert.Contains(index, direction.Channels);
            Assert.Contains(index, network.Inputs[channel.To]);
        }

        foreach ((int node, Direction[] directions) in network.Directions.Index())
        {
            Assert.Equal(Reached(node), network.SinkSets[network.Reach[node]]);
            int[] firstSinks = [.. directions.Select(direction => network.SinkSets[direction.SinkSet][0])];
            Assert.Equal(firstSinks.Distinct().Order(), firstSinks);
        }
    }

    [Theory]
    [InlineData("""{"links": {"a": ["x", "y"], "i": ["a"]}}""", true)]
    [InlineData("""{"links": {"j": ["a"], "a": ["x", "y"]}}""", false)]
    [InlineData("""{"links": {"i": ["a", "a"], "a": ["x", "y"]}}""", false)]
    [InlineData("""{"links": {"i": ["a"], "a": ["y", "x"]}}""", false)]
    [InlineData("""{"links": {"i": ["a"], "a": ["x", "y"]}, "load": 0.5}""", false)]
    [InlineData("""{"links": {"i": ["a"], "a": ["x", "y"]}, "traffic": {"x": 2}}""", false)]
    public void TheSameNetworkHasTheSameNamesChannelsLoadsAndWeights(string json, bool isSame)
    {
        Network network = Wiring.Of("i>a a>x a>y");
        Network other = Network.Parse(json);
        Assert.Equal(isSame, network.IsSameAs(other));
        Assert.False(network.Equals(other));
    }

    [Fact]
    public void ASinkMayBeFedFromDifferentDepths()
    {
        Network network = Wiring.Of("i>a a>o a>b b>o");
        Assert.Equal([0, 1, 2, 3], network.Depth);
        Assert.Equal(2, Assert.Single(network.Directions[1]).Channels.Length);
    }

    [Fact]
    public void ALongChainNeedsNoRecursion() =>
        Assert.Equal(
            99_999,
            Network.FromChannels(Enumerable.Range(0, 100_000).Select(n => ($"n{n}", $"n{n + 1}"))).Stages
        );

    [Theory]
    [InlineData("i>a a>b b>c c>o c>a", "cycle: 'a' -> 'b' -> 'c' -> 'a'")]
    [InlineData("a>a", "cycle: 'a' -> 'a'")]
    [InlineData("i>a a>b j>b b>o", "switch 'b' is fed from different depths, by source 'j' and by 'a' in stage 1")]
    [InlineData(
        "i>a i>b a>x a>y b>y",
        "directions of 'i' overlap: its channels to 'b' and 'a' both reach 'y', but only the second reaches 'x'"
    )]
    [InlineData("i>", "name is empty")]
    public void BadWiringIsRefused(string channels, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Wiring.Of(channels)).Message);

    [Fact]
    public void TheRandomStreamIsSplitMix64()
    {
        var random = new RandomStream(0);
        Assert.Equal([0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4], new[] { random.NextUInt64(), random.NextUInt64() });
        Assert.NotEqual(new RandomStream(1, 2).NextUInt64(), new RandomStream(2, 1).NextUInt64());
    }

    [Fact]
    public void ShufflesAreUniform()
    {
        var random = new RandomStream(1);
        var counts = Enumerable
            .Range(0, 60_000)
            .CountBy(_ =>
            {
                char[] letters = ['a', 'b', 'c'];
                random.Shuffle<char>(letters);
                return new string(letters);
            });
        Assert.All(counts, count => Assert.InRange(count.Value, 9_600, 10_400));
    }
}
