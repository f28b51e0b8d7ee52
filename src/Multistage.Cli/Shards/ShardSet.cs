using Multistage.Sharding;

namespace Multistage.Cli;

/// <summary>All the shards of one command, in order. It hands their records to a second run of that command.</summary>
internal sealed class ShardSet(Shard[] shards) : IShards
{
    private const int ProblemsNamed = 20;

    private bool isHandedOver;

    public int Count => shards.Length;

    public Request Request => shards[0].Question.ToRequest() ?? throw Mismatch;

    public Dictionary<string, string> Texts =>
        shards.SelectMany(shard => shard.Texts).DistinctBy(text => text.Key).ToDictionary();

    private InputException Mismatch =>
        new(
            $"these shards, from multistage {shards[0].Question.Program}, do not hold the work that "
                + $"multistage {Question.ThisProgram} does for '{shards[0].Question}': run them all again, and merge with the same program"
        );

    /// <exception cref="InputException">
    /// The files are not one whole set. It names each fault and what to run again.
    /// </exception>
    public static ShardSet Read(string[] paths)
    {
        List<string> problems = [];
        List<(string Path, Shard Shard)> read = [];
        foreach (string path in paths)
        {
            try
            {
                read.Add((path, Shard.Read(path)));
            }
            catch (InputException error)
            {
                problems.Add(error.Message);
            }
        }

        if (read.Count == 0)
        {
            throw Refusal(problems, "No file is a whole shard: run them all again.");
        }

        // Where shards disagree, the most of them are taken to be right.
        Shard usual = Commonest(read.Select(file => file.Shard), shard =>
            (shard.Question.ToString(), shard.Question.Program, shard.Place.Count)
        );
        var texts = read.Where(file => Difference(file.Shard, usual) is null)
            .SelectMany(file => file.Shard.Texts)
            .GroupBy(text => text.Key, text => text.Value)
            .ToDictionary(copies => copies.Key, copies => Commonest(copies, text => text));
        var found = new (string Path, Shard? Shard)[usual.Place.Count];
        foreach ((string path, Shard shard) in read)
        {
            int index = shard.Place.Index;
            string? problem = Difference(shard, usual)
                ?? (
                    shard.Texts.FirstOrDefault(text => texts[text.Key] != text.Value).Key is { } file
                        ? $"this shard read a different {file}"
                    : found[index].Shard is not null ? $"shard {index} is repeated: it is also in {found[index].Path}"
                    : null
                );
            if (problem is null)
            {
                found[index] = (path, shard);
            }
            else
            {
                problems.Add($"{path}: {problem}");
            }
        }

        int[] missing = [.. Enumerable.Range(0, found.Length).Where(index => found[index].Shard is null)];
        return missing.Length > 0
                ? throw Refusal(
                    problems,
                    $"{(missing.Length == 1 ? "Shard" : "Shards")} {Ranges(missing)} of {found.Length} "
                        + $"{(missing.Length == 1 ? "is" : "are")} missing. Run again: "
                        + $"multistage {usual.Question} --shard {(missing.Length == 1 ? Ranges(missing) : "I")}/{found.Length}"
                )
            : problems.Count > 0 ? throw Refusal(problems, "No shard needs to run again: merge the other files.")
            : new ShardSet(Array.ConvertAll(found, file => file.Shard!));
    }

    /// <summary>The recorded runs, or the one run that the recorded units are part of.</summary>
    public Run[] Runs(Point[] points, Solver solve)
    {
        if (
            shards.All(shard =>
                shard.Divisions.Length == 0 && shard.Runs.Length == shard.Place.Among(points.Length).Length
            )
        )
        {
            return [.. points.Select((_, i) => shards[i % Count].Runs[i / Count])];
        }

        Run[] runs = points.Length == 1 ? solve(points, this) : throw Mismatch;
        return runs[0].Error is not null || isHandedOver ? runs : throw Mismatch;
    }

    public bool Exchange(DividedWork work, SolveOptions options)
    {
        if (isHandedOver)
        {
            // A unit failed, and the run has gone on to another method, of which the shards know nothing.
            return true;
        }

        isHandedOver = true;
        if (!shards.All(shard => shard.Divisions is [Division only] && only.Total == work.Count))
        {
            throw Mismatch;
        }

        // A unit that failed in its shard is done again, so that its error arises here.
        var records = new Expr[work.Count][];
        options.ForEach(work.Count, unit =>
            records[unit] = shards[unit % Count].Divisions[0].Units[unit / Count] ?? work.Do(unit)
        );
        work.Accept(records);
        return true;
    }

    private static T Commonest<T, TKey>(IEnumerable<T> items, Func<T, TKey> key) =>
        items.GroupBy(key).MaxBy(alike => alike.Count())!.First();

    private static string? Difference(Shard shard, Shard usual) =>
        shard.Question.ToString() != usual.Question.ToString() ? $"this shard is of another command: {shard.Question}"
        : shard.Place.Count != usual.Place.Count
            ? $"this shard is one of {shard.Place.Count}, not of {usual.Place.Count}"
        : shard.Question.Program != usual.Question.Program
            ? $"this shard is from multistage {shard.Question.Program}, not {usual.Question.Program}"
        : null;

    /// <summary>As Slurm's --array takes them: 1,4-7.</summary>
    private static string Ranges(int[] rising) =>
        string.Join(
            ',',
            rising
                .Index()
                .GroupBy(one => one.Item - one.Index, one => one.Item)
                .Select(range => range.Count() == 1 ? $"{range.First()}" : $"{range.First()}-{range.Last()}")
        );

    private static InputException Refusal(List<string> problems, string advice)
    {
        string[] more = problems.Count > ProblemsNamed ? [$"and {problems.Count - ProblemsNamed} more"] : [];
        return new(string.Join("\n  ", ["cannot merge:", .. problems.Take(ProblemsNamed), .. more, advice]));
    }
}
