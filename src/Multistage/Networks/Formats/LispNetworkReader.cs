using System.Globalization;
using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Reads the notation of Sobalvarro's Figure 4.6: a list of entries <c>(name (successors) switch-type load)</c>.
/// </summary>
internal static class LispNetworkReader
{
    private const string TypeSuffix = "-cp-fun";
    private const string EntryShapes = "(i0 (a b) nil 1/2), (a (o0 o1) 2x2d1-cp-fun) or (o0)";

    public static Network Read(string text, string origin)
    {
        var builder = new NetworkBuilder(origin);
        var entries = new OrderedDictionary<string, Entry>();
        foreach (LispForm form in Listing(LispForm.ParseAll(text, origin), origin))
        {
            Entry entry = ReadEntry(form, new Place(origin, form.Line));
            if (!entries.TryAdd(entry.Name, entry))
            {
                throw entry.Place.Error(
                    $"node {Place.Quote(entry.Name)} already has an entry, on line {entries[entry.Name].Place.Line}"
                );
            }
        }

        foreach (Entry entry in entries.Values)
        {
            builder.Line = entry.Place.Line;
            int node = builder.Node(entry.Name);
            foreach (LispForm successor in entry.Successors)
            {
                // Sinks have entries too, so a name without one is a slip, not a sink.
                string name = successor.Atom!;
                builder.Connect(
                    node,
                    entries.ContainsKey(name)
                        ? builder.Node(name)
                        : throw new Place(origin, successor.Line).Error(
                            $"{Place.Quote(entry.Name)} leads to {Place.Quote(name)}, which has no entry{Spelling.Suggest(name, entries.Keys)}"
                        )
                );
            }

            if (entry.Load is string load)
            {
                // Lisp writes a double as 0.5d0.
                string number = char.IsAsciiLetter(load[0]) ? load : load.Replace('d', 'e').Replace('f', 'e');
                builder.Declared.AddLoad(entry.Name, number, entry.Place);
            }
        }

        Network network = builder.Build();
        foreach (Entry entry in entries.Values.Where(entry => entry.Type is not null))
        {
            CheckType(entry, entry.Type!, network);
        }

        return network;
    }

    /// <summary>The entries, from inside a definition, from a list on its own, or standing bare.</summary>
    private static LispForm[] Listing(List<LispForm> forms, string origin)
    {
        forms.RemoveAll(form => form.Items is [{ Atom: "in-package" }, ..]);
        LispForm[] listings = [.. forms.Select(Value)];
        return listings switch
        {
            [{ Items: [{ Atom: null }, ..] } only] => only.Items,
            [{ Items: [{ Atom: null }, ..] }, LispForm next, ..] => throw new Place(origin, next.Line).Error(
                "something follows the network's listing, and a file holds one network"
            ),
            _ => listings,
        };

        static LispForm Value(LispForm form) =>
            form.Items switch
            {
                [
                    { Atom: "defparameter" or "defvar" or "defconstant" or "setq" or "setf" },
                    { Atom: not null },
                    LispForm value,
                ] => Value(value),
                [{ Atom: "quote" }, LispForm value] => value,
                _ => form,
            };
    }

    private static Entry ReadEntry(LispForm form, Place place)
    {
        var nil = new LispForm(form.Line, null, []);
        LispForm Part(int index) => form.Items.ElementAtOrDefault(index) ?? nil;
        (LispForm successors, LispForm type, LispForm load, bool tooLong) = (
            Part(1),
            Part(2),
            Part(3),
            form.Items is [_, _, _, _, _, ..]
        );
        string? name = Part(0).Atom;
        return
            name is null
            || tooLong
            || successors.Atom is not null
            || successors.Items.Any(successor => successor.Atom is null)
            || type.Items.Length > 0
            || load.Items.Length > 0
            ? throw place.Error(
                $"{(name is null ? "an entry" : $"the entry of {Place.Quote(name)}")} must look like {EntryShapes}"
            )
            : new Entry(name, successors.Items, type.Atom, load.Atom, place);
    }

    /// <summary>The type 4x2d2 has 4 inputs and 2 directions of dilation 2.</summary>
    private static void CheckType(Entry entry, string type, Network network)
    {
        string shape = type.EndsWith(TypeSuffix, StringComparison.Ordinal) ? type[..^TypeSuffix.Length] : type;
        int[] numbers =
        [
            .. shape
                .Split('x', 'd')
                .Select(part => int.TryParse(part, CultureInfo.InvariantCulture, out int n) ? n : 0),
        ];
        string subject = $"{Place.Quote(entry.Name)} has the switch type {Place.Quote(type)}";
        if (
            numbers is not [> 0 and int inputs, > 0 and int directions, > 0 and int dilation]
            || shape != $"{inputs}x{directions}d{dilation}"
        )
        {
            throw entry.Place.Error(
                $"{subject}, which is unknown; 4x2d2{TypeSuffix} means 4 inputs and 2 directions of dilation 2"
            );
        }

        int node = network.Find(entry.Name);
        int[] dilations = [.. network.Directions[node].Select(direction => direction.Channels.Length).Distinct()];
        if (
            network.Inputs[node].Length != inputs
            || network.Directions[node].Length != directions
            || !dilations.SequenceEqual([dilation])
        )
        {
            throw entry.Place.Error(
                $"{subject}, but its wiring has inputs: {network.Inputs[node].Length}, "
                    + $"directions: {network.Directions[node].Length}, dilation: {string.Join(" and ", dilations.DefaultIfEmpty())}"
            );
        }
    }

    private sealed record Entry(string Name, LispForm[] Successors, string? Type, string? Load, Place Place);
}
