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
        ModelFunction.Of($"{name}(network, load, hot_spot?)", a => a.Take(Analyze(a), result));

    private static Analysis Analyze(Arguments a)
    {
        var conditions = new Conditions { Load = a[1], HotSpot = a.Has(2) ? a[2] : null };
        string name = a.Text(0);
        SolveOptions options = a.Interpreter.Options;
        return UniformDelta.TryAnalyze(name, conditions, options)
            ?? Open(name, a.Interpreter.Folder).Analyze(conditions, options);
    }

    /// <summary>A file beside the script comes before a family of the same name.</summary>
    private static Network Open(string name, string folder)
    {
        string path = Path.Combine(folder, name);
        return !File.Exists(path) && FamilySpec.IsFamily(name) ? Network.Family(name) : Network.Read(path);
    }
}
