using Multistage.Deflection.Classes;

namespace Multistage.Deflection;

/// <summary>Wagner's multiclass approximate mean value analysis: what it costs, and how to solve it.</summary>
internal static class ClassModel
{
    // From this size throughput can fall as the load grows, which is what a second stable state needs.
    private const int CongestibleNodes = 64;

    // A start is priced at the steps that it usually takes. It may take a few times as many even if the budget has no
    // room for them.
    private const int UsualSteps = 45;
    private const int AssuredSteps = 4 * UsualSteps;

    public static void RequireWithinBudget(DeflectionNetwork network, DeflectionVariant variant, Budget budget)
    {
        var layout = ClassLayout.Of(network);
        double rows = (double)layout.Classes * layout.Nodes;
        double pairs = (double)layout.Nodes * layout.Nodes;

        // Each pair of nodes has a preferred port to work out.
        const double OperationsPerPair = 30;
        const double OperationsPerUndeflectedFlow = 10;
        double undeflectedFlows = OperationsPerUndeflectedFlow * rows * layout.Nodes * Laps(layout.Loop);
        double setUp = (OperationsPerPair * pairs) + undeflectedFlows;
        double starts = CanCongest(network, variant) ? 2 : 1;
        double operations = setUp + (starts * UsualSteps * StepCost(layout, variant));

        // A row has its part of the working tables and of the kept flows, and its unknowns in each of the three vectors
        // that mixing holds for a step.
        double contention = network.Radix * (network.Radix + 1.0);
        double doublesPerRow = 60 + (4 * contention) + ((2 + contention) * 3 * (FixedPoint.Depth + 1));
        double bytes = sizeof(double) * (pairs + (rows * (doublesPerRow + ((double)network.Radix * network.Width))));
        budget.Require($"the multiclass model of {Limits.Describe(layout.Nodes)} nodes", operations, bytes);
        Limits.Require(rows * contention / Contention.Columns, Limits.ClassRows, "pairs of a class and a node");
    }

    public static List<OperatingPoint> Solve(
        DeflectionNetwork network,
        DeflectionVariant variant,
        SolveOptions options
    ) => Solve(ClassLayout.Of(network), variant, options);

    public static List<OperatingPoint> Solve(ClassLayout layout, DeflectionVariant variant, SolveOptions options)
    {
        double affordable = options.Budget.Operations / StepCost(layout, variant);
        int steps = (int)Math.Clamp(affordable, AssuredSteps, Limits.FixedPointSteps);
        var search = new RootSearch(layout, variant, options, steps, AssuredSteps);
        return CanCongest(layout.Network, variant) ? search.FindAll() : search.FindOne();
    }

    private static bool CanCongest(DeflectionNetwork network, DeflectionVariant variant) =>
        variant != DeflectionVariant.NoDeflection && network.Loop.Nodes >= CongestibleNodes;

    /// <summary>The times round the loop that it takes to shift in a row.</summary>
    private static double Laps(ShuffleLoop loop) => Math.Max(1, (double)loop.Digits / loop.Stages);

    /// <summary>The attempts that a packet needs under full load set the laps that flows need.</summary>
    private static double StepCost(ClassLayout layout, DeflectionVariant variant)
    {
        const double PerRow = 1000;
        const double PerFlow = 4;
        const double PerFlowAndAttempt = 2;
        const double PerCustomer = 10;
        double attempts = layout.Loop.SaturatedAttempts * Laps(layout.Loop);
        double flows =
            variant == DeflectionVariant.NoDeflection ? 0 : layout.Nodes * (PerFlow + (PerFlowAndAttempt * attempts));
        if (layout.Radix > 2)
        {
            // These flows are not in vectors, and a switch's chances take radix^4 operations.
            double ways = (double)layout.Radix * layout.Radix;
            flows = ways * (flows + ways);
        }

        double processor = variant == DeflectionVariant.Refined ? PerCustomer * layout.Network.Outstanding : 0;
        return layout.Classes * ((layout.Nodes * (PerRow + flows)) + processor);
    }
}
