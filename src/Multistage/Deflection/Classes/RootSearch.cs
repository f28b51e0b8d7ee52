namespace Multistage.Deflection.Classes;

/// <summary>
/// Finds the roots of the multiclass equations by iterating from several starts. A large network can have two stable
/// states, so it is started free and then congested. If the two end apart, an unstable root lies between them.
/// </summary>
internal sealed class RootSearch
{
    // Roots whose throughputs and utilizations agree to this relative error are the same.
    private const double SameRoot = 1e-6;

    private readonly ClassLayout layout;
    private readonly DeflectionNetwork network;
    private readonly ClassEquations equations;
    private readonly FixedPoint solver;
    private readonly int steps;
    private readonly int trialSteps;
    private readonly List<OperatingPoint> roots = [];

    /// <summary>
    /// A root that must exist is given <paramref name="steps"/>, and one that may exist <paramref name="trialSteps"/>.
    /// </summary>
    public RootSearch(ClassLayout layout, DeflectionVariant variant, SolveOptions options, int steps, int trialSteps)
    {
        this.layout = layout;
        this.steps = steps;
        this.trialSteps = trialSteps;
        network = layout.Network;
        equations = new ClassEquations(layout, variant, options);
        solver = new FixedPoint(equations, options);
    }

    /// <summary>The root that a free network comes to.</summary>
    public List<OperatingPoint> FindOne()
    {
        Reach(FreeStart());
        return roots;
    }

    public List<OperatingPoint> FindAll()
    {
        // Where the model by distance has several roots, ours are near them.
        List<OperatingPoint> hints = DistanceModel.Applies(network) ? new DistanceModel(network).Solve() : [];
        bool expectsSeveral = hints.Count > 1;

        // The iteration moves each start to its root.
        double[] free = expectsSeveral ? StartAt(hints[0]) : FreeStart();
        Reach(free);
        double[] congested = expectsSeveral ? StartAt(hints[^1]) : CongestedStart();
        bool hasSecond = expectsSeveral ? Reach(congested) : TryReach(congested);
        if (hasSecond && StartsBetween(free, congested, hints).Any(TryReach))
        {
            roots.Sort((left, right) => left.PortUtilization.CompareTo(right.PortUtilization));
            const int Middle = 1;
            roots[Middle] = roots[Middle] with { IsStable = false };
        }

        return roots;
    }

    private static bool AreSame(OperatingPoint left, OperatingPoint right) =>
        Agree(left.Throughput, right.Throughput) && Agree(left.PortUtilization, right.PortUtilization);

    private static bool Agree(double left, double right) => Math.Abs(left - right) <= SameRoot * left;

    /// <summary>Iterates to a root, and tells whether it is new.</summary>
    /// <exception cref="NotConvergedException">It came to none.</exception>
    private bool Reach(double[] state)
    {
        solver.Solve(state, steps);
        return AddIfNew(equations.Point());
    }

    /// <summary>Tells whether a short iteration comes to a new root.</summary>
    private bool TryReach(double[] state) => solver.TrySolve(state, trialSteps) && AddIfNew(equations.Point());

    private bool AddIfNew(OperatingPoint point)
    {
        if (roots.Exists(root => AreSame(root, point)))
        {
            return false;
        }

        roots.Add(point);
        return true;
    }

    private double[] FreeStart() => equations.Start(atMemories: network.Outstanding);

    private double[] CongestedStart()
    {
        // In a saturated network, about one packet in stages times digits is on its first hop.
        double onFirstHop = 1.0 / layout.Loop.Digits / Math.Max(network.Stages, layout.Loop.Digits);
        return equations.Start(passing: 1 - onFirstHop, entering: network.Outstanding);
    }

    private double[] StartAt(OperatingPoint point)
    {
        double perNode = point.Throughput / layout.Nodes;
        return equations.Start(
            throughput: perNode,
            passing: point.PortUtilization - perNode,
            atProcessor: perNode * point.Center(CenterTime.Processors).Time,
            atMemories: perNode * point.Center(CenterTime.Memories).Time,
            entering: perNode * point.Center(CenterTime.Injection).Time
        );
    }

    /// <summary>The inner hints, then the quarters of the way from one stable state to the other.</summary>
    private IEnumerable<double[]> StartsBetween(double[] free, double[] congested, List<OperatingPoint> hints)
    {
        for (int i = 1; i < hints.Count - 1; i++)
        {
            yield return StartAt(hints[i]);
        }

        for (int quarter = 1; quarter <= 3; quarter++)
        {
            double part = quarter / 4.0;
            yield return [.. free.Zip(congested, (from, to) => from + (part * (to - from)))];
        }
    }
}
