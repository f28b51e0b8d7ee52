using System.Globalization;
using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Reads the notation of Sobalvarro's Figure 4.6: a list of entries <c>(name (successors) switch-type load)</c>.
/// </summary>
internal static class LispNetworkReader
{
    private const int PartsOfEntry = 4;
    private const string TypeSuffix = "-cp-fun";
    private const string EntryShapes = "(i0 (a b) nil 1/2), (a (o0 o1) 2x2d1-cp-fun) or (o0)";

    public static Network Read(string text, string origin)
    {
        OrderedDictionary<string, Entry> entries = ReadEntries(text, origin);
        var builder = new NetworkBuilder(origin);
        foreach (Entry entry in entries.Values)
        {
            Add(entry, entries, builder);
        }

        Network network = builder.Build();
        foreach (Entry entry in entries.Values.Where(entry => entry.Type is not null))
        {
            CheckType(entry, entry.Type!, network);
        }

        return network;
    }

    private static OrderedDictionary<string, Entry> ReadEntries(string text, string origin)
    {
        var entries = new OrderedDictionary<string, Entry>();
        foreach (LispForm form in Listing(LispForm.ParseAll(text, origin), origin))
        {
            Entry entry = ReadEntry(form, new Place(origin, form.Line));
            if (!entries.TryAdd(entry.Name, entry))
            {
                int firstLine = entries[entry.Name].Place.Line;
                throw entry.Place.Error($"node {Place.Quote(entry.Name)} already has an entry, on line {firstLine}");
            }
        }

        return entries;
    }

    private static void Add(Entry entry, OrderedDictionary<string, Entry> entries, NetworkBuilder builder)
    {
        builder.Line = entry.Place.Line;
        int node = builder.Node(entry.Name);
        foreach (LispForm successor in entry.Successors)
        {
            // Sinks have entries too, so a name without one is a slip, not a sink.
            string name = successor.Atom!;
            if (!entries.ContainsKey(name))
            {
                Place place = entry.Place with { Line = successor.Line };
                string suggestion = Spelling.Suggest(name, entries.Keys);
                throw place.Error(
                    $"{Place.Quote(entry.Name)} leads to {Place.Quote(name)}, which has no entry{suggestion}"
                );
            }

            builder.Connect(node, builder.Node(name));
        }

        if (entry.Load is string load)
        {
            // Lisp writes a double as 0.5d0.
            string number = char.IsAsciiLetter(load[0]) ? load : load.Replace('d', 'e').Replace('f', 'e');
            builder.Declared.AddLoad(entry.Name, number, entry.Place);
        }
    }

    /// <summary>The entries, from inside a definition, from a list on its own, or standing bare.</summary>
    private static LispForm[] Listing(List<LispForm> forms, string origin)
    {
        forms.RemoveAll(form => form.Items is [{ Atom: "in-package" }, ..]);
        LispForm[] values = [.. forms.Select(ValueOf)];

        // A bare entry starts with its name, and a list of entries with a list.
        if (values is not [{ Items: [{ Atom: null }, ..] } listing, ..])
        {
            return values;
        }

        if (values is [_, LispForm next, ..])
        {
            throw new Place(origin, next.Line).Error(
                "something follows the network's listing, and a file holds one network"
            );
        }

        return listing.Items;
    }

    /// <summary>What a definition or a quotation holds; any other form as it is.</summary>
    private static LispForm ValueOf(LispForm form) =>
        form.Items switch
        {
            [LispForm head, { Atom: not null }, LispForm value] when Defines(head) => ValueOf(value),
            [{ Atom: "quote" }, LispForm value] => value,
            _ => form,
        };

    private static bool Defines(LispForm head) =>
        head.Atom is "defparameter" or "defvar" or "defconstant" or "setq" or "setf";

    private static Entry ReadEntry(LispForm form, Place place)
    {
        var nil = new LispForm(form.Line, null, []);
        LispForm Part(int index) => form.Items.ElementAtOrDefault(index) ?? nil;
        string? name = Part(0).Atom;
        LispForm successors = Part(1);
        LispForm type = Part(2);
        LispForm load = Part(3);

        bool listsNames = successors.Atom is null && successors.Items.All(successor => successor.Atom is not null);
        bool endsInAtoms = type.Items.Length == 0 && load.Items.Length == 0 && form.Items.Length <= PartsOfEntry;
        if (name is null || !listsNames || !endsInAtoms)
        {
            string subject = name is null ? "an entry" : $"the entry of {Place.Quote(name)}";
            throw place.Error($"{subject} must look like {EntryShapes}");
        }

        return new Entry(name, successors.Items, type.Atom, load.Atom, place);
    }

    /// <summary>The type 4x2d2 has 4 inputs and 2 directions of dilation 2.</summary>
    private static void CheckType(Entry entry, string type, Network network)
    {
        string shape = type.EndsWith(TypeSuffix, StringComparison.Ordinal) ? type[..^TypeSuffix.Length] : type;
        int[] numbers = Array.ConvertAll(shape.Split('x', 'd'), NumberOrZero);
        string subject = $"{Place.Quote(entry.Name)} has the switch type {Place.Quote(type)}";
        if (
            numbers is not [int inputs, int directions, int dilation]
            || numbers.Min() < 1
            || shape != $"{inputs}x{directions}d{dilation}"
        )
        {
            throw entry.Place.Error(
                $"{subject}, which is unknown; 4x2d2{TypeSuffix} means 4 inputs and 2 directions of dilation 2"
            );
        }

        int node = network.Find(entry.Name);
        int wiredInputs = network.Inputs[node].Length;
        Direction[] wired = network.Directions[node];
        int[] dilations = [.. wired.Select(direction => direction.Channels.Length).Distinct()];
        if (wiredInputs != inputs || wired.Length != directions || !dilations.SequenceEqual([dilation]))
        {
            throw entry.Place.Error(
                $"{subject}, but its wiring has inputs: {wiredInputs}, directions: {wired.Length}, "
                    + $"dilation: {string.Join(" and ", dilations.DefaultIfEmpty())}"
            );
        }
    }

    private static int NumberOrZero(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int n) ? n : 0;

    private sealed record Entry(string Name, LispForm[] Successors, string? Type, string? Load, Place Place);
}
