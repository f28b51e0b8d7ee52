using Multistage.Queueing;

namespace Multistage.Derivations;

/// <summary>The script's functions on networks of M/M/1/L queues.</summary>
internal static class QueueingFunctions
{
    public static Builtin[] All() =>
        [
            Of("delay", analysis => analysis.Delay),
            Of("waiting", analysis => analysis.Waiting),
            Of("throughput", analysis => analysis.Throughput),
            Of("loss", analysis => analysis.Loss),
            Of("mean_queue", analysis => analysis.Stages[^1].MeanQueue),
            Of("departure_rate", analysis => analysis.Stages[^1].DepartureRate),
            ModelFunction.Of(
                "interdeparture(buffer, arrival_rate, service_rate, t, flow?)",
                a => LoneQueue(a).InterdepartureDensity(a[3]),
                a => ClosedForms.DensityConditions(LoneQueue(a))
            ),
        ];

    private static Builtin Of(string name, Func<QueueingAnalysis, Quantity> result) =>
        ModelFunction.Of(
            $"queueing_{name}(radix, stages, buffer, arrival_rate, service_rate, flow?)",
            a => a.Take(Network(a).Analyze(a.Interpreter.Options), result),
            a => ClosedForms.Conditions(Network(a))
        );

    private static QueueingNetwork Network(Arguments a) =>
        Queue(a, bufferAt: 2, flowAt: 5) with
        {
            Radix = a[0],
            Stages = a.Whole(1, least: 1),
        };

    private static QueueingNetwork LoneQueue(Arguments a) => Queue(a, bufferAt: 0, flowAt: 4);

    /// <summary>The two rates follow the buffer in every signature.</summary>
    private static QueueingNetwork Queue(Arguments a, int bufferAt, int flowAt) =>
        new()
        {
            Buffer = a.IsInfinity(bufferAt) ? null : a[bufferAt],
            ArrivalRate = a[bufferAt + 1],
            ServiceRate = a[bufferAt + 2],
            Flow = a.Has(flowAt) ? Flow(a.Text(flowAt)) : FlowRule.Conserving,
        };

    private static FlowRule Flow(string name) =>
        name switch
        {
            "conserving" => FlowRule.Conserving,
            "published" => FlowRule.Published,
            _ => throw new InputException("flow", $"must be \"conserving\" or \"published\", not \"{name}\""),
        };
}
