using System.Globalization;
using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// A checked description of a generated network, such as <c>delta:64,radix=4,dilation=2</c>. Parsing it builds nothing.
/// </summary>
internal sealed record FamilySpec
{
    private const long DefaultSeed = 1;

    private FamilySpec(string name, int size, OrderedDictionary<string, long> options)
    {
        Name = name;
        Size = size;
        Options = options;
    }

    public string Name { get; }

    /// <summary>The number of sources.</summary>
    public int Size { get; }

    /// <summary>The options that were written, in their order.</summary>
    public IReadOnlyDictionary<string, long> Options { get; private init; }

    /// <summary>The inputs of a first-stage switch; for the interwired families, the directions of a switch.</summary>
    public int Radix => Count("radix", DefaultRadix);

    public int Dilation => Count("dilation", 1);

    public int Copies => Count("copies", 1);

    public int Leaves => Count("leaves", Sizes.DivisorNearRoot(Size));

    /// <summary>By default as many as a leaf has hosts.</summary>
    public int Spines => Count("spines", Size / Leaves);

    public long Seed => Options.GetValueOrDefault("seed", DefaultSeed);

    public bool HasSeed => WrittenFamily.Takes(Name, "seed");

    /// <summary>
    /// The digits of an address in base <see cref="Radix"/>, for the families whose size is a power of it.
    /// </summary>
    public int Digits => Sizes.Logarithm(Size, Radix);

    public int Stages =>
        Name switch
        {
            "crossbar" => 1,
            "clos" or "leaf-spine" => 3,
            "benes" or "fattree" => (2 * Digits) - 1,
            "extra-stage" => Digits + ExtraStages,
            _ => Digits,
        };

    /// <summary>
    /// One copy of a delta network in any wiring: <see cref="Radix"/>, <see cref="Stages"/> and <see cref="Dilation"/>
    /// describe it.
    /// </summary>
    public bool IsPlainDelta => WrittenFamily.IsDelta(Name) && Copies == 1;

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
        return (looksLikeSpec || WrittenFamily.Families.Contains(name.ToLowerInvariant())) && !File.Exists(argument);
    }

    public static FamilySpec Parse(string text) => Of(new WrittenFamily(text));

    /// <summary>A size that is written k^n has the radix k, unless an option gives another.</summary>
    /// <exception cref="InputException">A name has no number, or the radix does not fit the size.</exception>
    public static FamilySpec Of(WrittenFamily written)
    {
        if (!written.IsNumeric)
        {
            throw written.Place.Error(
                $"this needs a whole number for {written.Unknowns}: "
                    + "only the success, blocking and bandwidth of a crossbar or delta network take a name for a size"
            );
        }

        double size = Math.Pow(Number(written.Base).ToDouble(), Number(written.Exponent ?? 1).ToDouble());
        Limits.Require(size, Limits.Nodes, "nodes");
        var options = new OrderedDictionary<string, long>();
        foreach ((string option, Expr value) in written.Options)
        {
            options[option] = OptionValue(option, Number(value), written.Place);
        }

        if (written is { IsPowerOfRadix: true, Exponent: not null })
        {
            options.TryAdd("radix", (long)Number(written.Base).Numerator);
        }

        var spec = new FamilySpec(written.Name, (int)Math.Round(size), options);
        spec.CheckSize(written.Place);
        return spec;

        static Fraction Number(Expr value) => value.AsFraction!.Value;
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
            "fattree" => FoldedFamilies.FatTree(Size, Radix, Digits),
            "leaf-spine" => FoldedFamilies.LeafSpine(Size, Leaves, Spines),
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

    private static long OptionValue(string option, Fraction value, Place place)
    {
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

    private void CheckSize(Place place)
    {
        string? misfit = Name switch
        {
            "crossbar" => null,
            "clos" => Sizes.NotAMultiple(Size, Radix, $"the radix {Radix}"),
            "leaf-spine" => Sizes.NotAMultiple(Size, Leaves, $"the {Leaves} leaves"),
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
