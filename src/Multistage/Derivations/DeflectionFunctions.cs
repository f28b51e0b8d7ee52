using Multistage.Deflection;

namespace Multistage.Derivations;

/// <summary>The script's functions on shuffle loops.</summary>
internal static class DeflectionFunctions
{
    private const string Parameters = "stages, width, outstanding, processor_time, memory_time, hot_spot?, radix?";

    public static Builtin[] All() =>
        [
            Of("response_time", analysis => analysis.ResponseTime),
            Of("throughput", analysis => analysis.Throughput),
            Of("port_utilization", analysis => analysis.PortUtilization),
        ];

    private static Builtin Of(string name, Func<DeflectionAnalysis, Quantity> result) =>
        ModelFunction.Of($"deflection_{name}({Parameters})", a => a.Take(Analyze(a), result));

    private static DeflectionAnalysis Analyze(Arguments a) => Network(a).Analyze(a.Interpreter.Options);

    private static DeflectionNetwork Network(Arguments a) =>
        new()
        {
            Stages = a.Whole(0, least: 1),
            Width = a.Whole(1, least: 2),
            Outstanding = a.Whole(2, least: 1),
            ProcessorTime = Scalars.Convert<Real>(a[3]).Value,
            MemoryTime = a.Whole(4, least: 1),
            HotSpot = a.Has(5) ? Scalars.Convert<Real>(a[5]).Value : null,
            Radix = a.Has(6) ? a.Whole(6, least: 2) : 2,
        };
}
