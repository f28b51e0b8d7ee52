using Multistage.Loads;

namespace Multistage.Derivations;

/// <summary>
/// A function of the script language. Its signature, such as <c>numeric(x, digits?)</c>, gives its name and how many arguments it takes.
/// </summary>
internal sealed record Builtin(string Signature, Func<Arguments, Value> Body)
{
    /// <summary>What a model's float is good for.</summary>
    public const int FloatDigits = 12;

    public static IReadOnlyDictionary<string, Builtin> All { get; } = ((Builtin[])[
        .. OnLoads(),
        .. AlgebraFunctions.All(),
        .. NetworkFunctions.All(), .. CircuitFunctions.All(),
        .. BufferedFunctions.All(),
        .. QueueingFunctions.All(),
        .. DeflectionFunctions.All(),
    ]).ToDictionary(builtin => builtin.Signature.Split('(')[0]);

    public Value Call(Arguments arguments)
    {
        string[] parameters = Signature.Split('(', ')')[1].Split(", ");
        int least = parameters.Count(parameter => !parameter.EndsWith('?') && parameter != "...");
        return arguments.Count >= least && (arguments.Count <= parameters.Length || parameters[^1] == "...")
            ? Body(arguments)
            : throw new InputException($"expected {Signature}, not {arguments.Count} argument{(arguments.Count == 1 ? "" : "s")}");
    }

    private static Builtin[] OnLoads() =>
    [
        new("source(p)", a => LoadTransform.Source(a[0])),
        new("bundle(pmf, ...)", a => Enumerable.Range(0, a.Count).Select(a.Pmf).Aggregate((x, y) => x.Bundle(y))),
        new("copies(pmf, count)", a => a.Pmf(0).Copies(a[1])),
        new("switch(pmf, q)", a => a.Pmf(0).Switch(a[1])),
        new("concentrate(pmf, channels)", a => a.Pmf(0).Concentrate(a.Whole(1, 0))),
        new("transform(pmf, z?)", a => a.Pmf(0).In(Z(a))),
        new("inverse(transform, z?)", a => LoadTransform.Of(a.Binding(Z(a))[0], Z(a))),
        new("prob(pmf, n)", a => a.Pmf(0).Probability(a.Whole(1, 0))),
        new("mean(pmf)", a => a.Pmf(0).Mean),
        new("variance(pmf)", a => a.Pmf(0).Variance),
    ];

    private static string Z(Arguments arguments) => arguments.Count > 1 ? arguments.Name(1) : LoadTransform.UsualVariable;
}
