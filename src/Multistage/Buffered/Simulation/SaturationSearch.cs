using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Finds the throughput at which an unstable system's first queue saturates, as all loads are scaled alike. Where only
/// some queues are overloaded the others go on carrying more, so no run past that point shows it.
/// </summary>
internal sealed class SaturationSearch(ClockedSystem system, SolveOptions options)
{
    // Each probe is a pilot with this share of the budget, which only one that cannot tell uses up.
    private const double BudgetShare = 0.25;
    private const int MostUndecided = 3;
    private const int MostProbes = 24;

    // A gap is not halved once it is this share of the load.
    private const double NarrowGap = 0.02;

    // The throughput if the loads as given were carried.
    private readonly double unscaled = MeanFlows.Of<Real>(system.Scenario).Delivered.Value / system.Network.SinkCount;

    /// <summary>Whether the system is seen to be unstable at the loads that offer this throughput.</summary>
    public bool IsPassedAt(double throughput) => throughput >= unscaled || IsStable(throughput / unscaled) == false;

    /// <summary>From the largest load that is seen to be stable to the least that is seen not to be.</summary>
    public Interval Bracket()
    {
        (double stable, double unstable) = (0, 1);
        List<double> undecided = [];
        for (int probe = 0; probe < MostProbes && undecided.Count < MostUndecided; probe++)
        {
            double[] known = [stable, .. undecided.Where(one => one > stable && one < unstable).Order(), unstable];
            bool isLowerWider = known[1] - stable >= unstable - known[^2];
            (double from, double to) = isLowerWider ? (stable, known[1]) : (known[^2], unstable);
            if (to - from <= NarrowGap * to)
            {
                break;
            }

            double scale = (from + to) / 2;
            switch (IsStable(scale))
            {
                case true:
                    stable = scale;
                    break;
                case false:
                    unstable = scale;
                    break;
                default:
                    undecided.Add(scale);
                    break;
            }
        }

        return new(unscaled * (stable + unstable) / 2, unscaled * stable, unscaled * unstable);
    }

    /// <summary>With all loads times <paramref name="scale"/>. Null if a pilot cannot tell.</summary>
    private bool? IsStable(double scale)
    {
        Expr factor = Rounding.ToFraction(scale);
        Dictionary<string, Expr> loads = system
            .Scenario.Loads.Index()
            .Where(load => !load.Item.IsZero)
            .ToDictionary(load => system.Network.Names[load.Index], load => load.Item * factor);
        Workload workload = system.Workload with { Load = 0, SourceLoads = loads };
        var scaled = new ClockedSystem(system.Intact, system.Switches, workload, options.Sampling.Seed);
        Budget budget = options.Budget with { Operations = BudgetShare * options.Budget.Operations };
        SolveOptions within = options with { Budget = budget };
        try
        {
            new Pilot(new(scaled, within, byQueue: true), within, isProbe: true).Run();
            return true;
        }
        catch (UnstableException)
        {
            return false;
        }
        catch (OverBudgetException)
        {
            return null;
        }
    }
}
