using Multistage.Loads;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Exact results for traffic that depends on the source, where one undilated path joins a source to a sink. The inputs
/// of a switch are then independent, so it is enough to carry along each channel the chance of a message for each sink.
/// </summary>
internal sealed class SinglePathSolver<T> : ISolver<T>
    where T : IScalar<T>
{
    // Toward the sinks that a source no longer reaches.
    private const int NoChannel = -1;

    private readonly Scenario scenario;
    private readonly SolveOptions options;
    private readonly Network network;
    private readonly Func<Expr, T> convert;

    // By channel, then by sink: the chance that the channel carries a message for that sink.
    private readonly Dictionary<int, T>[] carried;
    private readonly T lostInSwitches = 0;

    /// <summary>Solves the network, pass by pass from the sources; the questions only read the channels.</summary>
    public SinglePathSolver(Scenario scenario, SolveOptions options, Func<Expr, T> convert)
    {
        this.scenario = scenario;
        this.options = options;
        this.convert = convert;
        network = scenario.Network;
        SinglePathPrice.Require(scenario, options.Budget, inFloats: T.Kind == NumberKind.Floats);
        carried = [.. network.Channels.Select(_ => new Dictionary<int, T>())];
        Pass[] passes = [.. network.PassesInOrder()];
        foreach ((int done, Pass pass) in passes.Index())
        {
            options.Reach((double)done / passes.Length);
            Dictionary<int, int> channelTo = ChannelsBySink(pass);
            IEnumerable<Message> leaving = Entering(pass.Node).Where(message => channelTo.ContainsKey(message.Sink));
            foreach (IGrouping<int, Message> wanting in leaving.GroupBy(message => channelTo[message.Sink]))
            {
                lostInSwitches += Contend(channel: wanting.Key, [.. wanting.GroupBy(message => message.Input)]);
            }
        }
    }

    public Analysis Analyze()
    {
        Load<T>[] arriving = [.. network.Inputs.Skip(network.FirstSink).Select(Bundled)];
        return SinkArrivals.Analyze(scenario, arriving, bandwidth => SuccessAndBlocking(bandwidth, arriving));

        Load<T> Bundled(int[] channels) => channels.Select(PmfOf).Aggregate((a, b) => a.Bundle(b));
    }

    /// <summary>By pattern. Only channels that share no source are independent, and only those are solved.</summary>
    public T[] Joint(int[] channels)
    {
        HashSet<int> seen = [];
        bool areIndependent = channels.SelectMany(Sources).All(seen.Add);
        if (!areIndependent)
        {
            throw new LimitException(
                "with traffic that depends on the source, a joint PMF is solved only for channels that share no source"
            );
        }

        return [.. Enumerable.Range(0, 1 << channels.Length).Select(Chance)];

        T Chance(int pattern) =>
            channels
                .Select((channel, place) => PmfOf(channel)[WatchedChannels.LoadOn(place, pattern)])
                .Aggregate((a, b) => a * b);
    }

    public Load<T>[] Asking(int[] channels)
    {
        Dictionary<int, Load<T>> asking = [];
        Load<T> none = new([1]);
        foreach (Pass pass in channels.Select(channel => network.PassOf(channel)).Distinct())
        {
            options.Cancellation.ThrowIfCancellationRequested();
            Dictionary<int, int> channelTo = ChannelsBySink(pass);
            IEnumerable<Message> leaving = Entering(pass.Node).Where(message => channelTo.ContainsKey(message.Sink));
            foreach (var wanting in leaving.GroupBy(message => (Channel: channelTo[message.Sink], message.Input)))
            {
                T chance = wanting.Select(message => message.Chance).Total();
                int channel = wanting.Key.Channel;
                asking[channel] = asking.GetValueOrDefault(channel, none).Bundle(new([1 - chance, chance]));
            }
        }

        return Array.ConvertAll(channels, channel => asking.GetValueOrDefault(channel, none));
    }

    /// <summary>
    /// The chance that a message of one input wins the channel. Against n others, it wins once in n + 1.
    /// </summary>
    private static T WinChance(int input, T[] wanting)
    {
        Load<T> others = new([1]);
        foreach (T chance in wanting.Where((_, other) => other != input))
        {
            others = others.Bundle(new([1 - chance, chance]));
        }

        return others.Probabilities.Select((p, n) => p / (n + 1)).Total();
    }

    private (T Success, T Blocking) SuccessAndBlocking(T bandwidth, Load<T>[] arriving)
    {
        T offered = convert(scenario.Offered);
        if (offered.IsZero)
        {
            T alone = convert(LoneMessage.Success(scenario));
            return (alone, 1 - alone);
        }

        T lostAtSinks = arriving.Select(load => load.Excess(scenario.SinkCapacity)).Total();
        return (bandwidth / offered, (lostInSwitches + lostAtSinks) / offered);
    }

    /// <summary>What a node may have to pass on. A source's own message counts as its one input.</summary>
    private IEnumerable<Message> Entering(int node)
    {
        if (node < network.SourceCount)
        {
            Expr load = scenario.Loads[node];
            return scenario
                .OwnDestinations![node]
                .Select(own => new Message(Input: 0, own.Sink, convert(load * own.Chance)));
        }

        return network.Inputs[node].SelectMany(OnInput);

        IEnumerable<Message> OnInput(int channel, int input) =>
            carried[channel].Select(bySink => new Message(input, bySink.Key, bySink.Value));
    }

    private Dictionary<int, int> ChannelsBySink(Pass pass)
    {
        Dictionary<int, int> channelTo = [];
        foreach (int direction in network.DirectionsOf(pass))
        {
            int channel = network.Directions[pass.Node][direction].Channels.FirstOrDefault(NoChannel);
            foreach (int sink in network.SinksOf(pass.Node, direction))
            {
                channelTo.Add(sink, channel);
            }
        }

        return channelTo;
    }

    /// <summary>The sources whose messages can reach a channel.</summary>
    private IEnumerable<int> Sources(int channel)
    {
        (int from, _, int direction) = network.Channels[channel];
        return from < network.SourceCount
            ? [from]
            : network.Inputs[from].Where(input => network.Feeds(input, direction)).SelectMany(Sources);
    }

    private Load<T> PmfOf(int channel)
    {
        T busy = carried[channel].Values.Total();
        return busy.IsZero ? new([1, 0]) : new([1 - busy, busy]);
    }

    /// <summary>Fills a channel from the inputs that want it, and returns the expected loss.</summary>
    private T Contend(int channel, IEnumerable<Message>[] byInput)
    {
        T[] wanting = Array.ConvertAll(byInput, messages => messages.Select(message => message.Chance).Total());
        if (channel == NoChannel || !scenario.Working[channel])
        {
            return wanting.Total();
        }

        // One input after another: a message is lost if an earlier one has made the channel busy.
        T busy = 0;
        T lost = 0;
        foreach (T chance in wanting)
        {
            lost += busy * chance;
            busy += (1 - busy) * chance;
        }

        // Into a sink, every message is for that sink, so it does not matter which wins.
        Dictionary<int, T> bySink = carried[channel];
        int to = network.Channels[channel].To;
        if (to >= network.FirstSink)
        {
            bySink[to - network.FirstSink] = busy;
            return lost;
        }

        for (int input = 0; input < byInput.Length; input++)
        {
            T wins = WinChance(input, wanting);
            foreach (Message message in byInput[input])
            {
                T earlier = bySink.TryGetValue(message.Sink, out T? known) ? known : 0;
                bySink[message.Sink] = (message.Chance * wins) + earlier;
            }
        }

        return lost;
    }

    /// <summary>The chance that an input holds a message for a sink.</summary>
    private readonly record struct Message(int Input, int Sink, T Chance);
}
