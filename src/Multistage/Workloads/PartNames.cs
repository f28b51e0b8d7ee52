using System.Globalization;
using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>Turns the names that users give to nodes and channels into numbers, and back.</summary>
internal static class PartNames
{
    private const char ChannelMark = ':';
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
    public static int Channel(Network network, string name, string parameter) =>
        Read(network, name, parameter, marks: [ChannelMark]).Channel;

    /// <summary>
    /// The channel that <see cref="Channel"/> reads; or for <c>a~b</c> and <c>a~b:1</c>, the channels of that cable.
    /// </summary>
    public static int[] Channels(Network network, string name, string parameter)
    {
        Reading reading = Read(network, name, parameter, marks: [ChannelMark, CableMark]);
        bool isCable = reading.Mark == CableMark && network.IsFolded;
        return isCable ? [reading.Channel, network.Twins[reading.Channel]] : [reading.Channel];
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

    /// <summary>A node's name may hold the marks too, so the first reading that gives a channel counts.</summary>
    private static Reading Read(Network network, string name, string parameter, char[] marks)
    {
        Reading[] readings = [.. marks.SelectMany(mark => Readings(network, name, mark))];
        if (Array.Find(readings, reading => reading.Index < reading.Parallel.Length) is { } found)
        {
            return found;
        }

        if (readings is not [Reading first, ..])
        {
            throw NoChannel(network, name, parameter);
        }

        string kind = first.Mark == CableMark && network.IsFolded ? "cable" : "channel";
        string reason =
            first.Parallel.Length == 0
                ? $"no {kind} joins these nodes"
                : $"the {kind}s between these nodes are numbered 0 to {first.Parallel.Length - 1}";
        throw new InputException(parameter, $"names '{name}', but {reason}");
    }

    private static IEnumerable<Reading> Readings(Network network, string name, char mark)
    {
        IEnumerable<Reading> whole = Between(network, name, mark, index: 0);
        return EndsInNumber(name, out string pair, out int index)
            ? whole.Concat(Between(network, pair, mark, index))
            : whole;
    }

    private static bool EndsInNumber(string name, out string before, out int number)
    {
        int colon = name.LastIndexOf(':');
        before = name[..Math.Max(0, colon)];
        ReadOnlySpan<char> after = name.AsSpan(colon + 1);
        return int.TryParse(after, NumberStyles.None, CultureInfo.InvariantCulture, out number) && colon > 0;
    }

    /// <summary>Each way to cut the text into two nodes at a mark.</summary>
    private static IEnumerable<Reading> Between(Network network, string pair, char mark, int index)
    {
        for (int cut = pair.IndexOf(mark); cut >= 0; cut = pair.IndexOf(mark, cut + 1))
        {
            int from = network.Find(pair[..cut]);
            int to = network.FindTarget(pair[(cut + 1)..]);
            if (from >= 0 && to >= 0)
            {
                yield return new Reading(mark, Parallel(network, from, to), index);
            }
        }
    }

    private static int[] Parallel(Network network, int from, int to) =>
        Array.FindAll(network.Inputs[to], c => network.Channels[c].From == from);

    private static InputException NoChannel(Network network, string name, string parameter)
    {
        const string Forms = "from:to, or from:to:1 for the second of several";
        string? stranger = name.Split(ChannelMark, CableMark).Take(2).FirstOrDefault(node => network.Find(node) < 0);
        return string.IsNullOrEmpty(stranger)
            ? new InputException(parameter, $"names '{name}', which is no channel: write {Forms}")
            : Unknown(parameter, "node", stranger, network.Names);
    }

    private static InputException Unknown(string parameter, string kind, string name, IEnumerable<string> known) =>
        new(parameter, $"names '{name}', which is no {kind} of the network{Spelling.Suggest(name, known)}");

    /// <summary>The channels between two nodes, and the one of them that a name asks for.</summary>
    private sealed record Reading(char Mark, int[] Parallel, int Index)
    {
        public int Channel => Parallel[Index];
    }
}
