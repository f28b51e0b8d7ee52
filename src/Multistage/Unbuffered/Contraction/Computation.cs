using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>A table to compute: a gate's own, or the join of two earlier steps.</summary>
internal sealed record Step(Gate? Gate, int Left, int Right, Join? Join)
{
    public double Size => Gate?.Size ?? Join!.Size;
}

/// <summary>
/// A straight-line program over tables, priced as it is written and free of any number type. A step that is asked for
/// twice is kept once, which is how identical sub-networks come to be solved once.
/// </summary>
internal sealed class Computation(Network network, SolveOptions options, string work)
{
    /// <summary>The number of the probability 1.</summary>
    public const int Certain = 0;

    // In multiply-adds: starting a step, and one entry of a gate's table.
    private const double StepCost = 200,
        GateEntryCost = 30;

    private const int PlansKept = 2000;

    // Sweeps and fall-backs ask for the same shapes again.
    private static readonly ConditionalWeakTable<
        Network,
        ConcurrentDictionary<int[], (double Budget, Plan Plan)>
    > Plans = [];

    private readonly ConcurrentDictionary<int[], (double Budget, Plan Plan)> plans = Plans.GetValue(network, _ =>
        new(SequenceComparer.Instance)
    );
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

    public int Number(Expr probability)
    {
        if (!probabilityNumbers.TryGetValue(probability, out int number))
        {
            probabilityNumbers[probability] = number = probabilities.Count;
            probabilities.Add(probability);
        }

        return number;
    }

    public int StepFor(Gate gate) => Add(new Step(gate, -1, -1, null), gate.Size * GateEntryCost);

    public int StepFor(int left, int right, Join join) => Add(new Step(null, left, right, join), join.Operations);

    public Plan PlanFor(int[] shape, Func<(Boundary Boundary, Axis[][] Items)> describe)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        if (
            !plans.TryGetValue(shape, out (double Budget, Plan Plan) known)
            || known.Budget != options.Budget.Operations
        )
        {
            (Boundary boundary, Axis[][] items) = describe();
            if (plans.Count >= PlansKept)
            {
                plans.Clear();
            }

            plans[shape] = known = (
                options.Budget.Operations,
                new Plan(boundary, items, options.Budget, options.Cancellation)
            );
        }

        // Only a plan that may never run is judged whole; otherwise its steps count as they turn out to be new.
        if (known.Plan.Operations > options.Budget.Operations)
        {
            Require(Operations + known.Plan.Operations);
        }

        return known.Plan;
    }

    /// <summary>By step: the last step that reads it. Those in <paramref name="kept"/> are never done with.</summary>
    public int[] LastUses(IEnumerable<int> kept)
    {
        int[] last = [.. Enumerable.Range(0, Steps.Count)];
        for (int i = 0; i < Steps.Count; i++)
        {
            if (Steps[i].Join is not null)
            {
                last[Steps[i].Left] = last[Steps[i].Right] = i;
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
        double held = 0,
            peak = 0;
        for (int i = 0; i < Steps.Count; i++)
        {
            (_, int left, int right, Join? join) = Steps[i];
            peak = Math.Max(peak, held += Steps[i].Size);
            held -= join is not null && lastUses[left] == i ? Steps[left].Size : 0;
            held -= join is not null && lastUses[right] == i && right != left ? Steps[right].Size : 0;
        }

        return peak;
    }

    /// <summary>Runs the steps on one value for each table, such as a bound on its denominator.</summary>
    public TValue[] Fold<TValue>(Func<int, TValue> ofGate, Func<TValue, TValue, TValue> ofJoin)
    {
        var values = new TValue[Steps.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Steps[i].Join is null ? ofGate(i) : ofJoin(values[Steps[i].Left], values[Steps[i].Right]);
        }

        return values;
    }

    private int Add(Step step, double operations)
    {
        if (!stepNumbers.TryGetValue(step, out int number))
        {
            Require(Operations += operations + StepCost);
            stepNumbers[step] = number = Steps.Count;
            Steps.Add(step);
        }

        return number;
    }

    private void Require(double operations) => options.Budget.Require(work, operations, qualifier: "at least");
}
