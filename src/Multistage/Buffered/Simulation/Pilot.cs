using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>
/// Finds how a network's queues move, since with blocking or input queues no formula says. It watches windows of
/// cycles, each as long as all before it, until in one of them every queue forgets its length quickly, and every packet
/// that was there at its start has left.
/// </summary>
internal sealed class Pilot
{
    // The share of the budget that it may take.
    private const double BudgetShare = 0.2;

    private readonly ClockedSystem system;
    private readonly CycleCounters at;
    private readonly Budget budget;
    private readonly TrialRun trial;
    private readonly GrowthWatch growth;

    // A source at load 1 never works off a backlog. So once it has been held up, it is known to fill, however slowly.
    private readonly HashSet<int> neverHeldUp;
    private readonly HashSet<int> fullSources = [];

    /// <param name="simulated">What to watch.</param>
    /// <param name="options">For the budget, the seed and the cancellation.</param>
    /// <param name="isProbe">Whether only stability is asked for, and no saturation throughput.</param>
    public Pilot(SimulatedSystem simulated, SolveOptions options, bool isProbe = false)
    {
        system = simulated.System;
        at = simulated.At;
        budget = options.Budget;
        trial = new(simulated, options);
        growth = new(trial, options, isProbe);
        bool mayBacklog = system.Switches is { Blocks: true, Buffer: not null, SourceBuffer: not 1 };
        IEnumerable<int> sources = Enumerable.Range(0, mayBacklog ? system.Network.SourceCount : 0);
        neverHeldUp = [.. sources.Where(source => system.Scenario.Loads[source].AsFraction == 1)];
    }

    private LaneNetwork Network => trial.Simulator.Network;

    /// <exception cref="UnstableException">An unlimited queue grows without bound.</exception>
    /// <exception cref="OverBudgetException">It could not tell whether one does.</exception>
    public QueueScales Run()
    {
        double[][] counters = at.Shared();
        long window = trial.FirstWindow;
        trial.Advance(window, counters);
        while (true)
        {
            FillHeldUpSources();
            var lengths = new LengthWindow(Network, system.Queues);
            for (int look = 0; look < LengthWindow.Looks; look++)
            {
                trial.Advance(window / LengthWindow.Looks, counters);
                lengths.Look();
            }

            var scales = new QueueScales(window, Math.Max(trial.Burst, lengths.UsualSwing))
            {
                FullSources = fullSources,
            };
            bool mayYetFill = neverHeldUp.Count > 0 && MayHaveWaited(counters[0][at.Latencies]);

            // The packets that fill a source are born as a window starts, so they must not be as old as it is long.
            if (lengths.HaveForgotten && !mayYetFill && Network.OldestAge() < window)
            {
                return scales;
            }

            // So many cycles have now passed.
            window *= 2;
            growth.Look(window);
            if (2 * window * trial.CycleCost > BudgetShare * budget.Operations)
            {
                return Unsettled(scales, window);
            }
        }
    }

    /// <summary>Whether some packet took a time that no path has, or a cycle more than another did.</summary>
    private bool MayHaveWaited(double[] byLatency)
    {
        HashSet<int> seen = [.. Enumerable.Range(0, byLatency.Length).Where(cycles => byLatency[cycles] > 0)];
        return !seen.IsSubsetOf(system.PathLengths) || seen.Any(cycles => seen.Contains(cycles + 1));
    }

    private QueueScales Unsettled(QueueScales scales, long cycles)
    {
        string slow =
            neverHeldUp.Count > 0
                ? $"the source {system.Network.Names[neverHeldUp.Min()]}, which fills up if it is ever blocked, had not been"
                : "some queue was still changing slowly";
        string doubt = $"after {Limits.Describe(cycles)} cycles {slow}";
        if (growth.HasQueues)
        {
            throw new OverBudgetException(
                $"the load is too near saturation to tell whether the unlimited queues are stable: {doubt}. "
                    + "Give them a limit, or allow a larger `Budget`"
            );
        }

        return scales with
        {
            Restless = $"{doubt}. To settle it, allow a larger `Budget`",
        };
    }

    private void FillHeldUpSources()
    {
        HashSet<int> heldUp = [.. neverHeldUp.Where(source => Network.Length(source) != Lanes.Zero)];
        if (heldUp.Count > 0 && system.Switches.SourceBuffer is null)
        {
            string name = system.Network.Names[heldUp.Min()];
            throw growth.Unstable($"the source {name} sends in every cycle, and is sometimes blocked");
        }

        trial.Simulator.Fill(heldUp, system.Switches.SourceBuffer ?? 0, at);
        neverHeldUp.ExceptWith(heldUp);
        fullSources.UnionWith(heldUp);
    }
}
