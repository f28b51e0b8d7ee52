using Multistage.Networks;
using Multistage.Text;
using Multistage.Unbuffered;

namespace Multistage.Derivations;

/// <summary>
/// The script's functions on unbuffered networks. The load may be a list, with an entry for each source. After it and
/// the hot spot come pairs: a source's name and its load, or a sink's name and the hot spot that it draws. A
/// host counts as a source there.
/// </summary>
internal static class NetworkFunctions
{
    private const int AfterLoad = 2;

    // No user's symbol can have this name.
    private static readonly Variable AnyLoad = new("#load");

    public static Builtin[] All() =>
        [
            Of("success", analysis => analysis.Success),
            Of("blocking", analysis => analysis.Blocking),
            Of("bandwidth", analysis => analysis.Bandwidth),
        ];

    private static Builtin Of(string name, Func<Analysis, Quantity> result) =>
        ModelFunction.Of($"{name}(network, load, hot_spot?, ...)", a => Solve(a, result), Requirements);

    private static Expr Solve(Arguments a, Func<Analysis, Quantity> result) =>
        TryLargeCrossbar(a, result) ?? a.Take(Analyze(a), result);

    /// <summary>
    /// The powers in a large crossbar's closed form may be too long to work out. So a number for its load is put in
    /// last, and they are raised as those that a script writes. Null for every other network and load.
    /// </summary>
    private static Expr? TryLargeCrossbar(Arguments a, Func<Analysis, Quantity> result)
    {
        if (Family(a) is not { Name: "crossbar", IsNumeric: true } family || HasListOfLoads(a))
        {
            return null;
        }

        Conditions conditions = Conditions(a, network: null);
        SolveOptions options = a.Interpreter.Options;
        SolveOptions exactly = options with { Method = Method.Exact };
        if (
            conditions.Load is not Number { IsZero: false } load
            || !SymbolicNetwork.Serves(family, conditions, exactly)
        )
        {
            return null;
        }

        Guard.Probability(load, "load");
        Expr general = a.Take(family.Solve(conditions with { Load = AnyLoad }, exactly), result);
        return general.Fold<Expr>(
            (node, atLoad) =>
                node switch
                {
                    Variable when node.Equals(AnyLoad) => load,
                    Power power => Arithmetic.Raise(atLoad(power.Base), power.Exponent, options.Method),
                    _ => node.Map(atLoad),
                }
        );
    }

    private static Analysis Analyze(Arguments a)
    {
        SolveOptions options = a.Interpreter.Options;
        WrittenFamily? family = Family(a);
        if (family is not null && !HasListOfLoads(a))
        {
            return family.Solve(Conditions(a, network: null), options);
        }

        if (family is { IsNumeric: false })
        {
            throw new InputException($"a list of loads needs a number for {family.Unknowns}: name single sources");
        }

        Network network = family is null ? Network.Read(FilePath(a)) : FamilySpec.Of(family).Build();
        return network.Analyze(Conditions(a, network), options);
    }

    private static IEnumerable<Condition> Requirements(Arguments a) =>
        Family(a) is { IsNumeric: false } family
            ? SymbolicNetwork.Of(family, Conditions(a, network: null)).Requirements
            : [];

    private static string FilePath(Arguments a) => Path.Combine(a.Interpreter.Folder, a.Text(0));

    /// <summary>
    /// Null for a file, which comes before a family of the same name if it lies beside the script. A name in a family
    /// means what it would if it stood in the call itself.
    /// </summary>
    private static WrittenFamily? Family(Arguments a)
    {
        bool isFamily = !File.Exists(FilePath(a)) && FamilySpec.IsFamily(a.Text(0));
        return isFamily ? new WrittenFamily(a.Text(0), ValueOf) : null;

        Expr ValueOf(string name)
        {
            var syntax = new NameSyntax(a.Call.Arguments[0].Position, TypedNames.Spell(name));
            return RoundedNumber.AtBest(a.Interpreter.Scalar(a.Interpreter.Evaluate(syntax, a.Scope), syntax));
        }
    }

    private static bool HasListOfLoads(Arguments a) =>
        a.Call.Arguments[1] is PmfSyntax || a.Any(1) is ListValue or PmfValue;

    /// <summary>The network is null for a family that is not built, whose sinks are o0, o1, ... or hosts.</summary>
    private static Conditions Conditions(Arguments a, Network? network)
    {
        bool hasHotSpot = a.Has(AfterLoad) && a.Any(AfterLoad) is not TextValue;
        Expr? hotSpot = hasHotSpot ? a[AfterLoad] : null;
        string? hotSink = null;
        Dictionary<string, Expr> loads = [];
        foreach ((string name, Expr value) in Pairs(a, first: hasHotSpot ? AfterLoad + 1 : AfterLoad))
        {
            bool isSink = network is null ? name.StartsWith('o') : !network.IsFolded && network.Sinks.Contains(name);
            if (isSink && hotSpot is not null)
            {
                throw new InputException($"there is one hot spot at most, and '{name}' would be a second");
            }

            if (isSink)
            {
                (hotSink, hotSpot) = (name, value);
            }
            else if (!loads.TryAdd(name, value))
            {
                throw new InputException($"the source '{name}' is named twice");
            }
        }

        var conditions = new Conditions { HotSpot = hotSpot, HotSink = hotSink };
        return HasListOfLoads(a)
            ? conditions with
            {
                SourceLoads = WithListed(loads, a.List(1), network!),
            }
            : conditions with
            {
                Load = a[1],
                SourceLoads = loads,
            };
    }

    private static IEnumerable<(string Name, Expr Value)> Pairs(Arguments a, int first)
    {
        for (int index = first; index < a.Count; index += 2)
        {
            string name = Accents.Compose(a.Text(index));
            if (!a.Has(index + 1))
            {
                throw new InputException($"'{name}' needs a value after it: a source's load, or a sink's hot spot");
            }

            yield return (name, a[index + 1]);
        }
    }

    /// <summary>A source that is named keeps the load that it has from there.</summary>
    private static Dictionary<string, Expr> WithListed(Dictionary<string, Expr> named, Expr[] listed, Network network)
    {
        if (listed.Length != network.SourceCount)
        {
            throw new InputException($"there are {network.SourceCount} sources, and {listed.Length} loads in the list");
        }

        Dictionary<string, Expr> loads = new(named);
        foreach ((string source, Expr load) in network.Sources.Zip(listed))
        {
            loads.TryAdd(source, load);
        }

        return loads;
    }
}
