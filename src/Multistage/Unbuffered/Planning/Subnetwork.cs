namespace Multistage.Unbuffered;

/// <summary>
/// A part of a network as tables over counts. Every count is the capped sum of what some tables add to it, and is read
/// by at most one gate; those that no gate reads are the outputs. Tables must be added in the direction that messages
/// flow.
/// </summary>
internal sealed class Subnetwork(Computation computation)
{
    /// <summary>In place of a count's number.</summary>
    public const int NoCount = -1;

    // By count: its cap, and the most that the tables so far can add to it.
    private readonly List<int> caps = [];
    private readonly List<int> supplies = [];

    // By table: its step in the computation, and its axes.
    private readonly List<int> steps = [];
    private readonly List<Axis[]> items = [];

    /// <summary>A new count, whose values from <paramref name="cap"/> up are alike.</summary>
    public int NewCount(int cap)
    {
        caps.Add(cap);
        supplies.Add(0);
        return caps.Count - 1;
    }

    /// <summary>
    /// A new count that nothing here supplies. The result has an axis for it, and is conditional on it.
    /// </summary>
    public int NewGivenCount(int most) => Supply(NewCount(most), most).Count;

    /// <summary>Adds a part that is already solved, whose outputs go to <paramref name="counts"/>.</summary>
    public void AddSolved(Solved part, int[] counts) =>
        Add(part.Step, Array.ConvertAll(part.Axes, axis => Supply(counts[axis.Output], axis.Length - 1)));

    public void AddSource(Target target) =>
        AddGate(new Law.Emit(), NoCount, target, toFirst: 1, Target.Nowhere, toSecond: 0);

    public void AddTurn(int input, int chance, Target first, Target second) =>
        AddGate(new Law.Turn(chance), input, first, Most(input), second, Most(input));

    public void AddDeal(int input, int firstChannels, int channels, Target first, Target second)
    {
        var deal = new Law.Deal(firstChannels, channels);
        int toFirst = Math.Min(Most(input), deal.FirstChannels);
        int toSecond = Math.Min(Most(input), deal.SecondChannels);
        AddGate(deal, input, first, toFirst, second, toSecond);
    }

    public void AddCopy(int input, Target first, Target second) =>
        AddGate(new Law.Copy(), input, first, Most(input), second, Most(input));

    /// <summary>Plans the contraction and queues its steps. The outputs are the first counts that were made.</summary>
    public Solved Solve()
    {
        Plan plan = computation.PlanFor(Shape(), () => (new Boundary(Mosts()), [.. items]));
        for (int i = 0; i < plan.Order.Length; i++)
        {
            (int left, int right) = plan.Order[i];
            steps.Add(computation.StepFor(steps[left], steps[right], plan.Joins[i]));
        }

        OutputAxis[] outputs = Array.ConvertAll(plan.Axes, axis => new OutputAxis(axis.Count, Most(axis.Count) + 1));
        return new Solved(steps[^1], outputs);
    }

    /// <summary>All that a plan depends on, as a key.</summary>
    private int[] Shape()
    {
        List<int> shape = [caps.Count, .. Mosts()];
        foreach (Axis[] axes in items)
        {
            shape.Add(axes.Length);
            foreach (Axis axis in axes)
            {
                shape.Add(axis.Count);
                shape.Add(axis.Balance);
            }
        }

        return [.. shape];
    }

    private int[] Mosts()
    {
        int[] mosts = new int[caps.Count];
        for (int count = 0; count < mosts.Length; count++)
        {
            mosts[count] = Most(count);
        }

        return mosts;
    }

    /// <summary>The greatest value that a count can have.</summary>
    private int Most(int count) => count == NoCount ? 0 : Math.Min(caps[count], supplies[count]);

    /// <summary>
    /// Adds a gate that sends at most <paramref name="toFirst"/> and <paramref name="toSecond"/> messages to its
    /// targets.
    /// </summary>
    private void AddGate(Law law, int input, Target first, int toFirst, Target second, int toSecond)
    {
        Axis firstAxis = Supply(first.Count, toFirst);
        Axis secondAxis = Supply(second.Count, toSecond);
        var inputAxis = new Axis(input, Most(input) == 0 ? 0 : -supplies[input]);
        var firstOutlet = new Outlet(first.Survival, Most: firstAxis.Balance);
        var secondOutlet = new Outlet(second.Survival, Most: secondAxis.Balance);
        var gate = new Gate(law, Most(input), firstOutlet, secondOutlet);
        Add(computation.StepFor(gate), [inputAxis, firstAxis, secondAxis]);
    }

    /// <summary>Notes that a table adds up to this much to a count, and gives the table's axis for it.</summary>
    private Axis Supply(int count, int most)
    {
        if (count == NoCount)
        {
            return new Axis(NoCount, 0);
        }

        most = Math.Min(most, caps[count]);
        supplies[count] += most;
        return new Axis(count, most);
    }

    private void Add(int step, Axis[] axes)
    {
        steps.Add(step);
        items.Add(Array.FindAll(axes, axis => axis.IsOpen));
    }
}

/// <summary>Where a gate sends messages: a count, which each reaches with the numbered probability.</summary>
internal readonly record struct Target(int Count, int Survival = Computation.Certain)
{
    public static Target Nowhere => new(Subnetwork.NoCount);
}
