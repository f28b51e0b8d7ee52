using System.Globalization;
using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// A checked description of a generated network, such as <c>delta:64,radix=4,dilation=2</c>. Parsing it builds nothing.
/// </summary>
internal sealed record FamilySpec
{
    private const long DefaultSeed = 1;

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
    };

    private FamilySpec(string name, int size, OrderedDictionary<string, long> options)
    {
        Name = name;
        Size = size;
        Options = options;
    }

    public static IEnumerable<string> Families => OptionsByFamily.Keys;

    public string Name { get; }

    /// <summary>The number of sources.</summary>
    public int Size { get; }

    /// <summary>The options that were written, in their order.</summary>
    public IReadOnlyDictionary<string, long> Options { get; private init; }

    /// <summary>The inputs of a first-stage switch; for the interwired families, the directions of a switch.</summary>
    public int Radix => Count("radix", DefaultRadix);

    public int Dilation => Count("dilation", 1);

    public int Copies => Count("copies", 1);

    public long Seed => Options.GetValueOrDefault("seed", DefaultSeed);

    public bool HasSeed => OptionsByFamily[Name].Contains("seed");

    /// <summary>
    /// The digits of an address in base <see cref="Radix"/>, for the families whose size is a power of it.
    /// </summary>
    public int Digits => Sizes.Logarithm(Size, Radix);

    public int Stages =>
        Name switch
        {
            "crossbar" => 1,
            "clos" => 3,
            "benes" => (2 * Digits) - 1,
            "extra-stage" => Digits + ExtraStages,
            _ => Digits,
        };

    /// <summary>
    /// One copy of a delta network in any wiring: <see cref="Radix"/>, <see cref="Stages"/> and <see cref="Dilation"/>
    /// describe it.
    /// </summary>
    public bool IsPlainDelta => OptionsByFamily[Name] == DeltaOptions && Copies == 1;

    private int DefaultRadix =>
        Name switch
        {
            "crossbar" => Size,
            "clos" => Sizes.DivisorNearRoot(Size),
            _ => 2,
        };

    private int ExtraStages => Count("extra", 1);

    private bool IsInterwired => Name is "paired" or "spread" or "random";

    /// <summary>
    /// Whether a command-line argument is meant as a family, even a misspelt one. An existing file never is.
    /// </summary>
    public static bool IsFamily(string argument)
    {
        string name = argument.Split(':', ',')[0].Trim();

        // One letter before a colon is a Windows drive.
        bool looksLikeSpec =
            argument.Contains(':')
            && name.Length > 1
            && name.All(c => char.IsAsciiLetter(c) || c is '-' or '_')
            && !argument.AsSpan().ContainsAny('/', '\\');
        return (looksLikeSpec || OptionsByFamily.ContainsKey(name.ToLowerInvariant())) && !File.Exists(argument);
    }

    public static FamilySpec Parse(string text)
    {
        var place = new Place($"network {Place.Quote(text)}");
        string[] parts = text.Split(',', StringSplitOptions.TrimEntries);
        (string writtenName, string? sizeText) = Cut(parts[0], ':');
        string name = writtenName.ToLowerInvariant();
        if (!OptionsByFamily.ContainsKey(name))
        {
            throw place.Error(
                $"there is no family {Place.Quote(writtenName)} (there are {string.Join(", ", Families)})"
                    + Spelling.Suggest(name, Families)
            );
        }

        if (sizeText is null)
        {
            throw place.Error($"the size is missing, as in {name}:16");
        }

        Fraction size = Whole(sizeText, "the size", least: 1, place);
        Limits.Require(size.ToDouble(), Limits.Nodes, "nodes");
        var spec = new FamilySpec(name, (int)size.Numerator, ParseOptions(name, parts.AsSpan(1), place));
        spec.CheckSize(place);
        return spec;
    }

    /// <summary>The value of an option that counts something.</summary>
    public int Count(string option, int fallback) => (int)Options.GetValueOrDefault(option, fallback);

    /// <summary>The same family and size with another random wiring.</summary>
    public FamilySpec WithSeed(long seed)
    {
        if (!HasSeed)
        {
            throw new InputException(
                $"network '{this}' has one fixed wiring and takes no seed; random:{Size} has many"
            );
        }

        return this with
        {
            Options = new OrderedDictionary<string, long>(Options) { ["seed"] = seed },
        };
    }

    public Network Build() =>
        Name switch
        {
            "crossbar" => CrossbarFamilies.Crossbar(Size, Count("outputs", Size), Dilation),
            "clos" => CrossbarFamilies.Clos(Size, Radix, Count("middle", Radix)),
            _ when IsInterwired => InterwiredFamilies.Build(this),
            _ => PermutationFamilies.Build(this),
        };

    public bool Equals(FamilySpec? other) => ToString() == other?.ToString();

    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    public override string ToString()
    {
        var options = Options.Select(option => $",{option.Key}={option.Value.ToString(CultureInfo.InvariantCulture)}");
        return $"{Name}:{Size}{string.Concat(options)}";
    }

    /// <summary>What stands before the first mark, and what follows it; null if there is no mark.</summary>
    private static (string Before, string? After) Cut(string text, char mark)
    {
        int at = text.IndexOf(mark);
        return at < 0 ? (text, null) : (text[..at].Trim(), text[(at + 1)..].Trim());
    }

    private static OrderedDictionary<string, long> ParseOptions(string family, ReadOnlySpan<string> parts, Place place)
    {
        string[] known = OptionsByFamily[family];
        var options = new OrderedDictionary<string, long>();
        foreach (string part in parts)
        {
            (string written, string? value) = Cut(part, '=');
            string option = written.ToLowerInvariant();
            if (!known.Contains(option))
            {
                string taken = known.Length == 0 ? "none" : string.Join(", ", known);
                throw place.Error(
                    $"{family} has no option {Place.Quote(written)} (it takes {taken}){Spelling.Suggest(option, known)}"
                );
            }

            if (value is null)
            {
                throw place.Error($"{option} needs a value, as in {option}=2");
            }

            if (!options.TryAdd(option, OptionValue(family, option, value, place)))
            {
                throw place.Error($"{option} is given twice");
            }
        }

        return options;
    }

    private static long OptionValue(string family, string option, string text, Place place)
    {
        int least = option switch
        {
            "seed" => 0,
            "radix" when family != "clos" => 2,
            _ => 1,
        };
        Fraction value = Whole(text, option, least, place);
        if (option != "seed")
        {
            Limits.Require(value.ToDouble(), Limits.Channels, $"channels for this value of {option}");
        }

        if (value > long.MaxValue)
        {
            throw place.Error($"{option} must be between 0 and {long.MaxValue}");
        }

        return (long)value.Numerator;
    }

    private static Fraction Whole(string text, string what, int least, Place place)
    {
        if (!NumberText.TryParse(text, out Fraction value) || !value.IsInteger || value < least)
        {
            throw place.Error($"{what} must be a whole number, {least} or more, not {Place.Quote(text)}");
        }

        return value;
    }

    private void CheckSize(Place place)
    {
        string? misfit = Name switch
        {
            "crossbar" => null,
            "clos" => Sizes.NotAMultiple(Size, Radix),
            _ => Sizes.NotAPower(Size, Radix, least: IsInterwired ? Radix * Radix : Radix),
        };
        if (misfit is not null)
        {
            throw place.Error(misfit);
        }

        if (Name == "extra-stage" && ExtraStages > Digits)
        {
            throw place.Error($"extra must be between 1 and {Digits} at this size, not {ExtraStages}");
        }
    }
}
