namespace Multistage.Circuit;

/// <summary>The flow-equivalent server in floats: closed forms, and else a <see cref="FloatBalance"/>.</summary>
internal static class FloatServer
{
    public static CircuitAnalysis Solve(ClosedSystem system, SolveOptions options)
    {
        double serviceRate = ClosedSystem.Float(system.ServiceRate);
        bool evenTraffic = system.HotSpot is null;
        bool isPlainCrossbar = evenTraffic && system.IsCrossbar && !system.Tasks.Thinks;
        CircuitAnalysis analysis = system.Population switch
        {
            null when evenTraffic => Saturated(system, serviceRate),
            { } population when isPlainCrossbar => Crossbar(system, population, options),
            _ => new FloatBalance(system, options).Solve(),
        };
        return analysis with { Notes = [FlowEquivalent.Approximates, .. analysis.Notes] };
    }

    private static CircuitAnalysis Saturated(ClosedSystem system, double serviceRate)
    {
        int stages = (int)ClosedSystem.Float(system.Stages);
        double fanIn = ClosedSystem.Float(system.FanIn);
        double fanOut = ClosedSystem.Float(system.FanOut);
        List<Real> held = [1];
        while (held.Count <= stages)
        {
            Real ofCrossbar = fanIn * FlowEquivalent.Held<Real>(1, fanIn - 1, fanOut);
            held.Add(system.IsCrossbar ? ofCrossbar : FlowEquivalent.SaturatedStage(held[^1], fanIn));
        }

        double busy = Math.Pow(fanOut, stages) * held[^1].Value;
        ActiveInputs always = new(system.Inputs, Quantity.Float(1), Scaled(busy, serviceRate));
        return Result(system, busy, system.Inputs, held.Select(chance => chance.Value), [always]);
    }

    private static CircuitAnalysis Crossbar(ClosedSystem system, Expr population, SolveOptions options)
    {
        Expr busy = FlowEquivalent.CrossbarThroughput(system.FanIn, system.FanOut, population);
        IEnumerable<double> held = ExactServer.CrossbarLinks(system, population, busy).Select(ClosedSystem.Float);
        CircuitAnalysis closed = Result(system, ClosedSystem.Float(busy), population, held, []);
        double inputs = system.FanIn.ToDouble();
        bool listed =
            Math.Max(inputs, system.FanOut.ToDouble()) <= Limits.ModelPorts
            && FloatBalance.Likely((long)inputs, population.ToDouble(), FloatBalance.AlwaysListed).Length
                <= Limits.ActiveInputRows;
        if (!listed)
        {
            return closed with { Notes = ["The table of active inputs is too long to list."] };
        }

        CircuitAnalysis summed = new FloatBalance(system, options).Solve();
        return closed with { ActiveInputs = summed.ActiveInputs, Notes = summed.Notes };
    }

    /// <summary>
    /// From the mean busy outputs, the mean tasks at the inputs, and the chance that each link is held.
    /// </summary>
    public static CircuitAnalysis Result(
        ClosedSystem system,
        double busy,
        Expr tasks,
        IEnumerable<double> held,
        ActiveInputs[] rows
    ) =>
        new(Scaled(busy, ClosedSystem.Float(system.ServiceRate)), rows)
        {
            ResponseTime = Quantity.Float(1).Times(tasks / Rounding.ToFraction(busy) / system.ServiceRate),
            Links = system.Classes.Rows(held.Select(chance => Chance(Math.Min(1, chance)))),
        };

    /// <summary>A subnormal float has lost digits.</summary>
    public static Quantity Chance(Real chance) => Quantity.Float(double.IsNormal(chance.Value) ? chance.Value : 0);

    public static Quantity Scaled(double busy, double serviceRate)
    {
        if (!double.IsNormal(serviceRate))
        {
            throw new FixedLimitException("the service rate is outside the range of floats");
        }

        return Quantity.Float(busy * serviceRate);
    }
}
