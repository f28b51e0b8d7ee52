using System.Numerics;
using Multistage.Networks;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>One network of a swept family, and the numbers that tell it from the others.</summary>
internal sealed record FamilyMember(string Network, Input[] Inputs);

/// <summary>
/// A family with ranges or lists in place of numbers, such as <c>leaf-spine:2^6..8,leaves=4,8,spines=2..16:2</c>.
/// </summary>
internal sealed class FamilySweep
{
    private const string Dots = "..";
    private const string Size = "size";
    private const string Base = "base";
    private const string Exponent = "exponent";
    private const int MostSizeBits = 1000;

    private readonly string family;
    private readonly Slot[] slots;

    private FamilySweep(string family, Slot[] slots)
    {
        this.family = family;
        this.slots = slots;
    }

    public double Count => slots.Aggregate(1.0, (count, slot) => count * (slot.Values?.Length ?? 1));

    /// <summary>The first range varies slowest.</summary>
    public IEnumerable<FamilyMember> Members
    {
        get
        {
            IEnumerable<string[]> choices =
            [
                [],
            ];
            foreach (Slot slot in slots)
            {
                choices = choices.SelectMany(
                    _ => slot.Values ?? [slot.Text],
                    (before, next) => before.Append(next).ToArray()
                );
            }

            return choices.Select(chosen => new FamilyMember(Written(chosen), Inputs(chosen)));
        }
    }

    /// <summary>Null unless the text names a family and has a range or a list.</summary>
    /// <exception cref="InputException">A range is malformed, or the family would be wrong with any numbers.</exception>
    public static FamilySweep? Parse(string text)
    {
        string[] halves = text.Split(':', 2, StringSplitOptions.TrimEntries);
        if (halves is not [string family, string rest] || !WrittenFamily.Families.Contains(family.ToLowerInvariant()))
        {
            return null;
        }

        var place = new Place($"network {Place.Quote(text)}");
        string[] parts = rest.Split(',', StringSplitOptions.TrimEntries);
        Slot[] slots = [.. SizeSlots(parts[0], place), .. OptionSlots(parts[1..], place)];
        if (slots.All(slot => slot.Values is null))
        {
            return null;
        }

        // A misspelt option is said once, not by every run. Any number of a family may be 2.
        var sweep = new FamilySweep(family, slots);
        _ = new WrittenFamily(
            sweep.Written([.. slots.Select(slot => slot.Values is null ? slot.Text : "2")]),
            shownAs: text
        );
        return sweep;
    }

    private static Slot[] SizeSlots(string size, Place place) =>
        size.Split('^', 2, StringSplitOptions.TrimEntries) is [string radix, string power]
            ? [SlotOf(Base, ":", [radix], place), SlotOf(Exponent, "^", [power], place)]
            : [SlotOf(Size, ":", [size], place)];

    /// <summary>A number that follows an option's value goes on its list.</summary>
    private static IEnumerable<Slot> OptionSlots(string[] parts, Place place)
    {
        int next = 0;
        while (next < parts.Length)
        {
            string part = parts[next++];
            if (part.Split('=', 2, StringSplitOptions.TrimEntries) is not [string option, string value])
            {
                yield return new Slot(Name: "", ",", part, Values: null);
                continue;
            }

            string[] more = [.. parts.Skip(next).TakeWhile(item => item is [>= '0' and <= '9', ..])];
            next += more.Length;
            yield return SlotOf(option.ToLowerInvariant(), $",{option}=", [value, .. more], place);
        }
    }

    private static Slot SlotOf(string name, string lead, string[] items, Place place)
    {
        if (items is [string only] && !only.Contains(Dots, StringComparison.Ordinal))
        {
            return new Slot(name, lead, only, Values: null);
        }

        string text = string.Join(',', items);
        if (items.Skip(1).Any(item => item is ['0', >= '0' and <= '9', ..]))
        {
            throw place.Error($"{name} has {Place.Quote(text)}: a comma separates values, so do not group digits");
        }

        List<string> values = [];
        foreach (string item in items)
        {
            values.AddRange(ValuesOf(name, item, place));
            Limits.Require(values.Count, Limits.SweepRuns, $"values of {name}");
        }

        return new Slot(name, lead, text, [.. values]);
    }

    private static IEnumerable<string> ValuesOf(string name, string item, Place place)
    {
        NumberRange? range = item.Split(Dots) switch
        {
            [string single] => NumberRange.Parse(single, single),
            [string first, string rest] => NumberRange.Parse(first, rest),
            _ => null,
        };
        Fraction step = range?.Step ?? 1;
        if (range is not { IsRising: true } || !Array.TrueForAll([range.First, range.Last, step], IsCount))
        {
            throw place.Error(
                $"{name} has {Place.Quote(item)}, which is no range of whole numbers: "
                    + "write first..last or first..last:step, rising, as in 2..16:2"
            );
        }

        Limits.Require(range.Count, Limits.SweepRuns, $"values of {name}");
        return range.Values.Select(value => value.ToString());

        static bool IsCount(Fraction number) => number.IsInteger && number.Sign >= 0 && number <= long.MaxValue;
    }

    private static Input InputOf(string name, string value) =>
        Input.Of(name == "seed" ? "network-seed" : name, long.Parse(value, provider: null), asFraction: true);

    private string Written(string[] chosen) =>
        family + string.Concat(slots.Zip(chosen, (slot, value) => slot.Lead + value));

    /// <summary>The wiring's seed gets a name of its own, since --seed is an input too.</summary>
    private Input[] Inputs(string[] chosen)
    {
        IEnumerable<int> swept = Enumerable.Range(0, slots.Length).Where(i => slots[i].Values is not null);
        Input[] inputs = [.. swept.Select(i => InputOf(slots[i].Name, chosen[i]))];
        return SweepsPower() ? [Power(chosen[0], chosen[1]), .. inputs[1..]] : inputs;
    }

    /// <summary>Whether the size is a power that one range runs through, so that the size itself can be the input.</summary>
    private bool SweepsPower()
    {
        if (slots is not [{ Name: Base } radix, var power, ..] || (radix.Values is null) == (power.Values is null))
        {
            return false;
        }

        return Greatest(radix) is { } most && Greatest(power) is { } times && most.Bits * times <= MostSizeBits;

        static Fraction? Greatest(Slot slot) =>
            NumberText.TryParse(slot.Values?[^1] ?? slot.Text, out Fraction number) ? number : null;
    }

    private static Input Power(string radix, string exponent)
    {
        Fraction factor = Fraction.Parse(radix);
        Fraction times = Fraction.Parse(exponent);
        return Input.Of(Size, BigInteger.Pow(factor.Numerator, (int)times.Numerator), asFraction: true);
    }

    /// <summary>The place of one number, after the text <paramref name="Lead"/>. It has values only if it is swept.</summary>
    private sealed record Slot(string Name, string Lead, string Text, string[]? Values);
}
