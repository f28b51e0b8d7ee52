using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// The loads and traffic weights in a network's file, kept by name until the sources and sinks are known.
/// </summary>
internal sealed class Declarations
{
    private readonly List<Entry> loads = [];
    private readonly List<Entry> weights = [];
    private Fraction? commonLoad;

    /// <summary>Gives a load to one source, or to all of them if <paramref name="source"/> is null.</summary>
    public void AddLoad(string? source, string text, Place place)
    {
        if (!NumberText.TryParse(text, out Fraction load) || load.Sign < 0 || load > 1)
        {
            string whose = source is null ? "" : $" of {Place.Quote(source)}";
            throw place.Error($"the load{whose} must be a number between 0 and 1, not {Place.Quote(text)}");
        }

        if (source is null)
        {
            commonLoad = load;
        }
        else
        {
            loads.Add(new Entry(source, load, place));
        }
    }

    public void AddWeight(string sink, string text, Place place)
    {
        if (!NumberText.TryParse(text, out Fraction weight) || weight.Sign < 0)
        {
            throw place.Error(
                $"the traffic weight of {Place.Quote(sink)} must be a number, 0 or more, not {Place.Quote(text)}"
            );
        }

        weights.Add(new Entry(sink, weight, place));
    }

    public Fraction?[] Loads(ReadOnlySpan<string> sources) => ByNode(loads, sources, commonLoad, "a load", "source");

    public Fraction?[] Weights(ReadOnlySpan<string> sinks)
    {
        Fraction?[] values = ByNode(weights, sinks, null, "a traffic weight", "sink");
        if (weights.Count == sinks.Length && weights.TrueForAll(weight => weight.Value.IsZero))
        {
            throw weights[0].Place.Error("every traffic weight is 0, so messages have nowhere to go");
        }

        return values;
    }

    private static Fraction?[] ByNode(
        List<Entry> entries,
        ReadOnlySpan<string> nodes,
        Fraction? common,
        string what,
        string kind
    )
    {
        var values = new Fraction?[nodes.Length];
        if (common is not null)
        {
            Array.Fill(values, common);
        }

        if (entries.Count == 0)
        {
            return values;
        }

        var numbers = new Dictionary<string, int>();
        for (int node = 0; node < nodes.Length; node++)
        {
            numbers[nodes[node]] = node;
        }

        foreach ((string name, Fraction value, Place place) in entries)
        {
            if (!numbers.TryGetValue(name, out int node))
            {
                string suggestion = Spelling.Suggest(name, numbers.Keys);
                throw place.Error($"{Place.Quote(name)} has {what} but is not a {kind}{suggestion}");
            }

            values[node] = value;
        }

        return values;
    }

    private sealed record Entry(string Name, Fraction Value, Place Place);
}
