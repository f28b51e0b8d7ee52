namespace Multistage.Circuit;

/// <summary>The flow-equivalent server in fractions and closed forms.</summary>
internal static class ExactServer
{
    // A crossbar's throughput does not need its table, which is left out past these many rows.
    private const int MostRows = 256;
    private const int MostSymbolicRows = 16;

    // In operations: each squared bit of a row's fractions, and how much dearer a row is for each row if it holds a
    // symbol.
    private const double FractionCost = 0.02;
    private const double SymbolCost = 10;

    public static CircuitAnalysis Solve(ClosedSystem system, SolveOptions options)
    {
        if (system.HotSpot is not null && !(system.IsCrossbar && system.IsBinary))
        {
            throw new LimitException("the hot-spot fixed point is found by iteration, in floats");
        }

        CircuitAnalysis analysis = system.Population switch
        {
            _ when system.HotSpot is { } hot => HotSwitch(system, hot, options),
            null => Saturated(system),
            { } population when system.IsCrossbar && !system.Tasks.Thinks => Crossbar(system, population, options),
            { } population when system.IsCrossbar => CrossbarRows(system, population, options),
            { } population => Delta(system, population, options),
        };
        analysis = analysis with { Notes = [FlowEquivalent.Approximates, .. analysis.Notes] };
        return system.IsNumeric ? analysis : analysis.HoldingFor(Conditions(system));
    }

    /// <summary>The chances that an input and an output of a crossbar are held, from its mean busy outputs.</summary>
    public static Expr[] CrossbarLinks(ClosedSystem system, Expr population, Expr busy)
    {
        Expr active = busy * FlowEquivalent.CrossbarActivePerCompletion(system.FanIn, system.FanOut, population);
        return [active / system.FanIn, busy / system.FanOut];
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
        Expr busy = system.IsCrossbar
            ? FlowEquivalent.CrossbarRate(system.FanOut, system.FanIn)
            : system.Inputs * SaturatedOutputHeld(system);
        IEnumerable<Expr> held = system.IsCrossbar ? [1, busy / system.FanOut] : SaturatedStages(system);
        return Result(
            system,
            busy,
            system.Inputs,
            held,
            [new(system.Inputs, Quantity.Exactly(1), Scaled(system, busy))]
        );
    }

    private static Expr SaturatedOutputHeld(ClosedSystem system)
    {
        // The recurrence's variable must differ from the user's symbols.
        string name = "p_" + string.Concat(system.FanIn.Symbols.Concat(system.Stages.Symbols)) + "0";
        Expr oneStage = FlowEquivalent.SaturatedStage(Expr.Symbol(name), system.FanIn);
        return Expr.Iterate(oneStage, name, 1, system.Stages);
    }

    /// <summary>Corollary 5.8, for any radix. It is read only if the stages are a number.</summary>
    private static IEnumerable<Expr> SaturatedStages(ClosedSystem system)
    {
        for (int stage = 0; stage <= system.Classes.Stages; stage++)
        {
            yield return system.FanIn / (system.FanIn + (stage * (system.FanIn - 1)));
        }
    }

    private static CircuitAnalysis HotSwitch(ClosedSystem system, Expr hot, SolveOptions options)
    {
        Expr[] rates = [1, FlowEquivalent.HotSwitchRate(hot)];
        Expr[][] held =
        [
            [Fraction.Of(1, 2), 1],
            [hot * rates[0], hot * rates[1]],
            [(1 - hot) * rates[0], (1 - hot) * rates[1]],
        ];
        CircuitAnalysis analysis;
        if (system.Population is { } population)
        {
            int rows = (int)Math.Min(rates.Length, AtMost(population));
            Price(system, rows, 2 * Bits(hot), options);
            analysis = Balance(system, population, rates[..rows], held, options);
        }
        else
        {
            ActiveInputs always = new(rates.Length, Quantity.Exactly(1), Scaled(system, rates[^1]));
            analysis = Result(system, rates[^1], rates.Length, held.Select(links => links[^1]), [always]);
        }

        Quantity[] ratios = hot.AsFraction == 1 ? [] : [Quantity.Exactly(1)];
        return analysis with { ActiveInputs = [.. analysis.ActiveInputs.Select(WithRatios)] };

        ActiveInputs WithRatios(ActiveInputs row) => row.Count.IsZero ? row : row with { ReleaseRatios = ratios };
    }

    private static CircuitAnalysis Crossbar(ClosedSystem system, Expr population, SolveOptions options)
    {
        Expr busy = FlowEquivalent.CrossbarThroughput(system.FanIn, system.FanOut, population).Expand();
        CircuitAnalysis closed = Result(system, busy, population, CrossbarLinks(system, population, busy), []);
        double rows = Math.Min(AtMost(system.FanIn), AtMost(population));
        if (rows <= (system.IsNumeric ? MostRows : MostSymbolicRows))
        {
            return closed with { ActiveInputs = CrossbarRows(system, population, options).ActiveInputs };
        }

        string[] notes = (system.IsNumeric, system.FanIn, population) switch
        {
            (true, _, _) => ["The table of active inputs is long; `Method.Float` gives it."],
            (_, not Number, not Number) when !Ledger.IsKept =>
            [
                "With one input and one task, the input's utilization is 1, where its form is 0/0.",
            ],
            _ => [],
        };
        return closed with { Notes = notes };
    }

