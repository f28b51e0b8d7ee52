using Multistage.Deflection;

namespace Multistage.Derivations;

/// <summary>
/// The script's functions on closed queueing networks. The arguments are the populations, the delay center's demands,
/// and those of each queueing center, all by class. The answers are about the first class.
/// </summary>
internal static class MeanValueFunctions
{
    // In operations: a step of exact MVA on small fractions, a squared bit of a gcd, and a term of a closed form.
    private const double FractionCost = 3000;
    private const double SquaredBitCost = 4e-3;
    private const double TermCost = 2e4;

    private const int DelayCenter = 0;
    private const int FirstQueueingCenter = 1;

    public static Builtin[] All() => [.. Of("mva", Exact), .. Of("schweitzer", Schweitzer)];

    private static Builtin[] Of(string prefix, Func<Arguments, FirstClass> solve)
    {
        return
        [
            Function("throughput", means => means.Throughput),
            Function("response", means => means.Response),
            Function("queue", means => means.Queue),
        ];

        Builtin Function(string name, Func<FirstClass, Quantity> result) =>
            ModelFunction.Of($"{prefix}_{name}(population, delay, demand, ...)", a => a.Take(solve(a), result));
    }

    private static FirstClass Exact(Arguments a)
    {
        int[] populations = Populations(a);
        Expr[][] demands = Demands(a);
        SolveOptions options = a.Interpreter.Options;
        var problem = new Problem<FirstClass>(
            options,
            new(Method.Exact, () => Exactly(demands, populations, options.Budget)),
            new(Method.Float, InFloats, automatic: AreNumbers(demands))
        );
        return problem.Solve();

        FirstClass InFloats() =>
            Summary(MeanValueAnalysis.Exact(Centers(demands, Scalars.Convert<Real>), populations), Quantity.Of);
    }

    private static FirstClass Schweitzer(Arguments a)
    {
        int[] populations = Populations(a);
        Expr[][] demands = Demands(a);
        return new Problem<FirstClass>(a.Interpreter.Options, new Way<FirstClass>(Method.Float, InFloats)).Solve();

        FirstClass InFloats() =>
            Summary(MeanValueAnalysis.Schweitzer(Centers(demands, Scalars.Convert<Real>), populations), Quantity.Of);
    }

    private static int[] Populations(Arguments a) =>
        [.. a.List(0).Select(n => (int)Guard.Whole(Scalars.Convert<Fraction>(n), 0, int.MaxValue, "a population"))];

    /// <summary>By center, then by class.</summary>
    private static Expr[][] Demands(Arguments a) => [.. Enumerable.Range(1, a.Count - 1).Select(a.List)];

    private static bool AreNumbers(Expr[][] demands) => demands.All(center => center.All(demand => demand is Number));

    private static FirstClass Exactly(Expr[][] demands, int[] populations, Budget budget)
    {
        budget.Require("exact mean value analysis", ExactOperations(demands, populations));
        if (AreNumbers(demands))
        {
            return Summary(
                MeanValueAnalysis.Exact(Centers(demands, Scalars.Convert<Fraction>), populations),
                Quantity.Of
            );
        }

        var closedForms = MeanValueAnalysis.Exact(Centers(demands, RationalFunction.Of), populations);
        return Summary(closedForms, form => Quantity.Exactly(form.ToExpr().Simplify()));
    }

    /// <summary>
    /// A result is a ratio of polynomials whose degree is the whole population, so in s symbols it has up to
    /// binomial(customers + s, s) terms.
    /// </summary>
    private static double ExactOperations(Expr[][] demands, int[] populations)
    {
        Expr[] all = [.. demands.SelectMany(center => center)];
        double customers = populations.Sum(n => (double)n);
        double bits = customers * (all.Sum(demand => demand.AsFraction?.Bits ?? 1) + Math.Log2(customers + 1));
        int symbols = all.SelectMany(demand => demand.Symbols).Distinct().Count();
        double terms = Enumerable.Range(1, symbols).Aggregate(1.0, (product, i) => product * (customers + i) / i);
        double closedFormCost = symbols > 0 ? TermCost * terms * Math.Sqrt(terms) : 0;
        double stepCost = FractionCost + (SquaredBitCost * bits * bits) + closedFormCost;
        return new Grid(populations).Points * all.Length * stepCost;
    }

    private static Center<T>[] Centers<T>(Expr[][] demands, Func<Expr, T> convert) =>
        [.. demands.Select((center, k) => new Center<T>([.. center.Select(convert)], IsDelay: k == DelayCenter))];

    private static FirstClass Summary<T>(IReadOnlyList<ClassMeans<T>> classes, Func<T, Quantity> show)
        where T : IScalar<T>
    {
        ClassMeans<T> first = classes[0];
        return new FirstClass(
            Throughput: show(first.Throughput),
            Response: show(first.Residence.Skip(FirstQueueingCenter).Total()),
            Queue: show(first.Queue[FirstQueueingCenter])
        );
    }

    /// <summary>The first class's throughput, time at the queueing centers, and queue at the first of them.</summary>
    private sealed record FirstClass(Quantity Throughput, Quantity Response, Quantity Queue) : Result;
}
