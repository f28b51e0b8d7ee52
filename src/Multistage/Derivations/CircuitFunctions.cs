using Multistage.Circuit;

namespace Multistage.Derivations;

/// <summary>
/// The script's functions on circuit-switched networks, at a service rate of 1. A population may be <c>inf</c>.
/// </summary>
internal static class CircuitFunctions
{
    public static Builtin[] All() =>
        [
            Of("circuit_delta(stages, radix, population, hot_spot?)", Delta),
            Of("circuit_crossbar(inputs, outputs, population, hot_spot?)", Crossbar),
            Of("chain_delta(stages, radix, population, hot_spot?)", Delta, Method.Chain),
            Of("chain_crossbar(inputs, outputs, population, hot_spot?)", Crossbar, Method.Chain),
        ];

    private static Builtin Of(string signature, Func<Arguments, CircuitNetwork> network, Method? method = null)
    {
        return ModelFunction.Of(signature, Throughput, a => ExactServer.Conditions(new ClosedSystem(network(a))));

        Value Throughput(Arguments a)
        {
            SolveOptions options = a.Interpreter.Options;
            CircuitAnalysis analysis = network(a).Analyze(options with { Method = method ?? options.Method });
            return a.Take(analysis, result => result.Throughput);
        }
    }

    private static CircuitNetwork Delta(Arguments a) => Traffic(a) with { Stages = a[0], Radix = a[1] };

    private static CircuitNetwork Crossbar(Arguments a) => Traffic(a) with { Inputs = a[0], Outputs = a[1] };

    private static CircuitNetwork Traffic(Arguments a)
    {
        Expr? population = a.IsInfinity(2) ? null : a[2];
        return new() { Population = population, HotSpotChance = a.Has(3) ? a[3] : null };
    }
}
