using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>
/// A straight-line program over tables, priced as it is written and free of any number type. A step that is asked for
/// twice is kept once, which is how identical sub-networks come to be solved once.
/// </summary>
internal sealed class Computation(Network network, SolveOptions options, string work)
{
    /// <summary>The number of the probability 1.</summary>
    public const int Certain = 0;

    // In multiply-adds: starting a step, and one entry of a gate's table.
    private const double StepCost = 200;
    private const double GateEntryCost = 30;

    private readonly PlanCache plans = PlanCache.Of(network);
    private readonly List<Expr> probabilities = [1];
    private readonly Dictionary<Expr, int> probabilityNumbers = new() { [1] = Certain };
    private readonly Dictionary<Step, int> stepNumbers = [];

    public List<Step> Steps { get; } = [];

    /// <summary>For one pass over the steps.</summary>
    public double Operations { get; private set; }

    /// <summary>The steps whose tables are what a stage hands on, and whether that stage is the last.</summary>
    public Dictionary<int, bool> StageEnds { get; } = [];

    public IReadOnlyList<Expr> Probabilities => probabilities;

    public Expr Probability(int number) => probabilities[number];

    /// <summary>Gates name their probabilities by number, which makes them cheap to compare.</summary>
    public int Number(Expr probability)
    {
        if (!probabilityNumbers.TryGetValue(probability, out int number))
        {
            number = probabilities.Count;
            probabilityNumbers[probability] = number;
            probabilities.Add(probability);
        }

        return number;
    }

    /// <summary>The gate of a step that is no join.</summary>
    public Gate GateOf(int step) => ((GateStep)Steps[step]).Gate;

    public int StepFor(Gate gate) => Add(new GateStep(gate), gate.Size * GateEntryCost);

    public int StepFor(int left, int right, Join join) => Add(new JoinStep(left, right, join), join.Operations);

    /// <summary>The plan for a shape, which is described only if it is new.</summary>
    public Plan PlanFor(int[] shape, Func<(Boundary Boundary, Axis[][] Items)> describe)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        Plan? plan = plans.Find(shape, options.Budget);
        if (plan is null)
        {
            (Boundary boundary, Axis[][] items) = describe();
            plan = new Plan(boundary, items, options.Budget, options.Cancellation);
            plans.Add(shape, options.Budget, plan);
        }

        // Only a plan that may never run is judged whole; otherwise its steps count as they turn out to be new.
        if (plan.Operations > options.Budget.Operations)
        {
            Require(Operations + plan.Operations);
        }

        return plan;
    }

    /// <summary>By step: the last step that reads it. Those in <paramref name="kept"/> are never done with.</summary>
    public int[] LastUses(IEnumerable<int> kept)
    {
        int[] last = [.. Enumerable.Range(0, Steps.Count)];
        for (int i = 0; i < Steps.Count; i++)
        {
            if (Steps[i] is JoinStep join)
            {
                last[join.Left] = i;
                last[join.Right] = i;
            }
        }

        foreach (int step in kept)
        {
            last[step] = int.MaxValue;
        }

        return last;
    }

    /// <summary>The most entries that are held at once.</summary>
    public double PeakEntries(int[] lastUses)
    {
        double held = 0;
        double peak = 0;
        for (int i = 0; i < Steps.Count; i++)
        {
            held += Steps[i].Size;
            peak = Math.Max(peak, held);
            if (Steps[i] is not JoinStep join)
            {
                continue;
            }

            if (lastUses[join.Left] == i)
            {
                held -= Steps[join.Left].Size;
            }

            if (lastUses[join.Right] == i && join.Right != join.Left)
            {
                held -= Steps[join.Right].Size;
            }
        }

        return peak;
    }

    /// <summary>Runs the steps on one value for each table, such as a bound on its denominator.</summary>
    public TValue[] Fold<TValue>(Func<int, TValue> ofGate, Func<TValue, TValue, TValue> ofJoin)
    {
        var values = new TValue[Steps.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Steps[i] is JoinStep join ? ofJoin(values[join.Left], values[join.Right]) : ofGate(i);
        }

        return values;
    }

    private int Add(Step step, double operations)
    {
        if (!stepNumbers.TryGetValue(step, out int number))
        {
            Operations += operations + StepCost;
            Require(Operations);
            number = Steps.Count;
            stepNumbers[step] = number;
            Steps.Add(step);
        }

        return number;
    }

    private void Require(double operations) => options.Budget.Require(work, operations, qualifier: "at least");
}
