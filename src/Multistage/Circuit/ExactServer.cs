namespace Multistage.Circuit;

/// <summary>The flow-equivalent server in fractions and closed forms.</summary>
internal static class ExactServer
{
    // A crossbar's throughput does not need its table, which is left out past these many rows.
    private const int MostRows = 256,
        MostSymbolicRows = 16;

    // In operations: each squared bit of a row's fractions, and how much dearer a row is for each row if it holds a
    // symbol.
    private const double FractionCost = 0.02,
        SymbolCost = 10;

    public static CircuitAnalysis Solve(ClosedSystem system, SolveOptions options)
    {
        CircuitAnalysis analysis =
            system.HotSpot is not null
                ? throw new LimitException("the hot-spot fixed point is found by iteration, in floats")
            : system.Population is not { } population ? Saturated(system)
            : system.IsCrossbar ? Crossbar(system, population, options)
            : Delta(system, population, options);
        analysis = analysis with { Notes = [FlowEquivalent.Approximates, .. analysis.Notes] };
        return system.IsNumeric ? analysis : analysis.HoldingFor(Conditions(system));
    }

    /// <summary>Each size is a count, and no formula is 0/0 at one.</summary>
    public static Condition[] Conditions(ClosedSystem system) =>
        [
            .. Condition.Count(system.Stages, 1),
            .. Condition.Count(system.FanIn, system.LeastPorts),
            .. Condition.Count(system.FanOut, system.LeastPorts),
            .. Condition.Count(system.Population ?? 1, 1),
        ];

    private static CircuitAnalysis Saturated(ClosedSystem system)
    {
        // The recurrence's variable must differ from the user's symbols.
        string name = "p_" + string.Concat(system.FanIn.Symbols.Concat(system.Stages.Symbols)) + "0";
        Expr busy = system.IsCrossbar
            ? FlowEquivalent.CrossbarRate(system.FanOut, system.FanIn)
            : system.Inputs
                * Expr.Iterate(FlowEquivalent.SaturatedStage(Expr.Symbol(name), system.FanIn), name, 1, system.Stages);
        Quantity throughput = Scaled(system, busy);
        return new(throughput, [new(system.Inputs, Quantity.Exactly(1), throughput)]);
    }

    private static CircuitAnalysis Crossbar(ClosedSystem system, Expr population, SolveOptions options)
    {
        Quantity throughput = Scaled(
            system,
            FlowEquivalent.CrossbarThroughput(system.FanIn, system.FanOut, population).Expand()
        );
        double rows = Math.Min(
            system.FanIn.AsFraction?.ToDouble() ?? double.MaxValue,
            population.AsFraction?.ToDouble() ?? double.MaxValue
        );
        if (rows > (system.IsNumeric ? MostRows : MostSymbolicRows))
        {
            return new(throughput, [])
            {
                Notes = system.IsNumeric ? ["The table of active inputs is long; `Method.Float` gives it."] : [],
            };
        }

        Price(system, rows, rows * (system.FanOut.AsFraction?.Bits ?? 0), options);
        Expr[] rates =
        [
            .. Enumerable.Range(1, (int)rows).Select(active => FlowEquivalent.CrossbarRate(system.FanOut, active)),
        ];
        return Balance(system, population, rates) with { Throughput = throughput };
    }

    private static CircuitAnalysis Delta(ClosedSystem system, Expr population, SolveOptions options)
    {
        if (system.Stages is not Number || system.FanIn is not Number)
        {
            throw new InputException(
                system.Stages is Number ? "radix" : "stages",
                "may be a symbol only if the population is inf"
            );
        }

        Shape shape = system.Shape(Limits.ModelPorts, "a finite population");
        long rows = (long)Math.Min(shape.Inputs, population.AsFraction?.ToDouble() ?? double.MaxValue);
        var rates = new ExactRates(shape, rows);
        (double bits, double operations) = rates.Forecast();
        Price(system, rows, bits, options, operations);
        return Balance(system, population, [.. rates.Compute(options).Select(rate => (Expr)rate)]);
    }

    private static void Price(
        ClosedSystem system,
        double rows,
        double rateBits,
        SolveOptions options,
        double operations = 0
    )
    {
        double bits =
            rateBits + (rows * ((system.Population?.AsFraction?.Bits ?? 0) + (system.FanIn.AsFraction?.Bits ?? 0)));
        double balance = rows * bits * bits * FractionCost * (system.IsNumeric ? 1 : SymbolCost * rows);
        options.Budget.Require("solving this network in fractions", operations + balance);
    }

    private static CircuitAnalysis Balance(ClosedSystem system, Expr population, Expr[] rates) =>
        system.IsNumeric
            ? Balance(system, population, rates, Scalars.Convert<Fraction>, value => value)
            : Balance(system, population, rates, RationalFunction.Of, value => value.ToExpr());

    private static CircuitAnalysis Balance<T>(
        ClosedSystem system,
        Expr population,
        Expr[] rates,
        Func<Expr, T> read,
        Func<T, Expr> write
    )
        where T : IScalar<T>
    {
        (T inputs, T tasks) = (read(system.Inputs), read(population));
        var weights = new T[rates.Length];
        weights[0] = 1;
        for (int active = 1; active < weights.Length; active++)
        {
            weights[active] = weights[active - 1] * FlowEquivalent.Growth<T>(inputs, tasks, active);
        }

        (T throughput, T[] chances) = FlowEquivalent.Balance(weights, [.. rates.Select(read)]);
        return new(
            Scaled(system, write(throughput)),
            [
                .. rates.Select(
                    (rate, i) =>
                        new ActiveInputs(i + 1, Quantity.Exactly(write(chances[i]).Simplify()), Scaled(system, rate))
                ),
            ]
        );
    }

    private static Quantity Scaled(ClosedSystem system, Expr rate) =>
        Quantity.Exactly(system.ServiceRate * rate.Simplify());
}
