using Multistage.Circuit;

namespace Multistage.Derivations;

/// <summary>The script's functions on circuit-switched networks, at a service rate of 1. A population may be <c>inf</c>.</summary>
internal static class CircuitFunctions
{
    public static Builtin[] All() =>
    [
        ModelFunction.Of("circuit_delta(stages, radix, population, hot_spot?)", a => Throughput(a, Delta(a), a.Interpreter.Options)),
        ModelFunction.Of("circuit_crossbar(inputs, outputs, population, hot_spot?)", a => Throughput(a, Crossbar(a), a.Interpreter.Options)),
        ModelFunction.Of("chain_delta(stages, radix, population, hot_spot?)", a => Throughput(a, Delta(a), ByChain(a))),
        ModelFunction.Of("chain_crossbar(inputs, outputs, population, hot_spot?)", a => Throughput(a, Crossbar(a), ByChain(a))),
    ];

    private static SolveOptions ByChain(Arguments a) => a.Interpreter.Options with { Method = Method.Chain };

    private static CircuitNetwork Delta(Arguments a) => Traffic(a) with { Stages = a[0], Radix = a[1] };

    private static CircuitNetwork Crossbar(Arguments a) => Traffic(a) with { Inputs = a[0], Outputs = a[1] };

    private static CircuitNetwork Traffic(Arguments a) => new()
    {
        Population = a.IsInfinity(2) ? null : a[2],
        HotSpot = a.Count > 3 ? a[3].AsFraction ?? throw new InputException($"the hot spot must be a number, not {a[3]}") : null,
    };

    private static Value Throughput(Arguments a, CircuitNetwork model, SolveOptions options)
    {
        CircuitAnalysis analysis = model.Analyze(options);
        return a.Take(analysis, analysis.Throughput);
    }
}
