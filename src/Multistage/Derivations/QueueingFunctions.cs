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
                a => Queue(a, 0, 4).InterdepartureDensity(a[3]),
                a => ClosedForms.DensityConditions(Queue(a, 0, 4))
            ),
        ];

    private static Builtin Of(string name, Func<QueueingAnalysis, Quantity> result) =>
        ModelFunction.Of(
            $"queueing_{name}(radix, stages, buffer, arrival_rate, service_rate, flow?)",
            a =>
            {
                QueueingAnalysis analysis = Network(a).Analyze(a.Interpreter.Options);
                return a.Take(analysis, result(analysis));
            },
            a => ClosedForms.Conditions(Network(a))
        );

    private static QueueingNetwork Network(Arguments a) => Queue(a, 2, 5) with { Radix = a[0], Stages = a.Whole(1, 1) };

    private static QueueingNetwork Queue(Arguments a, int buffer, int flow) =>
        new()
        {
            Buffer = a.IsInfinity(buffer) ? null : a[buffer],
            ArrivalRate = a[buffer + 1],
            ServiceRate = a[buffer + 2],
            Flow =
                a.Count <= flow
                    ? FlowRule.Conserving
                    : a.Text(flow) switch
                    {
                        "conserving" => FlowRule.Conserving,
                        "published" => FlowRule.Published,
                        var other => throw new InputException(
                            "flow",
                            $"must be \"conserving\" or \"published\", not \"{other}\""
                        ),
                    },
        };
}
