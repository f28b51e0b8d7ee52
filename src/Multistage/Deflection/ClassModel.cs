using Multistage.Deflection.Classes;

namespace Multistage.Deflection;

/// <summary>Wagner's multiclass approximate mean value analysis: what it costs, and the search for its roots.</summary>
internal static class ClassModel
{
    // From this size throughput can fall as the load grows, which is what a second stable state needs.
    private const int CongestibleNodes = 64;

    // A start is priced at the steps that it usually takes. It may take a few times as many even if the budget has no
    // room for them.
    private const int UsualSteps = 45,
        AssuredSteps = 4 * UsualSteps;

    // Roots whose throughputs and utilizations agree to this share are the same.
    private const double SameRoot = 1e-6;

    public static void RequireWithinBudget(DeflectionNetwork network, DeflectionVariant variant, Budget budget)
    {
        var layout = ClassLayout.Of(network);
        double rows = (double)layout.Classes * layout.Nodes,
            pairs = (double)layout.Nodes * layout.Nodes;

        // Each pair of nodes has a preferred port to work out. A row has its share of the state, of the history and of
        // the kept flows.
        const double OperationsPerPair = 30,
            OperationsPerUndeflectedFlow = 10,
            DoublesPerRow = 80 + (8 * 3 * (FixedPoint.Depth + 1));
        double setUp =
            (OperationsPerPair * pairs) + (OperationsPerUndeflectedFlow * rows * layout.Nodes * Laps(layout.Loop));
        double starts = CanCongest(network, variant) ? 2 : 1;
        budget.Require(
            $"the multiclass model of {Limits.Describe(layout.Nodes)} nodes",
            setUp + (starts * UsualSteps * StepCost(layout, variant)),
            sizeof(double) * (pairs + (rows * (DoublesPerRow + (2.0 * network.Width))))
        );
        Limits.Require(rows, Limits.ClassRows, "pairs of a class and a node");
    }

    public static List<OperatingPoint> Solve(
        DeflectionNetwork network,
        DeflectionVariant variant,
        SolveOptions options
    ) => Solve(ClassLayout.Of(network), variant, options);

    /// <summary>
    /// Starts from a free network and from a congested one. If they end apart, an unstable root lies between them.
    /// </summary>
    public static List<OperatingPoint> Solve(ClassLayout layout, DeflectionVariant variant, SolveOptions options)
    {
        DeflectionNetwork network = layout.Network;
        var equations = new ClassEquations(layout, variant, options);
        var solver = new FixedPoint(equations, options);
        int steps = (int)
            Math.Clamp(options.Budget.Operations / StepCost(layout, variant), AssuredSteps, Limits.FixedPointSteps);

        // Where the model by distance has several roots, ours are near them.
        List<OperatingPoint> hints =
            CanCongest(network, variant) && DistanceModel.Applies(network) ? new DistanceModel(network).Solve() : [];
        double[] free = hints.Count > 1 ? StartAt(hints[0]) : equations.Start(0, 0, 0, network.Outstanding, 0);
        solver.Solve(free, steps);
        List<OperatingPoint> roots = [equations.Point()];
        if (!CanCongest(network, variant))
        {
            return roots;
        }

        // In a saturated network, about one packet in stages times log2(width) is on its first hop.
        double saturated = 1 - (1.0 / layout.Loop.Bits / Math.Max(network.Stages, layout.Loop.Bits));
        double[] congested =
            hints.Count > 1 ? StartAt(hints[^1]) : equations.Start(0, saturated, 0, 0, network.Outstanding);
        if (hints.Count > 1)
        {
            solver.Solve(congested, steps);
        }
        else if (!solver.TrySolve(congested, AssuredSteps))
        {
            return roots;
        }

        if (!AddIfNew())
        {
            return roots;
        }

        IEnumerable<double[]> between = hints
            .Skip(1)
            .SkipLast(1)
            .Select(StartAt)
            .Concat(Enumerable.Range(1, 3).Select(quarter => Blend(quarter / 4.0)));
        if (between.Any(start => solver.TrySolve(start, AssuredSteps) && AddIfNew()))
        {
            roots.Sort((left, right) => left.PortUtilization.CompareTo(right.PortUtilization));
            roots[1] = roots[1] with { IsStable = false };
        }

        return roots;

        double[] Blend(double share) => [.. free.Zip(congested, (from, to) => from + (share * (to - from)))];

        double[] StartAt(OperatingPoint point)
        {
            double each = point.Throughput / layout.Nodes;
            return equations.Start(
                each,
                point.PortUtilization - each,
                Held(CenterTime.Processors),
                Held(CenterTime.Memories),
                Held(CenterTime.Injection)
            );

            double Held(string name) => each * point.Centers.Single(center => center.Name == name).Time;
        }

        bool AddIfNew()
        {
            OperatingPoint point = equations.Point();
            bool isNew = !roots.Exists(root =>
                Agree(root.Throughput, point.Throughput) && Agree(root.PortUtilization, point.PortUtilization)
            );
            roots.AddRange(isNew ? [point] : []);
            return isNew;
        }
    }

    private static bool Agree(double left, double right) => Math.Abs(left - right) <= SameRoot * left;

    private static bool CanCongest(DeflectionNetwork network, DeflectionVariant variant) =>
        variant != DeflectionVariant.NoDeflection && network.Loop.Nodes >= CongestibleNodes;

    /// <summary>The times round the loop that it takes to shift in a row.</summary>
    private static double Laps(ShuffleLoop loop) => Math.Max(1, (double)loop.Bits / loop.Stages);

    /// <summary>
    /// Under full load a packet makes its last log2(width) hops with chance (3/4)^bits, which sets the rounds that
    /// flows need.
    /// </summary>
    private static double StepCost(ClassLayout layout, DeflectionVariant variant)
    {
        const double PerRow = 1000,
            PerFlow = 4,
            PerFlowAndAttempt = 2,
            PerCustomer = 10;
        double attempts = Math.Pow(4.0 / 3, layout.Loop.Bits) * Laps(layout.Loop);
        double flows =
            variant == DeflectionVariant.NoDeflection ? 0 : layout.Nodes * (PerFlow + (PerFlowAndAttempt * attempts));
        double processor = variant == DeflectionVariant.Refined ? PerCustomer * layout.Network.Outstanding : 0;
        return layout.Classes * ((layout.Nodes * (PerRow + flows)) + processor);
    }
}
