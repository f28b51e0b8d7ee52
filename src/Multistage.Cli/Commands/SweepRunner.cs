using System.Collections.Concurrent;
using Multistage.Sharding;

namespace Multistage.Cli;

/// <summary>Solves a command's points on the threads that it may use, and shows the progress.</summary>
internal sealed class SweepRunner(ModelVerb verb, Request request, Session session, CancellationToken interruption)
{
    // With this many runs for each thread, whole runs go side by side. With fewer, each run gets all the threads.
    private const int RunsPerThread = 4;

    // What a single run may spend on remarks. A sweep of n runs has an nth of this for all of them together.
    private const double RemarkOperations = 8e8;

    /// <summary>The runs of the whole command, of which a shard solves only some.</summary>
    public required int Runs { get; init; }

    /// <summary>Tables that nobody will see are dropped as each run ends, to save memory.</summary>
    public required bool KeepsTables { get; init; }

    /// <summary>A run for each point, in order.</summary>
    /// <param name="points">What to solve.</param>
    /// <param name="shards">If given, they divide the work of the only point. A shard then gets no run back.</param>
    public Run[] Solve(Point[] points, IShards? shards = null)
    {
        int threads = request.Threads;
        bool sideBySide = points.Length >= (long)RunsPerThread * threads;
        var acrossRuns = new SolveOptions { Threads = sideBySide ? threads : 1 };
        var withinRun = new SolveOptions
        {
            Threads = sideBySide ? 1 : threads,
            Cancellation = interruption,
            RemarkOperations = RemarkOperations / Runs / Runs,
            SolvesMultipathTraffic = request.Merged?.SolvesMultipathTraffic ?? true,
        };

        Session shared = session with { Shards = shards };
        var runs = new Run?[points.Length];
        var tables = new SweepTables(points);
        var runsLeft = new ConcurrentDictionary<string, int>(points.CountBy(point => point.Operand));
        using var progress = new ProgressBar(session.Terminal, verb.Name, points.Length);
        acrossRuns.ForEach(points.Length, SolvePoint);
        return [.. runs.OfType<Run>()];

        void SolvePoint(int i)
        {
            SolveOptions machine = withinRun with { Progress = progress.Of(i) };
            if (verb.RunAt(request, points[i], machine, shared) is { } run)
            {
                Run kept = Trimmed(run);
                runs[i] = kept;
                tables.Add(points[i], kept);
            }

            Release(points[i]);
            progress.Of(i)?.Report(1);
        }

        // A range can stand for more networks than memory holds.
        void Release(Point point)
        {
            int left = runsLeft.AddOrUpdate(point.Operand, 0, (_, count) => count - 1);
            if (left == 0 && point.FamilyInputs.Length > 0)
            {
                session.Forget(point.Operand);
            }
        }
    }

    public Run Trimmed(Run run) => KeepsTables ? run : run with { Tables = [] };
}
