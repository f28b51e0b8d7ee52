using System.Globalization;
using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>Turns the names that users give to nodes and channels into numbers, and back.</summary>
internal static class PartNames
{
    private const char CableMark = '~';

    public static int Source(Network network, string name, string parameter)
    {
        int node = network.Find(name);
        if (node < 0 || node >= network.SourceCount)
        {
            throw Unknown(parameter, "source", name, network.Sources);
        }

        return node;
    }

    /// <summary>The sink's position among the sinks.</summary>
    public static int Sink(Network network, string name, string parameter)
    {
        int node = network.FindTarget(name);
        if (node < network.FirstSink)
        {
            throw Unknown(parameter, "sink", name, network.Sinks);
        }

        return node - network.FirstSink;
    }

    /// <summary>Reads <c>a:b</c> or <c>a:b:1</c>.</summary>
    public static int Channel(Network network, string name, string parameter)
    {
        int[]? parallel = Between(network, name);
        int index = 0;
        if (parallel is null && EndsInNumber(name, out string pair, out index))
        {
            parallel = Between(network, pair);
        }

        if (parallel is null)
        {
            throw NoChannel(network, name, parameter);
        }

        if (index >= parallel.Length)
        {
            string reason =
                parallel.Length == 0
                    ? "no channel joins these nodes"
                    : $"the channels between these nodes are numbered 0 to {parallel.Length - 1}";
            throw new InputException(parameter, $"names '{name}', but {reason}");
        }

        return parallel[index];
    }

    /// <summary>
    /// The channel that <see cref="Channel"/> reads; or for <c>a~b</c> and <c>a~b:1</c>, the channels of that cable.
    /// </summary>
    public static int[] Channels(Network network, string name, string parameter)
    {
        for (int mark = name.IndexOf(CableMark); mark >= 0; mark = name.IndexOf(CableMark, mark + 1))
        {
            if (network.Find(name[..mark]) >= 0)
            {
                int channel = Channel(network, $"{name[..mark]}:{name[(mark + 1)..]}", parameter);
                return network.IsFolded ? [channel, network.Twins[channel]] : [channel];
            }
        }

        return [Channel(network, name, parameter)];
    }

    /// <summary>The name of a channel's cable. Unless the network is folded, that is the channel alone.</summary>
    public static string OfCable(Network network, int channel)
    {
        string name = Of(network, channel);
        string from = network.Names[network.Channels[channel].From];
        return network.IsFolded ? $"{from}{CableMark}{name[(from.Length + 1)..]}" : name;
    }

    /// <summary>The name that <see cref="Channel"/> reads.</summary>
    public static string Of(Network network, int channel)
    {
        (int from, int to, _) = network.Channels[channel];
        int index = Array.IndexOf(Parallel(network, from, to), channel);
        string pair = $"{network.Names[from]}:{network.Names[to]}";
        return index > 0 ? $"{pair}:{index}" : pair;
    }

    private static bool EndsInNumber(string name, out string before, out int number)
    {
        int colon = name.LastIndexOf(':');
        before = name[..Math.Max(0, colon)];
        ReadOnlySpan<char> after = name.AsSpan(colon + 1);
        return int.TryParse(after, NumberStyles.None, CultureInfo.InvariantCulture, out number) && colon > 0;
    }

    /// <summary>
    /// The channels of <c>a:b</c>; null if those are not two nodes. Node names may hold colons, so every colon is
    /// tried.
    /// </summary>
    private static int[]? Between(Network network, string pair)
    {
        for (int colon = pair.IndexOf(':'); colon >= 0; colon = pair.IndexOf(':', colon + 1))
        {
            int from = network.Find(pair[..colon]);
            int to = network.FindTarget(pair[(colon + 1)..]);
            if (from >= 0 && to >= 0)
            {
                return Parallel(network, from, to);
            }
        }

        return null;
    }

    private static int[] Parallel(Network network, int from, int to) =>
        Array.FindAll(network.Inputs[to], c => network.Channels[c].From == from);

    private static InputException NoChannel(Network network, string name, string parameter)
    {
        const string Forms = "from:to, or from:to:1 for the second of several";
        string? stranger = name.Split(':').Take(2).FirstOrDefault(node => network.Find(node) < 0);
        return stranger is null
            ? new InputException(parameter, $"names '{name}', which is no channel: write {Forms}")
            : Unknown(parameter, "node", stranger, network.Names);
    }

    private static InputException Unknown(string parameter, string kind, string name, IEnumerable<string> known) =>
        new(parameter, $"names '{name}', which is no {kind} of the network{Spelling.Suggest(name, known)}");
}
