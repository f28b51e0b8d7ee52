using System.Globalization;

namespace Multistage.Networks;

/// <summary>
/// A generated network under construction. Layer 0 holds the sources i0.., layer 1 the switches s1_0.., the last the
/// sinks o0...
/// </summary>
internal sealed class Layers
{
    private readonly NetworkBuilder builder = new();
    private readonly int[] firstNode;

    /// <summary>Checks the limits before anything is allocated, which is why the counts come as doubles.</summary>
    public Layers(double channels, double[] widths)
    {
        Limits.Require(widths.Sum(), Limits.Nodes, "nodes");
        Limits.Require(channels, Limits.Channels, "channels");
        firstNode = new int[widths.Length + 1];
        for (int layer = 0; layer < widths.Length; layer++)
        {
            string prefix = layer switch
            {
                0 => "i",
                _ when layer == widths.Length - 1 => "o",
                _ => $"s{layer}_",
            };
            for (int node = 0; node < widths[layer]; node++)
            {
                builder.NewNode(prefix + node.ToString(CultureInfo.InvariantCulture));
            }

            firstNode[layer + 1] = firstNode[layer] + (int)widths[layer];
        }
    }

    /// <summary>Joins a node of <paramref name="layer"/> to one of the next layer.</summary>
    public void Connect(int layer, int from, int to, int channels = 1) =>
        builder.Connect(firstNode[layer] + from, firstNode[layer + 1] + to, channels);

    public Network Build() => builder.Build();
}
