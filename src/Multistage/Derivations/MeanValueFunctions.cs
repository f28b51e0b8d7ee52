using Multistage.Deflection;

namespace Multistage.Derivations;

/// <summary>
/// The script's functions on closed queueing networks. The arguments are the populations, the delay center's demands,
/// and those of each queueing center, all by class. A function in place of a queueing center's demands is its rate with
/// n customers. The answers are about the first class.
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

        Builtin Function(string name, Func<FirstClass, Quantity> result)
        {
            Builtin model = ModelFunction.Of($"{prefix}_{name}(population, delay, demand, ...)", a =>
                a.Take(solve(a), result)
            );
            return model with { Body = a => WithRates(a, model.Body) };
        }
    }

    /// <summary>Each function is tabulated once, though the model may be solved several times.</summary>
    private static Expr WithRates(Arguments a, Func<Arguments, Value> solve)
    {
        List<ServerRates> servers = [];
        for (int index = 1 + FirstQueueingCenter; index < a.Count; index++)
        {
            if (a.Values(index) is [FunctionValue function] && a.Call.Arguments[index] is not PmfSyntax)
            {
                Syntax place = a.Call.Arguments[index];
                servers.Add(ServerRates.Of(function, place, Populations(a).Sum(n => (long)n), a));
                a.Known[place] = servers[^1];
            }
        }

        Expr result = ((ScalarValue)solve(a)).Expression;
        return ServerRates.WithRounding(result, [.. servers], a.Interpreter.Roundings);
    }

    private static FirstClass Exact(Arguments a)
    {
        int[] populations = Populations(a);
        Center<Expr>[] centers = Centers(a);
        SolveOptions options = a.Interpreter.Options;
        var problem = new Problem<FirstClass>(
            options,
            new(Method.Exact, () => Exactly(centers, populations, options.Budget)),
            new(Method.Float, InFloats, automatic: AreNumbers(centers))
        );
        return problem.Solve();

        FirstClass InFloats() =>
            Summary(MeanValueAnalysis.Exact(Converted(centers, Scalars.Convert<Real>), populations), Quantity.Of);
    }

    private static FirstClass Schweitzer(Arguments a)
    {
        int[] populations = Populations(a);
        Center<Expr>[] centers = Centers(a);
        return new Problem<FirstClass>(a.Interpreter.Options, new Way<FirstClass>(Method.Float, InFloats)).Solve();

        FirstClass InFloats() =>
            Summary(MeanValueAnalysis.Schweitzer(Converted(centers, Scalars.Convert<Real>), populations), Quantity.Of);
    }

    private static int[] Populations(Arguments a) =>
        [.. a.List(0).Select(n => (int)Guard.Whole(Scalars.Convert<Fraction>(n), 0, int.MaxValue, "a population"))];

    private static Center<Expr>[] Centers(Arguments a)
    {
        return [.. Enumerable.Range(1, a.Count - 1).Select(Center)];

        Center<Expr> Center(int index) =>
            a.Known.GetValueOrDefault(a.Call.Arguments[index]) is ServerRates server
                ? new([.. a.List(0).Select(_ => (Expr)1)]) { Speeds = server.Rates }
                : new(a.List(index), IsDelay: index == 1 + DelayCenter);
    }

    private static bool AreNumbers(Center<Expr>[] centers) =>
        centers.All(center => center.Demands.Concat(center.Speeds).All(value => value is Number));

    private static FirstClass Exactly(Center<Expr>[] centers, int[] populations, Budget budget)
    {
        budget.Require("exact mean value analysis", ExactOperations(centers, populations));
        if (AreNumbers(centers))
        {
            return Summary(
                MeanValueAnalysis.Exact(Converted(centers, Scalars.Convert<Fraction>), populations),
                Quantity.Of
            );
        }

        var closedForms = MeanValueAnalysis.Exact(Converted(centers, RationalFunction.Of), populations);
        return Summary(closedForms, form => Quantity.Exactly(form.ToExpr().Simplify()));
    }

    /// <summary>
    /// A result is a ratio of polynomials whose degree is the whole population, so in s symbols it has up to
    /// binomial(customers + s, s) terms.
    /// </summary>
    private static double ExactOperations(Center<Expr>[] centers, int[] populations)
    {
        Expr[] demands = [.. centers.SelectMany(center => center.Demands)];
        Expr[] speeds = [.. centers.SelectMany(center => center.Speeds)];
        double customers = populations.Sum(n => (double)n);
        double bits = (customers * (Bits(demands) + Math.Log2(customers + 1))) + Bits(speeds);
        int symbols = demands.Concat(speeds).SelectMany(value => value.Symbols).Distinct().Count();
        double terms = Enumerable.Range(1, symbols).Aggregate(1.0, (product, i) => product * (customers + i) / i);
        double closedFormCost = symbols > 0 ? TermCost * terms * Math.Sqrt(terms) : 0;
        double stepCost = FractionCost + (SquaredBitCost * bits * bits) + closedFormCost;
        double steps =
            speeds.Length > 0
                ? ProductForm.Products(centers.Length, populations)
                : new Grid(populations).Points * demands.Length;
        return steps * stepCost;

        static double Bits(Expr[] values) => values.Sum(value => (double)(value.AsFraction?.Bits ?? 1));
    }

    private static Center<T>[] Converted<T>(Center<Expr>[] centers, Func<Expr, T> convert) =>
        Array.ConvertAll(centers, center => new Center<T>([.. center.Demands.Select(convert)], center.IsDelay)
        {
            Speeds = [.. center.Speeds.Select(convert)],
        });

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
