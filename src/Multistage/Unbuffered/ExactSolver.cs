using Multistage.Loads;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Answers questions about a scenario from its exact equations, in the number type of <paramref name="compute"/>.
/// </summary>
internal sealed class ExactSolver<T>(
    Scenario scenario,
    SolveOptions options,
    Func<Computation, int[], SolveOptions, Dictionary<int, T[]>> compute
) : ISolver<T>
    where T : IScalar<T>
{
    // Below this, 1 - success has lost too many of a double's digits, and the losses are summed instead.
    private const double SmallBlocking = 1e-2;

    private readonly Network network = scenario.Network;

    /// <summary>Puts a result in its final form.</summary>
    public Func<T, Quantity> Finish { get; init; } = Quantity.Of;

    public Analysis Analyze()
    {
        Load<T>[] taken = Distributions(questions => Enumerable.Range(0, network.SinkCount).Select(questions.Sink));
        var summaries = new Dictionary<(Load<T>, int), (Quantity Mean, Quantity[] Pmf)>();
        SinkLoad[] sinks =
        [
            .. taken.Select(
                (load, sink) =>
                {
                    int width = scenario.SinkWidth(sink);
                    if (!summaries.TryGetValue((load, width), out (Quantity Mean, Quantity[] Pmf) summary))
                    {
                        summaries[(load, width)] = summary = (
                            Finish(load.Mean),
                            [.. Enumerable.Range(0, width + 1).Select(n => Finish(load[n]))]
                        );
                    }

                    return new SinkLoad(network.Sinks[sink], summary.Mean, summary.Pmf);
                }
            ),
        ];
        T bandwidth = taken.CountBy(load => load).Select(group => group.Value * group.Key.Mean).Total();
        if (scenario.Offered.IsZero)
        {
            Expr alone = LoneMessage.Success(scenario);
            return new Analysis(
                Finish(Scalars.Convert<T>(alone)),
                Finish(Scalars.Convert<T>(1 - alone)),
                Finish(bandwidth),
                sinks
            );
        }

        T offered = Scalars.Convert<T>(scenario.Offered),
            success = bandwidth / offered,
            blocking = 1 - success;
        if (T.IsRoundedBelow(blocking, SmallBlocking))
        {
            blocking = Lost() / offered;
            success = 1 - blocking;
        }

        return new Analysis(Finish(success), Finish(blocking), Finish(bandwidth), sinks);
    }

    public T[] Joint(int[] channels)
    {
        Computation computation = NewComputation();
        Solved joint = new Questions(scenario, computation).Channels(channels);
        T[] table = compute(computation, [joint.Step], options)[joint.Step];
        return
        [
            .. Enumerable
                .Range(0, 1 << channels.Length)
                .Select(bits => joint.At(table, [.. channels.Select((_, i) => (bits >> i) & 1)])),
        ];
    }

    /// <summary>The expected overflow of every direction and sink: a sum of positive terms.</summary>
    private T Lost()
    {
        (int Node, int Direction)[] exits =
        [
            .. Enumerable
                .Range(0, network.FirstSink)
                .SelectMany(node => network.Directions[node].Select((_, direction) => (node, direction))),
        ];
        IEnumerable<int> limitedSinks = Enumerable.Range(
            0,
            scenario.SinkCapacity == int.MaxValue ? 0 : network.SinkCount
        );
        Load<T>[] asking = Distributions(questions =>
            exits
                .Select(exit =>
                    questions.Exits([questions.ExitOf(exit.Node, exit.Direction) with { Capacity = int.MaxValue }])
                )
                .Concat(limitedSinks.Select(questions.Arrivals))
        );
        IEnumerable<int> room = exits
            .Select(exit => scenario.WorkingChannels(exit.Node, exit.Direction).Length)
            .Concat(limitedSinks.Select(_ => scenario.SinkCapacity));
        return asking
            .Zip(room)
            .CountBy(place => place)
            .Select(group => group.Value * group.Key.First.Excess(group.Key.Second))
            .Total();
    }

    /// <summary>The PMF of each count that is asked for. Counts that are solved by one step share one object.</summary>
    private Load<T>[] Distributions(Func<Questions, IEnumerable<Solved>> ask)
    {
        Computation computation = NewComputation();
        int[] steps = [.. ask(new Questions(scenario, computation)).Select(count => count.Step)];
        Dictionary<int, Load<T>> loads = compute(computation, [.. steps.Distinct()], options)
            .ToDictionary(step => step.Key, step => new Load<T>(step.Value));
        return Array.ConvertAll(steps, step => loads[step]);
    }

    private Computation NewComputation() => new(network, options, "solving this network's equations");
}
