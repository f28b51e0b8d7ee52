namespace Multistage.Cli;

/// <summary>Solves some points, dividing each one's work through <paramref name="work"/> if that is given.</summary>
internal delegate Run[] Solver(Point[] points, IWorkShare? work);

/// <summary>Does one shard's part of a command, and writes it down.</summary>
internal sealed class Recorder(Share share, Request request, Session session) : IWorkShare
{
    private readonly List<Division> divisions = [];

    public int Shards => share.Count;

    public bool IsOver => false;

    /// <summary>A sweep's runs are recorded even if they fail, for the merge to report. A single run that fails leaves no shard.</summary>
    public Outcome Record(Point[] points, Solver solve, Terminal terminal, CancellationToken interruption)
    {
        foreach (Setting setting in request.Given.Keys.Where(setting => Question.NamesOutput(setting) && setting != Common.Output))
        {
            terminal.Complain($"a shard ignores {setting.Option}: give that option to merge");
        }

        // Each step of a search for a load or a buffer waits for the one before, so it is one piece of work.
        bool divisible = points is [Point only] && !only.Inputs.Any(input => input.Name is "max-blocking" or "max-loss");
        Run[] runs = [];
        try
        {
            runs = divisible ? solve(points, this) : solve([.. share.Among(points.Length).Select(i => points[i])], null);
        }
        catch (PartDoneException)
        {
            // The rest of the run is for the merge.
        }

        interruption.ThrowIfCancellationRequested();
        if (points.Length == 1 && runs is [{ Error: { } error } failed])
        {
            terminal.Complain(error);
            return failed.Outcome;
        }

        var shard = new Shard(Question.Of(request), share, session.Texts, divisible && share.Index > 0 ? [] : runs, [.. divisions]);
        OutputFile.Write(OutputFile.Check(request.Whole.Text(Common.Output)), terminal.Output, shard.Write);
        return Outcome.Done;
    }

    public Expr[]?[] Divide(int count, Func<int, Expr[]> unit, SolveOptions options)
    {
        int[] own = share.Among(count);
        var results = new Expr[]?[count];
        options.ForEach(own.Length, turn =>
        {
            try
            {
                results[own[turn]] = unit(own[turn]);
            }
            catch (Exception error) when (error is InputException or LimitException or UnstableException)
            {
                // Other shards cannot know of this. The merge tries the unit again, and goes on from its error as an unsharded run would.
            }
        });
        divisions.Add(new Division(count, Array.ConvertAll(own, i => results[i])));
        return results;
    }

    public void Gather() => throw new PartDoneException();

    private sealed class PartDoneException : Exception;
}
