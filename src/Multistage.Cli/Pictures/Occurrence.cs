namespace Multistage.Cli;

/// <summary>A name and the number of times that it came before, which tells equal names apart.</summary>
internal sealed record Occurrence(string Name, int Earlier)
{
    public static Occurrence[] Of(IEnumerable<string> names)
    {
        Dictionary<string, int> seen = [];
        List<Occurrence> occurrences = [];
        foreach (string name in names)
        {
            int earlier = seen.GetValueOrDefault(name);
            occurrences.Add(new Occurrence(name, earlier));
            seen[name] = earlier + 1;
        }

        return [.. occurrences];
    }
}