    private static CircuitAnalysis CrossbarRows(ClosedSystem system, Expr population, SolveOptions options)
    {
        double rows = Math.Min(AtMost(system.FanIn), AtMost(population));
        Price(system, rows, rows * Bits(system.FanOut), options);
        int[] counts = [.. Enumerable.Range(1, (int)rows)];
        Expr[] rates = Array.ConvertAll(counts, active => FlowEquivalent.CrossbarRate(system.FanOut, active));

        // Where tasks do not think, the links have closed forms.
        Expr[][] held = system.Tasks.Thinks
            ?
            [
                Array.ConvertAll(counts, active => active / system.FanIn),
                Array.ConvertAll(rates, rate => rate / system.FanOut),
            ]
            : [];
        return Balance(system, population, rates, held, options);
    }

    private static CircuitAnalysis Delta(ClosedSystem system, Expr population, SolveOptions options)
    {
        if (system.Stages is not Number || system.FanIn is not Number)
        {
            string symbolic = system.Stages is Number ? "radix" : "stages";
            throw new InputException(symbolic, "may be a symbol only if the population is inf");
        }

        Shape shape = system.Shape(Limits.ModelPorts, "a finite population");
        long rows = (long)Math.Min(shape.Inputs, AtMost(population));
        var rates = new ExactRates(shape, rows);
        (double bits, double operations) = rates.Forecast();
        Price(system, rows, bits, options, operations);
        Expr[][] held = Array.ConvertAll(rates.Compute(options), stage =>
            Array.ConvertAll(stage, chance => (Expr)chance)
        );
        return Balance(system, population, Array.ConvertAll(held[^1], chance => chance * shape.Outputs), held, options);
    }

    /// <summary>Prices the balance of the rows, on top of the work of finding their rates.</summary>
    private static void Price(
        ClosedSystem system,
        double rows,
        double rateBits,
        SolveOptions options,
        double rateOperations = 0
    )
    {
        double bits = rateBits + (rows * (Bits(system.Population) + Bits(system.FanIn)));
        double terms = rows;
        if (system.Tasks.Thinks)
        {
            // The delay center multiplies the throughputs of all smaller populations.
            double tasks = AtMost(system.Population!);
            bits = tasks * (bits + Bits(system.Tasks.RelativeThinkTime));
            terms *= tasks;
        }

        double balance = terms * bits * bits * FractionCost * (system.IsNumeric ? 1 : SymbolCost * terms);
        options.Budget.Require("solving this network in fractions", rateOperations + balance);
    }

    /// <summary>A symbol may stand for a count of any size.</summary>
    private static double AtMost(Expr count) => count.AsFraction?.ToDouble() ?? double.MaxValue;

    private static long Bits(Expr? count) => count?.AsFraction?.Bits ?? 0;

    /// <summary>
    /// <paramref name="held"/> has, by class of links and by active inputs, the chance that one is held.
    /// </summary>
    private static CircuitAnalysis Balance(
        ClosedSystem system,
        Expr population,
        Expr[] rates,
        Expr[][] held,
        SolveOptions options
    )
    {
        return system.IsNumeric
            ? In(Scalars.Convert<Fraction>, value => value)
            : In(RationalFunction.Of, value => value.ToExpr());

        CircuitAnalysis In<T>(Func<Expr, T> read, Func<T, Expr> write)
            where T : IScalar<T>
        {
            ServerLaw<T> law = Law(system, population, [.. rates.Select(read)], read, options);
            ActiveInputs[] idle = system.Tasks.Thinks ? [new(0, Chance(law.Idle), Quantity.Exactly(0))] : [];
            IEnumerable<ActiveInputs> rows = rates.Select(
                (rate, i) => new ActiveInputs(i + 1, Chance(law.Probabilities[i]), Scaled(system, rate))
            );
            IEnumerable<Expr> links = held.Select(byActive => write(law.Mean(byActive.Select(read))));
            return Result(system, write(law.Throughput), write(law.Tasks), links, [.. idle, .. rows]);

            Quantity Chance(T chance) => Quantity.Polished(write(chance).Simplify());
        }
    }

    private static ServerLaw<T> Law<T>(
        ClosedSystem system,
        Expr population,
        T[] rates,
        Func<Expr, T> read,
        SolveOptions options
    )
        where T : IScalar<T>
    {
        T inputs = read(system.Inputs);
        if (!system.Tasks.Thinks)
        {
            return FlowEquivalent.Balance(Weights(read(population), rates.Length), rates, read(population));
        }

        var center = new DelayCenter<T>(new(1, rates.Length), rates, tasks =>
            (1, Weights(tasks, Math.Min(tasks, rates.Length)))
        );
        var present = new Window(0, system.Tasks.Count(int.MaxValue)!.Value);
        return center.Law(present, read(system.Tasks.RelativeThinkTime), options.Cancellation);

        T[] Weights(T tasks, long rows)
        {
            var weights = new T[rows];
            weights[0] = 1;
            for (int active = 1; active < weights.Length; active++)
            {
                weights[active] = weights[active - 1] * FlowEquivalent.Growth<T>(inputs, tasks, active);
            }

            return weights;
        }
    }

    /// <summary>
    /// From the mean busy outputs, the mean tasks at the inputs, and the chance that each link is held.
    /// </summary>
    private static CircuitAnalysis Result(
        ClosedSystem system,
        Expr busy,
        Expr tasks,
        IEnumerable<Expr> held,
        ActiveInputs[] rows
    ) =>
        new(Scaled(system, busy), rows)
        {
            ResponseTime = Quantity.Polished((tasks / busy).Simplify() / system.ServiceRate),
            Links =
                system.Stages is Number
                    ? system.Classes.Rows(held.Select(chance => Quantity.Polished(chance.Simplify())))
                    : [],
        };

    private static Quantity Scaled(ClosedSystem system, Expr rate) =>
        Quantity.Polished(system.ServiceRate * rate.Simplify());
}
