using System.Globalization;
using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>Turns the names that users give to nodes and channels into numbers, and back.</summary>
internal static class PartNames
{
    public static int Source(Network network, string name, string parameter) =>
        network.Find(name) is >= 0 and var node && node < network.SourceCount
            ? node
            : throw Unknown(parameter, "source", name, network.Sources);

    /// <summary>The sink's position among the sinks.</summary>
    public static int Sink(Network network, string name, string parameter) =>
        network.Find(name) - network.FirstSink is >= 0 and var sink
            ? sink
            : throw Unknown(parameter, "sink", name, network.Sinks);

    /// <summary>Reads <c>a:b</c> or <c>a:b:1</c>. Node names may hold colons, so every split is tried.</summary>
    public static int Channel(Network network, string name, string parameter)
    {
        int last = name.LastIndexOf(':');
        int[]? parallel = Between(network, name);
        int index = 0;
        if (
            parallel is null
            && last > 0
            && int.TryParse(name.AsSpan(last + 1), NumberStyles.None, CultureInfo.InvariantCulture, out index)
        )
        {
            parallel = Between(network, name[..last]);
        }

        if (parallel is null)
        {
            string? stranger = name.Split(':').Take(2).FirstOrDefault(node => network.Find(node) < 0);
            throw stranger is not null
                ? Unknown(parameter, "node", stranger, network.Names)
                : new InputException(
                    parameter,
                    $"names '{name}', which is no channel: write from:to, or from:to:1 for the second of several"
                );
        }

        return index < parallel.Length
            ? parallel[index]
            : throw new InputException(
                parameter,
                parallel.Length == 0
                    ? $"names '{name}', but no channel joins these nodes"
                    : $"names '{name}', but the channels between these nodes are numbered 0 to {parallel.Length - 1}"
            );
    }

    public static string Of(Network network, int channel)
    {
        (int from, int to, _) = network.Channels[channel];
        int index = Array.IndexOf(Parallel(network, from, to), channel);
        return $"{network.Names[from]}:{network.Names[to]}" + (index > 0 ? $":{index}" : "");
    }

    private static int[]? Between(Network network, string pair)
    {
        for (int colon = pair.IndexOf(':'); colon >= 0; colon = pair.IndexOf(':', colon + 1))
        {
            if (
                network.Find(pair[..colon]) is >= 0 and var from
                && network.Find(pair[(colon + 1)..]) is >= 0 and var to
            )
            {
                return Parallel(network, from, to);
            }
        }

        return null;
    }

    private static int[] Parallel(Network network, int from, int to) =>
        Array.FindAll(network.Inputs[to], c => network.Channels[c].From == from);

    private static InputException Unknown(string parameter, string kind, string name, IEnumerable<string> known) =>
        new(parameter, $"names '{name}', which is no {kind} of the network{Spelling.Suggest(name, known)}");
}
