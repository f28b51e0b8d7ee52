using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>A message with the network to itself, which only a fault can stop. Linear in the channels.</summary>
internal static class LoneMessage
{
    /// <summary>Its chance of arriving, averaged over the sources: the limit of success as the load goes to zero.</summary>
    public static Expr Success(Scenario scenario)
    {
        Network network = scenario.Network;
        var arrives = new Expr[network.Names.Length];
        for (int node = arrives.Length - 1; node >= 0; node--)
        {
            arrives[node] = node >= network.FirstSink ? 1 : Sum.Of(network.Directions[node].Select((_, direction) =>
            {
                int[] channels = scenario.WorkingChannels(node, direction);
                return Sum.Of(channels.Select(channel => arrives[network.Channels[channel].To] * scenario.Share(node, direction) / channels.Length));
            }));
        }

        int[] senders = [.. Enumerable.Range(0, network.SourceCount).Where(scenario.HasDestination)];
        return Sum.Of(senders.Select(source => arrives[source])) / senders.Length;
    }
}
