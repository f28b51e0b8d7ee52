using Multistage.Deflection;

namespace Multistage.Derivations;

/// <summary>The script's functions on closed queueing networks and shuffle loops.</summary>
internal static class DeflectionFunctions
{
    // In operations: a step of exact MVA on small fractions, a squared bit of a gcd, and a term of a closed form.
    private const double FractionCost = 3000,
        SquaredBitCost = 4e-3,
        TermCost = 2e4;

    public static Builtin[] All() =>
        [
            .. Closed("mva", exact: true),
            .. Closed("schweitzer", exact: false),
            Loop("response_time", analysis => analysis.ResponseTime),
            Loop("throughput", analysis => analysis.Throughput),
            Loop("port_utilization", analysis => analysis.PortUtilization),
        ];

    private static Builtin Loop(string name, Func<DeflectionAnalysis, Quantity> result) =>
        ModelFunction.Of($"deflection_{name}(stages, width, outstanding, processor_time, memory_time, hot_spot?)", a =>
        {
            DeflectionAnalysis analysis = new DeflectionNetwork
            {
                Stages = a.Whole(0, 1),
                Width = a.Whole(1, 2),
                Outstanding = a.Whole(2, 1),
                ProcessorTime = Scalars.Convert<Real>(a[3]).Value,
                MemoryTime = a.Whole(4, 1),
                HotSpot = a.Count > 5 ? Scalars.Convert<Real>(a[5]).Value : null,
            }.Analyze(a.Interpreter.Options);
            return a.Take(analysis, result(analysis));
        });

    private static IEnumerable<Builtin> Closed(string prefix, bool exact) =>
        ((string[])["throughput", "response", "queue"]).Select(
            (name, index) => ModelFunction.Of($"{prefix}_{name}(population, delay, demand, ...)", a =>
                {
                    int[] populations =
                    [
                        .. a.List(0)
                            .Select(n =>
                                (int)Guard.Whole(Scalars.Convert<Fraction>(n), 0, int.MaxValue, "a population")
                            ),
                    ];
                    Expr[][] demands = [.. Enumerable.Range(1, a.Count - 1).Select(a.List)];
                    SolveOptions options = a.Interpreter.Options;
                    FirstClass answer = MethodChoice.Solve<FirstClass>(
                        options,
                        [
                            .. exact
                                ? [new(Method.Exact, () => InFractions(demands, populations, options.Budget))]
                                : (Way<FirstClass>[])[],
                            new(
                                Method.Float,
                                () =>
                                    Summary(
                                        exact
                                            ? MeanValueAnalysis.Exact(
                                                Centers(demands, Scalars.Convert<Real>),
                                                populations
                                            )
                                            : MeanValueAnalysis.Schweitzer(
                                                Centers(demands, Scalars.Convert<Real>),
                                                populations
                                            ),
                                        Quantity.Of
                                    ),
                                !exact || demands.All(center => center.All(d => d is Number))
                            ),
                        ]
                    );
                    return a.Take(answer, answer.Means[index]);
                })
        );

    /// <summary>A result is a ratio of polynomials whose degree is the whole population.</summary>
    private static FirstClass InFractions(Expr[][] demands, int[] populations, Budget budget)
    {
        Expr[] all = [.. demands.SelectMany(center => center)];
        double customers = populations.Sum(n => (double)n),
            bits = customers * (all.Sum(d => d.AsFraction?.Bits ?? 1) + Math.Log2(customers + 1));
        int symbols = all.SelectMany(d => d.Symbols).Distinct().Count();
        double terms = Enumerable.Range(1, symbols).Aggregate(1.0, (product, i) => product * (customers + i) / i);
        budget.Require(
            "exact mean value analysis",
            new Grid(populations).Points
                * all.Length
                * (
                    FractionCost
                    + (SquaredBitCost * bits * bits)
                    + (symbols > 0 ? TermCost * terms * Math.Sqrt(terms) : 0)
                )
        );
        return symbols == 0 && all.All(d => d is Number)
            ? Summary(MeanValueAnalysis.Exact(Centers(demands, Scalars.Convert<Fraction>), populations), Quantity.Of)
            : Summary(MeanValueAnalysis.Exact(Centers(demands, RationalFunction.Of), populations), value =>
                Quantity.Exactly(value.ToExpr().Simplify())
            );
    }

    private static Center<T>[] Centers<T>(Expr[][] demands, Func<Expr, T> convert) =>
        [.. demands.Select((center, k) => new Center<T>([.. center.Select(convert)], IsDelay: k == 0))];

    private static FirstClass Summary<T>(IReadOnlyList<ClassMeans<T>> classes, Func<T, Quantity> show)
        where T : IScalar<T> =>
        new([show(classes[0].Throughput), show(classes[0].Residence.Skip(1).Total()), show(classes[0].Queue[1])]);

    /// <summary>The first class's throughput, time at the queueing centers, and queue at the first of them.</summary>
    private sealed record FirstClass(Quantity[] Means) : Result;
}
