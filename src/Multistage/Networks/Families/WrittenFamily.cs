using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// A family as it is written, where the size may be a power and any number may be a name:
/// <c>crossbar:M,outputs=N</c>, <c>delta:k^n</c>. With numbers throughout, it makes a <see cref="FamilySpec"/>.
/// </summary>
internal sealed class WrittenFamily
{
    private static readonly string[] DeltaOptions = ["radix", "dilation", "copies"];

    private static readonly Dictionary<string, string[]> OptionsByFamily = new()
    {
        ["crossbar"] = ["outputs", "dilation"],
        ["delta"] = DeltaOptions,
        ["omega"] = DeltaOptions,
        ["butterfly"] = DeltaOptions,
        ["baseline"] = DeltaOptions,
        ["cube"] = DeltaOptions,
        ["paired"] = [],
        ["spread"] = [],
        ["random"] = ["seed"],
        ["extra-stage"] = ["radix", "extra"],
        ["benes"] = ["radix"],
        ["clos"] = ["radix", "middle"],
        ["fattree"] = ["radix"],
        ["leaf-spine"] = ["leaves", "spines"],
    };

    private readonly Func<string, Expr> valueOf;
    private readonly OrderedDictionary<string, Expr> options = [];
    private readonly List<(Expr Value, int Least)> named = [];

    /// <summary>
    /// <paramref name="valueOf"/> says what a name stands for; by default, for its symbol. Messages quote
    /// <paramref name="shownAs"/> in place of the text.
    /// </summary>
    /// <exception cref="InputException">The family or an option is unknown, or a number is out of range.</exception>
    public WrittenFamily(string text, Func<string, Expr>? valueOf = null, string? shownAs = null)
    {
        this.valueOf = valueOf ?? Expr.Symbol;
        Place = new Place($"network {Place.Quote(shownAs ?? text)}");
        string[] parts = text.Split(',', StringSplitOptions.TrimEntries);
        (string writtenName, string? size) = Cut(parts[0], ':');
        Name = writtenName.ToLowerInvariant();
        if (!OptionsByFamily.ContainsKey(Name))
        {
            throw Place.Error(
                $"there is no family {Place.Quote(writtenName)} (there are {string.Join(", ", Families)})"
                    + Spelling.Suggest(Name, Families)
            );
        }

        if (size is null)
        {
            throw Place.Error($"the size is missing, as in {Name}:16");
        }

        (Base, Exponent) = ReadSize(size);
        foreach (string part in parts.Skip(1))
        {
            ReadOption(part);
        }
    }

    public static IEnumerable<string> Families => OptionsByFamily.Keys;

    public Place Place { get; }

    public string Name { get; }

    /// <summary>The size, or the k of k^n.</summary>
    public Expr Base { get; }

    /// <summary>The n of k^n; null if the size is not written as a power.</summary>
    public Expr? Exponent { get; }

    /// <summary>The options that were written, in their order.</summary>
    public IReadOnlyDictionary<string, Expr> Options => options;

    /// <summary>What the names stand for.</summary>
    public IEnumerable<Expr> NamedValues => named.Select(count => count.Value);

    public bool IsNumeric => NamedValues.All(value => value is Number);

    /// <summary>That each name is a whole number in its range.</summary>
    public IEnumerable<Condition> Conditions => named.SelectMany(count => Condition.Count(count.Value, count.Least));

    /// <summary>Whether the size of this family is a power of a radix that can be chosen.</summary>
    public bool IsPowerOfRadix => Name != "clos" && Takes(Name, "radix");

    /// <summary>The names that have no number, for a message.</summary>
    public string Unknowns =>
        string.Join(", ", NamedValues.SelectMany(value => value.Symbols).Distinct().DefaultIfEmpty("its size"));

    public static bool Takes(string family, string option) => OptionsByFamily[family].Contains(option);

    /// <summary>Whether a family is a delta network in one of its wirings.</summary>
    public static bool IsDelta(string family) => OptionsByFamily[family] == DeltaOptions;

    /// <summary>What stands before the first mark, and what follows it; null if there is no mark.</summary>
    private static (string Before, string? After) Cut(string text, char mark)
    {
        int at = text.IndexOf(mark);
        return at < 0 ? (text, null) : (text[..at].Trim(), text[(at + 1)..].Trim());
    }

    /// <summary>As in the command's options, these are no names in any case of their letters.</summary>
    private static bool SpellsNoNumber(string word) =>
        NumberText.IsInfinity(word) || word.ToLowerInvariant() is "inf" or "infinity" or "nan";

    private (Expr Base, Expr? Exponent) ReadSize(string text)
    {
        (string before, string? exponent) = Cut(text, '^');
        if (exponent is null)
        {
            return (Count(text, "the size", least: 1), null);
        }

        return IsPowerOfRadix
            ? (Count(before, "the radix", least: 2), Count(exponent, "the exponent", least: 1))
            : (Count(before, "the base", least: 1), Count(exponent, "the exponent", least: 0));
    }

    private void ReadOption(string text)
    {
        string[] known = OptionsByFamily[Name];
        (string written, string? value) = Cut(text, '=');
        string option = written.ToLowerInvariant();
        if (value is null && text is [>= '0' and <= '9', ..])
        {
            throw options.Count > 0 ? Several("list") : NumberAfterSize(text);
        }

        if (!known.Contains(option))
        {
            string taken = known.Length == 0 ? "none" : string.Join(", ", known);
            throw Place.Error(
                $"{Name} has no option {Place.Quote(written)} (it takes {taken}){Spelling.Suggest(option, known)}"
            );
        }

        if (value is null)
        {
            throw Place.Error($"{option} needs a value, as in {option}=2");
        }

        int least = option switch
        {
            "seed" => 0,
            "radix" when IsPowerOfRadix => 2,
            _ => 1,
        };
        if (!options.TryAdd(option, Count(value, option, least)))
        {
            throw Place.Error($"{option} is given twice");
        }
    }

    private InputException NumberAfterSize(string text) =>
        Place.Error(
            $"{Name} has no option {Place.Quote(text)}, and a size takes neither a list nor grouped digits; "
                + "for several sizes, name a network for each"
        );

    private InputException Several(string form) =>
        Place.Error(
            $"a {form} stands for several networks, and one is needed here; "
                + "only the commands that solve a model, such as analyze, sweep a family"
        );

    private Expr Count(string text, string what, int least)
    {
        if (text.Contains("..", StringComparison.Ordinal))
        {
            throw Several("range");
        }

        string rule = $"{what} must be a whole number, {least} or more, not {Place.Quote(text)}";
        if (NumberText.TryParse(text, out Fraction number) && number.IsInteger && number >= least)
        {
            return number;
        }

        if (!Variable.IsName(text) || SpellsNoNumber(text))
        {
            throw Place.Error(rule);
        }

        Expr value = valueOf(text);
        if (value.Symbols.Count == 0)
        {
            value = value.Simplify();
        }

        if (Condition.Count(value, least).Any(condition => condition.Holds() == false))
        {
            throw Place.Error($"{rule}, which is {value}");
        }

        named.Add((value, least));
        return value;
    }
}
