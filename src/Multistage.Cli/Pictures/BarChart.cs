namespace Multistage.Cli;

internal sealed record Bar(string Category, Quantity? Value);

/// <summary>The bars of one colour.</summary>
internal sealed record BarSet(string Name, IReadOnlyList<Bar> Bars);

/// <summary>
/// Puts the bars of one category side by side, with the categories in the order in which they appear.
/// </summary>
internal static class BarChart
{
    public static Chart Of(string across, string up, IEnumerable<BarSet> barSets)
    {
        BarSet[] sets = [.. barSets];
        Occurrence[] all = [.. sets.SelectMany(Categories).Distinct()];
        Occurrence[] shown = [.. all.Take(Limits.PlottedBars)];
        Dictionary<Occurrence, int> places = shown.Index().ToDictionary(slot => slot.Item, slot => slot.Index);
        Trace[] traces = Array.ConvertAll(sets, set => new Trace(set.Name, [.. Marks(set, places)]));
        string title = shown.Length < all.Length ? $"{across} (the first {shown.Length} of {all.Length})" : across;
        return new Chart(title, up, traces, Array.ConvertAll(shown, category => category.Name));
    }

    /// <summary>A category may come twice in one set, as the stable roots of a model do.</summary>
    private static Occurrence[] Categories(BarSet set) => Occurrence.Of(set.Bars.Select(bar => bar.Category));

    private static IEnumerable<Mark> Marks(BarSet set, Dictionary<Occurrence, int> places)
    {
        foreach ((Bar bar, Occurrence category) in set.Bars.Zip(Categories(set)))
        {
            if (places.TryGetValue(category, out int place))
            {
                yield return Mark.Of(place, bar.Value);
            }
        }
    }
}
