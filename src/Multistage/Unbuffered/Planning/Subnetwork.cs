namespace Multistage.Unbuffered;

/// <summary>
/// A part of a network as tables over counts. Every count is the capped sum of what some tables add to it, and is read
/// by at most one gate; those that no gate reads are the outputs. Tables must be added in the direction that messages
/// flow.
/// </summary>
internal sealed class Subnetwork(Computation computation)
{
    private readonly List<int> caps = [],
        totals = [],
        steps = [];
    private readonly List<Axis[]> items = [];

    /// <summary>A new count, whose values from <paramref name="cap"/> up are alike.</summary>
    public int NewCount(int cap)
    {
        caps.Add(cap);
        totals.Add(0);
        return caps.Count - 1;
    }

    /// <summary>
    /// A new count that nothing here supplies. The result has an axis for it, and is conditional on it.
    /// </summary>
    public int NewGivenCount(int most) => Supply(NewCount(most), most).Count;

    /// <summary>Adds a part that is already solved, whose outputs go to <paramref name="counts"/>.</summary>
    public void AddSolved(Solved part, int[] counts) =>
        Add(part.Step, Array.ConvertAll(part.Axes, axis => Supply(counts[axis.Output], axis.Length - 1)));

    public void AddSource(Target target) => AddGate(Law.Emit, -1, target, 1, Target.Nowhere, 0);

    public void AddSplit(int input, int probability, Target first, Target second) =>
        AddGate(Law.Split, input, first, Most(input), second, Most(input), probability);

    public void AddDeal(int input, int firstChannels, int channels, Target first, Target second) =>
        AddGate(
            Law.Deal,
            input,
            first,
            Math.Min(Most(input), firstChannels),
            second,
            Math.Min(Most(input), channels - firstChannels),
            firstChannels: firstChannels,
            channels: channels
        );

    public void AddCopy(int input, Target first, Target second) =>
        AddGate(Law.Copy, input, first, Most(input), second, Most(input));

    /// <summary>Plans the contraction and queues its steps. The outputs are the first counts that were made.</summary>
    public Solved Solve()
    {
        List<int> shape = [caps.Count];
        for (int count = 0; count < caps.Count; count++)
        {
            shape.Add(Most(count));
        }

        foreach (Axis[] axes in items)
        {
            shape.Add(axes.Length);
            foreach (Axis axis in axes)
            {
                shape.Add(axis.Count);
                shape.Add(axis.Balance);
            }
        }

        int[] key = [.. shape];
        Plan plan = computation.PlanFor(key, () => (new Boundary(key[1..(caps.Count + 1)]), [.. items]));
        for (int i = 0; i < plan.Order.Length; i++)
        {
            steps.Add(computation.StepFor(steps[plan.Order[i].Left], steps[plan.Order[i].Right], plan.Joins[i]));
        }

        return new Solved(
            steps[^1],
            Array.ConvertAll(plan.Axes, axis => new OutputAxis(axis.Count, Most(axis.Count) + 1))
        );
    }

    private int Most(int count) => count < 0 ? 0 : Math.Min(caps[count], totals[count]);

    private void AddGate(
        Law law,
        int input,
        Target first,
        int toFirst,
        Target second,
        int toSecond,
        int probability = 0,
        int firstChannels = 0,
        int channels = 0
    )
    {
        Axis a = Supply(first.Count, toFirst),
            b = Supply(second.Count, toSecond);
        var gate = new Gate(
            law,
            Most(input),
            probability,
            firstChannels,
            channels,
            new(first.Survival, a.Balance),
            new(second.Survival, b.Balance)
        );
        Add(computation.StepFor(gate), [new(input, Most(input) == 0 ? 0 : -totals[input]), a, b]);
    }

    private Axis Supply(int count, int most)
    {
        if (count < 0)
        {
            return default;
        }

        most = Math.Min(most, caps[count]);
        totals[count] += most;
        return new Axis(count, most);
    }

    private void Add(int step, Axis[] axes)
    {
        steps.Add(step);
        items.Add(Array.FindAll(axes, axis => axis.Balance != 0));
    }
}

/// <summary>Where a gate sends messages: a count, which each reaches with the numbered probability.</summary>
internal readonly record struct Target(int Count, int Survival = Computation.Certain)
{
    public static Target Nowhere => new(-1);
}

/// <summary>One axis of a solved part: which of its outputs it is, and how many values that has.</summary>
internal sealed record OutputAxis(int Output, int Length);

/// <summary>
/// The joint PMF of some counts, as a step of a <see cref="Computation"/>. An output that is always 0 has no axis.
/// </summary>
internal sealed record Solved(int Step, OutputAxis[] Axes)
{
    /// <summary>The nodes whose arrivals the PMF is conditional on, and the outputs that stand for them.</summary>
    public (int Node, int Count)[] Given { get; init; } = [];

    /// <summary>The probability of the given value of each output, from the step's <paramref name="table"/>.</summary>
    public T At<T>(T[] table, params int[] values)
        where T : IScalar<T>
    {
        int index = 0,
            unplaced = values.Sum();
        foreach ((int output, int length) in Axes)
        {
            index = (index * length) + values[output];
            unplaced -= values[output] < length ? values[output] : 0;
        }

        return unplaced == 0 ? table[index] : 0;
    }
}
