using System.Globalization;

namespace Multistage.Networks;

/// <summary>Fat trees and leaf-spine networks. Their hosts are h0.., and the switches of level 1 s1_0...</summary>
internal static class FoldedFamilies
{
    /// <summary>
    /// A k-ary n-tree: a switch of level l is joined to those above whose numbers differ from its own at most in digit
    /// l - 1.
    /// </summary>
    public static Network FatTree(int hosts, int radix, int levels)
    {
        int width = hosts / radix;
        var tiers = new Tiers(hosts, [.. Enumerable.Repeat(width, levels)], cables: (double)hosts * levels);
        int place = 1;
        for (int level = 1; level < levels; level++)
        {
            for (int node = 0; node < width; node++)
            {
                int first = node - (node / place % radix * place);
                for (int digit = 0; digit < radix; digit++)
                {
                    tiers.Connect(level, node, first + (digit * place));
                }
            }

            place *= radix;
        }

        return tiers.Build();
    }

    /// <summary>A cable from every leaf to every spine.</summary>
    public static Network LeafSpine(int hosts, int leaves, int spines)
    {
        var tiers = new Tiers(hosts, [leaves, spines], cables: hosts + ((double)leaves * spines));
        for (int leaf = 0; leaf < leaves; leaf++)
        {
            for (int spine = 0; spine < spines; spine++)
            {
                tiers.Connect(level: 1, leaf, spine);
            }
        }

        return tiers.Build();
    }

    /// <summary>The levels of switches, with the hosts spread evenly over the first.</summary>
    private sealed class Tiers
    {
        private readonly NetworkBuilder builder = new();
        private readonly List<int> firstNodes = [0];

        public Tiers(int hosts, int[] widths, double cables)
        {
            Limits.Require((2.0 * hosts) + widths.Sum(width => (double)width), Limits.Nodes, "nodes");
            Limits.Require(2 * cables, Limits.Channels, "channels");
            AddLevel("h", hosts);
            foreach ((int index, int width) in widths.Index())
            {
                AddLevel($"s{index + 1}_", width);
            }

            for (int host = 0; host < hosts; host++)
            {
                Connect(level: 0, host, host / (hosts / widths[0]));
            }
        }

        public void Connect(int level, int node, int above) =>
            builder.Connect(firstNodes[level] + node, firstNodes[level + 1] + above);

        public Network Build() =>
            FoldedLayout.Of(builder.AsCables(hosts: [.. Enumerable.Range(0, firstNodes[1])]), builder.Declared);

        private void AddLevel(string prefix, int width)
        {
            for (int node = 0; node < width; node++)
            {
                builder.NewNode(prefix + node.ToString(CultureInfo.InvariantCulture));
            }

            firstNodes.Add(firstNodes[^1] + width);
        }
    }
}
