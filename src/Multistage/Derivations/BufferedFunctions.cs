using Multistage.Buffered;

namespace Multistage.Derivations;

/// <summary>The script's functions on clocked networks with buffers.</summary>
internal static class BufferedFunctions
{
    public static Builtin[] All() =>
        [
            Of("throughput", analysis => analysis.Throughput),
            Of("loss", analysis => analysis.Loss),
            Of("transit_time", analysis => analysis.TransitTime),
            Of("mean_queue", analysis => analysis.Stages[^1].MeanQueue),
            Of("lost", analysis => analysis.Stages[^1].Lost),
            ModelFunction.Of(
                "buffered_prob(radix, stages, buffer, load, n)",
                a =>
                {
                    BufferedAnalysis analysis = Analyze(a);
                    IReadOnlyList<Quantity> pmf = analysis.Stages[^1].Pmf;
                    int packets = a.Whole(4, 0, a.IsInfinity(2) ? pmf.Count - 1 : int.MaxValue);
                    return packets < pmf.Count ? a.Take(analysis, pmf[packets]) : (Expr)0;
                },
                Conditions
            ),
            ModelFunction.Of("buffered_size(radix, stages, load, max_loss)", a =>
            {
                Fraction target = a[3].AsFraction ?? throw new InputException($"max_loss must be a number, not {a[3]}");
                BufferSize size = new BufferedNetwork
                {
                    Radix = a[0],
                    Stages = a.Whole(1, 1),
                    Load = a[2],
                }.LeastBuffer(target, a.Interpreter.Options);
                return a.Take(size, size.Buffer);
            }),
        ];

    private static Builtin Of(string name, Func<BufferedAnalysis, Quantity> result) =>
        ModelFunction.Of(
            $"buffered_{name}(radix, stages, buffer, load)",
            a =>
            {
                BufferedAnalysis analysis = Analyze(a);
                return a.Take(analysis, result(analysis));
            },
            Conditions
        );

    private static Condition[] Conditions(Arguments a) => ClosedForms.Conditions(Network(a));

    private static BufferedAnalysis Analyze(Arguments a) => Network(a).Analyze(a.Interpreter.Options);

    private static BufferedNetwork Network(Arguments a) =>
        new()
        {
            Radix = a[0],
            Stages = a.Whole(1, 1),
            Buffer = a.IsInfinity(2) ? null : a.Whole(2, 1),
            Load = a[3],
        };
}
