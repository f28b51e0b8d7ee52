using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests.Networks;

public class FoldedRoutingTests
{
    [Fact]
    public void AGraphIsRefusedForItsPathsExactlyIfOneDoesNotRiseAndFall()
    {
        int refused = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            var drawn = SmallFolded.Draw(new Random(seed), mostHosts: 5);
            string[][][] paths =
            [
                .. drawn.Hosts.SelectMany(from => drawn.Hosts.Select(to => drawn.ShortestPaths(from, to))),
            ];
            bool isSound = paths.All(ofPair => ofPair.Length > 0 && ofPair.All(SmallFolded.RisesAndFalls));
            string message = Record.Exception(() => drawn.Network)?.Message ?? "";
            Assert.Equal(!isSound, message.Contains("two parts") || message.Contains("does not rise and fall"));
            refused += isSound ? 0 : 1;
        }

        Assert.InRange(refused, 30, 270);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void AChannelCarriesTheSinksWhoseRoutesUseIt(int failures)
    {
        for (int seed = 0; seed < 150; seed++)
        {
            var drawn = SmallFolded.From(seed);
            Network intact = drawn.Network;
            int[] failed = new Random(seed).GetItems([.. Enumerable.Range(0, intact.Channels.Length)], failures);
            var workload = new Workload { Failed = [.. failed.Select(c => PartNames.Of(intact, c))], Reroute = true };
            var scenario = new Scenario(intact, workload);
            Network network = scenario.Network;
            int[] working = [.. Enumerable.Range(0, intact.Channels.Length).Except(failed)];
            HashSet<(string, string)> steps = [.. working.Select(Step)];
            HashSet<((string, string), string)> expected =
            [
                .. from source in drawn.Hosts
                from sink in drawn.Hosts
                from route in drawn.Routes(source, sink, (one, other) => steps.Contains((one, other)))
                from step in route.Zip(route.Skip(1))
                select (step, sink),
            ];
            HashSet<((string, string), string)> found =
            [
                .. from channel in Enumerable.Range(0, network.Channels.Length)
                from sink in network.SinkSets[network.Carried(channel)]
                select (Step(channel), network.Sinks[sink]),
            ];
            Assert.True(expected.SetEquals(found), $"{drawn} without {workload.Failed}");
            Assert.All(working.Where(channel => network.Channels[channel].To < network.FirstSink), LeadsOn);

            (string, string) Step(int channel) =>
                (intact.Names[intact.Channels[channel].From], intact.Names[intact.Channels[channel].To]);

            // Stages rise along every path, and a message takes some direction.
            void LeadsOn(int channel)
            {
                int node = network.Channels[channel].To;
                int[] next =
                [
                    .. Enumerable.Range(0, network.Directions[node].Length).Where(d => network.Feeds(channel, d)),
                ];
                Assert.All(next, direction => Assert.True(network.StageOf(node, direction) > network.StageOf(channel)));
                if (network.HasWholeShares && next.Length > 0)
                {
                    Assert.Equal(1, Sum.Of(next.Select(direction => scenario.TurnChanceFrom(channel, direction))));
                }
            }
        }
    }

    [Theory]
    [InlineData("fattree:8", 8, 12, 5)]
    [InlineData("fattree:27,radix=3", 27, 27, 5)]
    [InlineData("fattree:4,radix=4", 4, 1, 1)]
    [InlineData("leaf-spine:12,leaves=3,spines=2", 12, 5, 3)]
    [InlineData("leaf-spine:16", 16, 8, 3)]
    public void FamiliesHaveTheirSizesAndPassTheRules(string spec, int hosts, int switches, int stages)
    {
        var network = Network.Family(spec);
        Assert.Equal((hosts, switches, stages), (network.Sources.Count, network.Switches.Count, network.Stages));
        Assert.Equal(network.Sources, network.Sinks);
        IEnumerable<Channel> rising = network.Channels.Where((_, channel) => network.Rises(channel));
        var listed = Network.FromCables(
            rising.Reverse().Select(one => (network.Names[one.To], network.Names[one.From]))
        );
        Assert.True(network.IsSameAs(listed));
        Assert.True(network.HasWholeShares);
    }

    [Theory]
    [InlineData("a-x b-y c-z x-y y-z z-x", "the path 'a' -> 'x' -> 'y' -> 'b' does not rise and fall")]
    [InlineData("x-y y-z z-x", "the path 'x' -> 'y' stays within a level")]
    [InlineData("a-x b-y x-p y-p x-q y-q p-q", "'p' to 'q' joins switches within level 2")]
    [InlineData("a-x b-y c-z x-p y-p y-q z-q", "'a' -> 'x' -> 'p' -> 'y' -> 'q' -> 'z' -> 'c' does not rise and fall")]
    [InlineData("a-x b-x c-y d-y", "two parts or more: no path over switches joins 'a' to 'c'")]
    [InlineData("a-b", "joins two hosts")]
    [InlineData("a-x b-y c-z x-p y-p z-p x-q y-q", "the directions of 'x' overlap")]
    public void OtherGraphsAreRefused(string cables, string message)
    {
        IEnumerable<(string, string)> pairs = cables.Split(' ').Select(cable => (cable[..1], cable[2..]));
        Assert.Contains(message, Assert.Throws<InputException>(() => Network.FromCables(pairs)).Message);
    }

    [Fact]
    public void TheLeavesMustDivideTheSize() =>
        Assert.Contains(
            "a multiple of the 4 leaves; the nearest sizes are 8 and 12",
            Assert.Throws<InputException>(() => Network.Family("leaf-spine:10,leaves=4")).Message
        );
}
