using Multistage.Sharding;

namespace Multistage.Cli;

/// <summary>
/// Does one shard's part of a command, and writes it down. A sweep is dealt out run by run. A single run is dealt out
/// by units of work: its model hands them to <see cref="Exchange"/>, and stops without a result.
/// </summary>
internal sealed class Recorder(ShardPlace place, Request request, Session session) : IShards
{
    private readonly List<Division> divisions = [];

    public int Count => place.Count;

    /// <summary>
    /// A sweep's runs are recorded even if they fail, for the merge to report. A single run that fails leaves no shard.
    /// </summary>
    public Outcome Record(Point[] points, SweepRunner runner, CancellationToken interruption)
    {
        WarnOfIgnoredFiles();
        bool isSingleRun = points.Length == 1;
        bool dealsUnits = isSingleRun && !request.Given.Keys.Any(setting => setting.StartsSearch);
        Run[] runs = dealsUnits ? runner.Solve(points, shards: this) : runner.Solve(OwnPoints(points));
        interruption.ThrowIfCancellationRequested();
        if (isSingleRun && runs is [{ Error: { } error } failed])
        {
            session.Terminal.Complain(error);
            return failed.Outcome;
        }

        // If the method had no units after all, every shard has solved the run, and the first keeps it.
        Run[] kept = dealsUnits && place.Index > 0 ? [] : runs;
        Write(new Shard(Question.Of(request), place, session.Texts, kept, [.. divisions]));
        return Outcome.Done;
    }

    /// <summary>Does and keeps this shard's units. The result is left to the merge.</summary>
    public bool Exchange(DividedWork work, SolveOptions options)
    {
        int[] own = place.Among(work.Count);
        var records = new Expr[]?[own.Length];
        options.ForEach(own.Length, turn => records[turn] = Attempt(work, own[turn]));
        divisions.Add(new Division(work.Count, records));
        return false;
    }

    private static Expr[]? Attempt(DividedWork work, int unit)
    {
        try
        {
            return work.Do(unit);
        }
        catch (Exception error) when (error is InputException or LimitException or UnstableException)
        {
            // Other shards cannot know of this. The merge tries the unit again, and goes on from its error as an
            // unsharded run would.
            return null;
        }
    }

    private Point[] OwnPoints(Point[] points) => [.. place.Among(points.Length).Select(i => points[i])];

    private void WarnOfIgnoredFiles()
    {
        foreach (Setting setting in request.Given.Keys)
        {
            if (setting.IsAboutOutputFile && setting != Common.Output)
            {
                session.Terminal.Complain($"a shard ignores {setting.Option}: give that option to merge");
            }
        }
    }

    private void Write(Shard shard)
    {
        string? path = OutputFile.Check(request.Whole.Text(Common.Output));
        OutputFile.Write(path, session.Terminal.Output, writer => ShardFile.Write(shard, writer));
    }
}
