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
    private readonly Scenario scenario;
    private readonly Network network;
    private readonly Func<Expr, T> convert;

    // By channel, then by sink.
    private readonly Dictionary<int, T>[] carried;
    private readonly T lostInSwitches = 0;

    public SinglePathSolver(Scenario scenario, SolveOptions options, Func<Expr, T> convert)
    {
        (this.scenario, this.convert, network) = (scenario, convert, scenario.Network);
        RequireWithinReach(options.Budget);
        carried = [.. network.Channels.Select(_ => new Dictionary<int, T>())];
        for (int node = 0; node < network.FirstSink; node++)
        {
            options.Reach((double)node / network.FirstSink);
            Dictionary<int, T>[] inputs =
                node < network.SourceCount
                    ?
                    [
                        scenario
                            .OwnDestinations![node]
                            .ToDictionary(own => own.Sink, own => convert(scenario.Loads[node] * own.Chance)),
                    ]
                    : Array.ConvertAll(network.Inputs[node], channel => carried[channel]);
            Dictionary<int, int> channelTo = network
                .Directions[node]
                .SelectMany(way => network.SinkSets[way.SinkSet].Select(sink => (sink, way.Channels[0])))
                .ToDictionary();
            foreach (
                IGrouping<int, (int Input, int Sink, T Chance)> way in inputs
                    .SelectMany((input, i) => input.Select(m => (i, m.Key, m.Value)))
                    .GroupBy(m => channelTo[m.Key])
            )
            {
                lostInSwitches += Contend(
                    way.Key,
                    [.. way.GroupBy(message => message.Input, message => (message.Sink, message.Chance))]
                );
            }
        }
    }

    public Analysis Analyze()
    {
        Load<T>[] arriving =
        [
            .. network
                .Inputs.Skip(network.FirstSink)
                .Select(inputs => inputs.Select(Busy).Aggregate((a, b) => a.Bundle(b))),
        ];
        Load<T>[] taken = Array.ConvertAll(arriving, load => load.Concentrate(scenario.SinkCapacity));
        T bandwidth = taken.Select(load => load.Mean).Total(),
            offered = convert(scenario.Offered);
        T success = offered.IsZero ? convert(LoneMessage.Success(scenario)) : bandwidth / offered;
        T blocking = offered.IsZero
            ? 1 - success
            : (lostInSwitches + arriving.Select(load => load.Excess(scenario.SinkCapacity)).Total()) / offered;
        return new Analysis(
            Quantity.Of(success),
            Quantity.Of(blocking),
            Quantity.Of(bandwidth),
            [
                .. taken.Select(
                    (load, sink) =>
                        new SinkLoad(
                            network.Sinks[sink],
                            Quantity.Of(load.Mean),
                            [.. load.Probabilities.Select(Quantity.Of)]
                        )
                ),
            ]
        );
    }

    /// <summary>By pattern. Only channels that share no source are independent, and only those are solved.</summary>
    public T[] Joint(int[] channels)
    {
        HashSet<int> seen = [];
        return channels.All(channel => Sources(network.Channels[channel].From).All(seen.Add))
            ?
            [
                .. Enumerable
                    .Range(0, 1 << channels.Length)
                    .Select(bits => channels.Select((c, i) => Busy(c)[(bits >> i) & 1]).Aggregate((a, b) => a * b)),
            ]
            : throw new LimitException(
                "with traffic that depends on the source, a joint PMF is solved only for channels that share no source"
            );
    }

    private IEnumerable<int> Sources(int node) =>
        node < network.SourceCount
            ? [node]
            : network.Inputs[node].SelectMany(channel => Sources(network.Channels[channel].From));

    private Load<T> Busy(int channel) =>
        carried[channel].Values.Total() is var busy && busy.IsZero ? new([1, 0]) : new([1 - busy, busy]);

    /// <summary>Fills a channel from the inputs that want it, and returns the expected loss.</summary>
    private T Contend(int channel, IGrouping<int, (int Sink, T Chance)>[] rivals)
    {
        T[] wanting = Array.ConvertAll(rivals, rival => rival.Select(message => message.Chance).Total());
        if (!scenario.Working[channel])
        {
            return wanting.Total();
        }

        (T busy, T lost) = wanting.Aggregate<T, (T Busy, T Lost)>((0, 0), (so, a) =>
            (so.Busy + ((1 - so.Busy) * a), so.Lost + (so.Busy * a))
        );
        if (network.Channels[channel].To >= network.FirstSink)
        {
            carried[channel][network.Channels[channel].To - network.FirstSink] = busy;
            return lost;
        }

        for (int i = 0; i < rivals.Length; i++)
        {
            // Against n others, a message wins once in n + 1.
            T wins = wanting
                .Where((_, j) => j != i)
                .Aggregate(new Load<T>([1]), (others, a) => others.Bundle(new([1 - a, a])))
                .Probabilities.Select((p, n) => p / (n + 1))
                .Total();
            foreach ((int sink, T chance) in rivals[i])
            {
                carried[channel][sink] =
                    chance * wins + (carried[channel].TryGetValue(sink, out T? earlier) ? earlier : 0);
            }
        }

        return lost;
    }

    private void RequireWithinReach(Budget budget)
    {
        if (
            Enumerable
                .Range(0, network.FirstSink)
                .Any(node => network.Directions[node].Any(way => way.Channels.Length > 1))
        )
        {
            throw new LimitException(
                "traffic that depends on the source is solved only where one undilated path joins a source to a sink"
            );
        }

        // Each source adds at most the length of its own fractions, and a few bits for each contest, to those
        // downstream.
        const double EntryCost = 100,
            FractionCost = 1000,
            SquaredBitCost = 2e-3,
            SymbolCost = 1e3;
        double[] bits = new double[network.Names.Length],
            messages = new double[network.Names.Length];
        double operations = 0;
        for (int node = 0; node < network.FirstSink; node++)
        {
            int[] before = Array.ConvertAll(network.Inputs[node], channel => network.Channels[channel].From);
            Destination[] own = node < network.SourceCount ? scenario.OwnDestinations![node] : [];
            bits[node] =
                before.Sum(from => bits[from] + Math.Log2(before.Length))
                + own.Select(choice => choice.Chance.Bits + (scenario.Loads[node].AsFraction?.Bits ?? SymbolCost))
                    .DefaultIfEmpty()
                    .Max();
            messages[node] =
                own.Length + before.Sum(from => Math.Min(messages[from], network.SinkSets[network.Reach[node]].Length));
            bool last = network.SinkSets[network.Reach[node]].Length == network.Directions[node].Length;
            double steps = messages[node] * (last ? 1 : Math.Max(1, before.Length * before.Length));
            operations +=
                (
                    steps
                    * (
                        T.Kind == NumberKind.Floats
                            ? EntryCost
                            : FractionCost + (bits[node] * bits[node] * SquaredBitCost)
                    )
                )
                + network.SinkSets[network.Reach[node]].Length * EntryCost / 4;
        }

        budget.Require(
            T.Kind == NumberKind.Floats
                ? "following every destination in floats"
                : "following every destination in fractions",
            operations,
            messages.Sum() * EntryCost
        );
    }
}
