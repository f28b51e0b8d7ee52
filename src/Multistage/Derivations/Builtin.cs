namespace Multistage.Derivations;

/// <summary>
/// A function of the script language. Its signature, such as <c>numeric(x, digits?)</c>, gives its name and how many
/// arguments it takes.
/// </summary>
internal sealed record Builtin(string Signature, Func<Arguments, Value> Body)
{
    public static IReadOnlyDictionary<string, Builtin> All { get; } =
        new[]
        {
            LoadFunctions.All(),
            AlgebraFunctions.All(),
            NetworkFunctions.All(),
            CircuitFunctions.All(),
            BufferedFunctions.All(),
            QueueingFunctions.All(),
            DeflectionFunctions.All(),
        }
            .SelectMany(family => family)
            .ToDictionary(builtin => builtin.Signature.Split('(')[0]);

    public static string[] ParametersOf(string signature) => signature.Split('(', ')')[1].Split(", ");

    public Value Call(Arguments arguments)
    {
        string[] parameters = ParametersOf(Signature);
        int least = parameters.Count(parameter => !parameter.EndsWith('?') && parameter != "...");
        return arguments.Count >= least && (arguments.Count <= parameters.Length || parameters[^1] == "...")
            ? Body(arguments)
            : throw new InputException(
                $"expected {Signature}, not {arguments.Count} argument{(arguments.Count == 1 ? "" : "s")}"
            );
    }
}
