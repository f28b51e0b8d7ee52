using Multistage.Sharding;

namespace Multistage.Cli;

/// <summary>
/// Solves some points. With <paramref name="shards"/> it divides the one point's work, and a shard then gets no run.
/// </summary>
internal delegate Run[] Solver(Point[] points, IShards? shards);

/// <summary>
/// Does one shard's part of a command, and writes it down: some runs of a sweep, or some units of a single run.
/// </summary>
internal sealed class Recorder(ShardPlace place, Request request, Session session) : IShards
{
    private readonly List<Division> divisions = [];

    public int Count => place.Count;

    /// <summary>
    /// A sweep's runs are recorded even if they fail, for the merge to report. A single run that fails leaves no shard.
    /// </summary>
    public Outcome Record(Point[] points, Solver solve, Terminal terminal, CancellationToken interruption)
    {
        foreach (
            Setting setting in request.Given.Keys.Where(setting =>
                Question.NamesOutput(setting) && setting != Common.Output
            )
        )
        {
            terminal.Complain($"a shard ignores {setting.Option}: give that option to merge");
        }

        bool isDivisible = points is [Point only] && !IsSearch(only);
        Point[] own = isDivisible ? points : [.. place.Among(points.Length).Select(i => points[i])];
        Run[] runs = solve(own, isDivisible ? this : null);
        interruption.ThrowIfCancellationRequested();
        if (points.Length == 1 && runs is [{ Error: { } error } failed])
        {
            terminal.Complain(error);
            return failed.Outcome;
        }

        // If the method could not be divided after all, every shard has solved the run, and the first keeps it.
        Run[] kept = isDivisible && place.Index > 0 ? [] : runs;
        var shard = new Shard(Question.Of(request), place, session.Texts, kept, [.. divisions]);
        OutputFile.Write(OutputFile.Check(request.Whole.Text(Common.Output)), terminal.Output, shard.Write);
        return Outcome.Done;
    }

    public bool Exchange(DividedWork work, SolveOptions options)
    {
        int[] own = place.Among(work.Count);
        var records = new Expr[]?[own.Length];
        options.ForEach(own.Length, turn => records[turn] = Attempt(work, own[turn]));
        divisions.Add(new Division(work.Count, records));
        return false;
    }

    /// <summary>
    /// Each step of a search for a load or a buffer waits for the one before, so it is one piece of work.
    /// </summary>
    private static bool IsSearch(Point point) => point.Inputs.Any(input => input.Name is "max-blocking" or "max-loss");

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
}
