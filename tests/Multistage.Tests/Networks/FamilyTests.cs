using Multistage.Networks;

namespace Multistage.Tests.Networks;

public class FamilyTests
{
    [Theory]
    [InlineData("paired:8", "paired-8.json")]
    [InlineData("paired:16", "paired-16.json")]
    public void PairedEqualsTheReferenceLinkForLink(string spec, string file) =>
        Assert.Equal(Network.Read(Repository.Network(file)).Links(), Network.Family(spec).Links());

    [Theory]
    [InlineData("clos:9,middle=2", "tests/data/networks/clos-9.json")]
    [InlineData("paired:8", "derivations/networks/interwired-8.json")]
    public void AFamilyEqualsAFileButForNames(string spec, string file) =>
        Assert.Equal(Network.Read(Repository.File(file)).Channels, Network.Family(spec).Channels);

    [Theory]
    [InlineData("crossbar:5,outputs=3,dilation=2", 1, 2)]
    [InlineData("crossbar:1", 1, 1)]
    [InlineData("delta:2", 1, 1)]
    [InlineData("delta:27,radix=3", 3, 1)]
    [InlineData("omega:16", 4, 1)]
    [InlineData("butterfly:27,radix=3", 3, 1)]
    [InlineData("baseline:27,radix=3", 3, 1)]
    [InlineData("cube:16", 4, 1)]
    [InlineData("delta:8,dilation=2,copies=3", 3, 12)]
    [InlineData("paired:4", 2, 4)]
    [InlineData("spread:16", 4, 16)]
    [InlineData("random:16,seed=3", 4, 16)]
    [InlineData("extra-stage:16", 5, 2)]
    [InlineData("extra-stage:9,radix=3,extra=2", 4, 9)]
    [InlineData("benes:16", 7, 8)]
    [InlineData("benes:27,radix=3", 5, 9)]
    [InlineData("clos:12,radix=4,middle=7", 3, 7)]
    public void EverySourceHasTheKnownNumberOfPathsToEverySink(string spec, int stages, int paths)
    {
        Network network = Network.Family(spec);
        Assert.Equal((stages, stages), (network.Stages, FamilySpec.Parse(spec).Stages));
        int[] expected = [.. Enumerable.Range(0, network.SinkCount).SelectMany(sink => Enumerable.Repeat(sink, paths))];
        Assert.All(Enumerable.Range(0, network.SourceCount), source =>
            Assert.Equal(expected, network.PathEnds(source).Order())
        );
    }

    [Theory]
    [InlineData("delta", "i1>s1_0 s1_1>s2_2 s1_1>s2_3 s2_1>s3_2")]
    [InlineData("omega", "i1>s1_1 i4>s1_0 s1_1>s2_2 s1_1>s2_3 s2_1>s3_2")]
    [InlineData("butterfly", "i1>s1_0 s1_1>s2_1 s1_1>s2_3 s2_1>s3_0")]
    [InlineData("cube", "i1>s1_1 i4>s1_0 s1_1>s2_1 s1_1>s2_3 s2_1>s3_0")]
    [InlineData("baseline", "i1>s1_0 s1_1>s2_0 s1_1>s2_2 s2_1>s3_0")]
    public void EachDeltaNetworkHasItsOwnWiring(string family, string links) =>
        Assert.Empty(links.Split(' ').Except(Network.Family($"{family}:8").Links().Split(' ')));

    [Theory]
    [InlineData("random:64,seed=5")]
    [InlineData("spread:64")]
    public void InterwiredSwitchesAreRegularAndTheirWiresPart(string spec)
    {
        Network network = Network.Family(spec);
        for (int node = 0; node < network.FirstSink; node++)
        {
            int ports = network.Depth[node] is 0 or 6 ? 2 : 4;
            Assert.Equal(ports, network.Successors(node).Distinct().Count());
            Assert.Equal(node < network.SourceCount ? 0 : ports, network.Inputs[node].Length);
        }
    }

    [Fact]
    public void SpreadReachesAsManySwitchesAsItCan()
    {
        Network network = Network.Family("spread:256");
        int[] usable = [37];
        foreach (int most in new[] { 2, 4, 8, 16, 8, 4, 2, 2 })
        {
            usable =
            [
                .. usable
                    .SelectMany(network.Successors)
                    .Distinct()
                    .Where(next => network.SinkSets[network.Reach[next]].Contains(99)),
            ];
            Assert.Equal(most, usable.Length);
        }
    }

    [Fact]
    public void TheSeedChoosesTheWiring()
    {
        FamilySpec spec = FamilySpec.Parse("random:16");
        Assert.Equal("random:16,seed=7", spec.WithSeed(2).WithSeed(7).ToString());
        Assert.Equal(spec.Build().Links(), spec.WithSeed(1).Build().Links());
        Assert.NotEqual(spec.Build().Links(), spec.WithSeed(2).Build().Links());
    }

    [Fact]
    public void ASpecDescribesADeltaNetworkWithoutBuildingIt()
    {
        FamilySpec spec = FamilySpec.Parse("Omega: 1048576, radix=4, dilation=2");
        Assert.Equal((true, 4, 10, 2), (spec.IsPlainDelta, spec.Radix, spec.Stages, spec.Dilation));
        Assert.False(FamilySpec.Parse("delta:8,copies=2").IsPlainDelta);
        Assert.False(FamilySpec.Parse("benes:8").IsPlainDelta);
    }

    [Theory]
    [InlineData("detla:8", true)]
    [InlineData("delta", true)]
    [InlineData("delta:1/2", true)]
    [InlineData("delta.json", false)]
    [InlineData(@"C:\delta.json", false)]
    [InlineData("-", false)]
    public void FamiliesAreToldFromFiles(string argument, bool family) =>
        Assert.Equal(family, FamilySpec.IsFamily(argument));

    [Theory]
    [InlineData("detla:8", "did you mean 'delta'?")]
    [InlineData("delta", "size is missing")]
    [InlineData("delta:12", "nearest sizes are 8 and 16")]
    [InlineData("paired:2", "smallest is 4")]
    [InlineData("clos:10,radix=3", "nearest sizes are 9 and 12")]
    [InlineData("delta:8,radix=1", "radix must be a whole number, 2 or more")]
    [InlineData("delta:8,radx=2", "did you mean 'radix'?")]
    [InlineData("delta:8,radix=2,radix=2", "radix is given twice")]
    [InlineData("extra-stage:8,extra=4", "between 1 and 3")]
    public void ABadSpecIsExplained(string spec, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Network.Family(spec)).Message);

    [Theory]
    [InlineData("crossbar:1000000000")]
    [InlineData("crossbar:1e400")]
    [InlineData("delta:1048576")]
    [InlineData("delta:1024,dilation=1e6,copies=1e6")]
    [InlineData("clos:10000,middle=1e6")]
    public void AHugeNetworkIsRefused(string spec) => Assert.ThrowsAny<LimitException>(() => Network.Family(spec));
}
