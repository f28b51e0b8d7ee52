using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>The models in closed form, where a load, a weight or the length of bursts is a symbol.</summary>
internal static class SymbolicModel
{
    // Of an unlimited queue's probabilities, whose formulas grow quickly.
    private const int Listed = 4;

    private static readonly ModelNumbers<RationalFunction> Symbols = new(RationalFunction.Of, ExactLevels.InSymbols);

    /// <exception cref="LimitException">It does not fit the budget.</exception>
    public static BufferedAnalysis Analyze(ClockedSystem system, QueuePlan plan, SolveOptions options)
    {
        BufferedSwitches switches = system.Switches;
        if (switches.Variant == BufferedVariant.Published && AsDelta(system, plan) is { } delta)
        {
            return Nested(system, delta, options);
        }

        ModelLayout layout = QueueModels.ExactLayout(plan, switches.Buffer, switches.Variant, Listed);
        Expr[] parameters = [.. system.Scenario.Loads, .. system.Scenario.Weights, switches.Burst ?? 1];
        int symbols = parameters.Distinct().SelectMany(value => value.Symbols).Distinct().Count();
        ModelPrice.RequireSymbols(layout, Math.Max(1, symbols), options.Budget);
        BufferedAnalysis analysis = Effort.Within(Limits.AlgebraSteps, () =>
            QueueModels.Report(system, new ModelSolution<RationalFunction>(layout, Symbols, options), Polished)
        );
        return analysis.HoldingFor(Conditions(layout));

        Quantity Polished(RationalFunction value)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            return Quantity.Polished(value.ToExpr().Simplify());
        }
    }

    /// <summary>The paper's network, if every stage is of equal square switches under one even load.</summary>
    private static BufferedNetwork? AsDelta(ClockedSystem system, QueuePlan plan)
    {
        Network network = system.Network;
        int ports = network.SinkCount;
        if (plan.IsIdle || plan.Feeders.Count != network.Stages + 1 || plan.Feeders[^1].IntoSinks != ports)
        {
            return null;
        }

        int radix = plan.Feeders[^1].InputCount;
        bool isDelta =
            radix > 1 && system.Queues.Length == ports * plan.Feeders.Count && plan.Feeders.TrueForAll(IsEven);
        var delta = new BufferedNetwork
        {
            Radix = radix,
            Stages = network.Stages,
            Buffer = system.Switches.Buffer,
            Load = system.Scenario.Loads[0],
        };
        return isDelta ? delta : null;

        bool IsEven(Feeder feeder) =>
            feeder.Copies == ports
            && feeder.Stranded.IsZero
            && feeder.InputCount == (feeder.Stage == 0 ? 0 : radix)
            && feeder.Turn.AsFraction * Math.Max(1, feeder.InputCount) == 1;
    }

    /// <summary>Each stage is one formula at the load of the stage before, so any number of them stays short.</summary>
    private static BufferedAnalysis Nested(ClockedSystem system, BufferedNetwork delta, SolveOptions options)
    {
        BufferedAnalysis analysis = ClosedForms.Analyze(delta, options);
        return analysis with
        {
            Outputs = system.Network.SinkCount,
            Queues = Array.ConvertAll(system.Queues[system.FirstListed..], Queue),
        };

        QueueUse Queue(QueueSite site)
        {
            BufferedStage stage = analysis.Stages[site.Stage - 1];
            return new(site.Name(system.Network), site.Stage, stage.Utilization, stage.Lost, stage.MeanQueue);
        }
    }

    /// <summary>Bursts must be long enough for their loads, and unlimited queues must be stable.</summary>
    private static IEnumerable<Condition> Conditions(ModelLayout layout)
    {
        List<Expr> rates = [];
        foreach (Feeder feeder in layout.Plan.Feeders.Where(_ => !layout.Plan.IsIdle))
        {
            Expr entering = feeder.Load ?? Sum.Of(feeder.Inputs.Select(input => input.Count * rates[input.Feeder]));
            rates.Add(entering * feeder.Turn);
            if (layout.Buffer is null && feeder.InputCount > 1)
            {
                yield return Condition.Of(rates[^1].Simplify(), Demand.Below, 1);
            }

            if (feeder.Load is { } load && layout.Plan.Burst is { } burst)
            {
                yield return Condition.Of(burst, Demand.AtLeast, 1);
                yield return Condition.Of(load, Demand.AtMost, burst / (burst + 1));
            }
        }
    }
}
