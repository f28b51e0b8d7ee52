using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Derivations;

/// <summary>The script's functions on unbuffered networks.</summary>
internal static class NetworkFunctions
{
    public static Builtin[] All() =>
        [
            Of("success", analysis => analysis.Success),
            Of("blocking", analysis => analysis.Blocking),
            Of("bandwidth", analysis => analysis.Bandwidth),
        ];

    private static Builtin Of(string name, Func<Analysis, Quantity> result) =>
        ModelFunction.Of($"{name}(network, load, hot_spot?)", a =>
        {
            var conditions = new Conditions { Load = a[1], HotSpot = a.Count > 2 ? a[2] : null };
            string text = a.Text(0),
                path = Path.Combine(a.Interpreter.Folder, text);
            Analysis analysis = UniformDelta.TryAnalyze(text, conditions, a.Interpreter.Options)
                ?? (
                    !File.Exists(path) && FamilySpec.IsFamily(text) ? Network.Family(text) : Network.Read(path)
                ).Analyze(conditions, a.Interpreter.Options);
            return a.Take(analysis, result(analysis));
        });
}
