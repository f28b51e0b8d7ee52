using Multistage.Buffered;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests.Buffered;

public class SeparatePathsTests
{
    [Fact]
    public void TheyAreAsManyAsTheFewestPartsThatAllRoutesPass()
    {
        IEnumerable<SmallFolded> simple = Enumerable
            .Range(0, 1000)
            .Select(seed => SmallFolded.From(seed))
            .Where(drawn => drawn.Cables.Distinct().Count() == drawn.Cables.Length);
        foreach (SmallFolded drawn in simple.Take(60))
        {
            Network network = drawn.Network;
            var system = new ClockedSystem(network, new() { Buffer = null }, new(), seed: 1);
            string[][] routes =
            [
                .. drawn.Hosts.SelectMany(from => drawn.Hosts.SelectMany(to => drawn.Routes(from, to, (_, _) => true))),
            ];
            foreach (QueueSite site in system.Queues.Skip(network.SourceCount))
            {
                string own = PartNames.Of(network, site.Channels[0]);
                string[][] approaches =
                [
                    .. routes
                        .Select(Parts)
                        .Where(parts => parts.Contains(own))
                        .Select(parts => parts.TakeWhile(part => part != own).ToArray()),
                ];
                int cut = Enumerable.Range(0, int.MaxValue).First(size => CanCut(approaches, size));
                Assert.True(new SeparatePaths(system, site).AreMoreThan(cut - 1), $"{own} in {drawn}");
                Assert.False(new SeparatePaths(system, site).AreMoreThan(cut), $"{own} in {drawn}");
            }
        }
    }

    /// <summary>Its source, and its channels.</summary>
    private static string[] Parts(string[] route) =>
        [route[0], .. route.Zip(route.Skip(1), (from, to) => $"{from}:{to}")];

    private static bool CanCut(string[][] paths, int size) =>
        paths.Length == 0
        || (size > 0 && paths[0].Any(part => CanCut(Array.FindAll(paths, path => !path.Contains(part)), size - 1)));
}
