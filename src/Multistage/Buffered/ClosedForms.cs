namespace Multistage.Buffered;

/// <summary>
/// Algorithm I on symbols. One queue is solved for any load, and each stage is that queue at the load that it is
/// handed.
/// </summary>
internal static class ClosedForms
{
    // Of an unlimited queue's probabilities, whose formulas grow quickly.
    private const int Listed = 4;

    // In operations: simplifying one formula, and the polynomial arithmetic for each cubed degree.
    private const double FormulaCost = 2e7;
    private const double CubedDegreeCost = 2000;

    // A radix that is a symbol costs about as much as this one.
    private const double SymbolicRadix = 16;

    // No user's symbol can have this name.
    private static readonly Variable AnyLoad = new("#p");

    public static BufferedAnalysis Analyze(BufferedNetwork network, SolveOptions options)
    {
        BufferedAnalysis analysis = Solve(network, options);
        return analysis.HoldingFor(Conditions(network), Holes);

        Hole[] Holes() => Hole.AtNoLoad(network.Load, Results(analysis), Idle);

        (string, Quantity)[] Idle() => Results(Solve(network with { Load = 0 }, options));
    }

    /// <summary>An unlimited queue must be stable.</summary>
    public static Condition[] Conditions(BufferedNetwork network)
    {
        Condition[] radix = Condition.Count(network.Radix, 2);
        return network.Buffer is null ? [.. radix, Condition.Of(network.Load, Demand.Below, 1)] : radix;
    }

    private static (string, Quantity)[] Results(BufferedAnalysis analysis) =>
        [("throughput", analysis.Throughput), ("loss", analysis.Loss), ("transit_time", analysis.TransitTime)];

    private static BufferedAnalysis Solve(BufferedNetwork network, SolveOptions options)
    {
        if (network.Load.IsZero)
        {
            // Empty switches are alike whatever their radix.
            return new StageChain<Fraction>(network with { Radix = 2 }, options).Analyze();
        }

        OutputQueue<Expr> any = AtAnyLoad(network, options);
        List<OutputQueue<Expr>> queues = [];
        for (int stage = 0; stage < network.Stages; stage++)
        {
            options.Reach((double)stage / network.Stages);

            // An unlimited queue hands on all that it is offered.
            bool hasFullLoad = stage == 0 || network.Buffer is null;
            Expr load = hasFullLoad ? network.Load : Definition.Of($"p_{stage}", queues[^1].Busy);
            queues.Add(any.Map(formula => formula.Substitute(AnyLoad.Name, load)));
        }

        return ChainReport.Of(network, queues, Listed, Quantity.Exactly);
    }

    /// <summary>One queue, in formulas of <see cref="AnyLoad"/>.</summary>
    private static OutputQueue<Expr> AtAnyLoad(BufferedNetwork network, SolveOptions options)
    {
        int places = network.Buffer ?? Listed;
        double degree = (network.Radix.AsFraction?.ToDouble() ?? SymbolicRadix) * places;
        double operationsEach = (FormulaCost * network.Stages) + (CubedDegreeCost * Math.Pow(degree, 3));
        options.Budget.Require("solving these queues in closed form", (places + Listed) * operationsEach);
        return Effort.Within(Limits.AlgebraSteps, InRationalFunctions).Map(Simplified);

        OutputQueue<RationalFunction> InRationalFunctions()
        {
            Arrivals<RationalFunction> arrivals = network.Radix.AsFraction is { } radix
                ? Arrivals.Of((int)radix.Numerator, RationalFunction.Of(AnyLoad))
                : Arrivals.OfAnyRadix(network.Radix, AnyLoad, places);
            return OutputQueue.Of(arrivals, 1 - arrivals.Load, network.Buffer, Listed);
        }

        Expr Simplified(RationalFunction function)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            return function.ToExpr().Simplify();
        }
    }
}
