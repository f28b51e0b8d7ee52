using Multistage.Chains;

namespace Multistage.Buffered;

/// <summary>One feeder's results.</summary>
/// <param name="Rate">The packets that it sends in a cycle.</param>
/// <param name="Age">The mean cycles that they have taken so far.</param>
/// <param name="Lost">The packets that it turns away in a cycle.</param>
/// <param name="MeanQueue">The mean number of packets in it.</param>
/// <param name="Pmf">The chances of 0, 1, 2, ... packets. Those past its end are 0 or not listed.</param>
internal sealed record SolvedFeeder<T>(T Rate, T Age, T Lost, T MeanQueue, T[] Pmf);

/// <summary>What a number type brings to the model.</summary>
/// <param name="Convert">A load or a weight in this type.</param>
/// <param name="Law">By level and phase, for several phases and so many places.</param>
internal sealed record ModelNumbers<T>(Func<Expr, T> Convert, Func<Phases<T>, int, SolveOptions, T[][]> Law)
    where T : IScalar<T>;

/// <summary>Solves a layout's feeders from the sources on, and sums them up. The work must have been priced.</summary>
internal sealed class ModelSolution<T>
    where T : IScalar<T>
{
    // An unlimited queue is solved with more places until it is full this rarely.
    private const double RarelyFull = 1e-15;

    // Below these, floats would lose the digits of 1 - load, and those of a link's chain.
    private const double LeastSlack = 1e-7;
    private const double LeastRate = 1e-250;

    private readonly ModelNumbers<T> numbers;
    private readonly List<Link<T>> links = [];

    public ModelSolution(ModelLayout layout, ModelNumbers<T> numbers, SolveOptions options)
    {
        Layout = layout;
        this.numbers = numbers;
        List<Feeder> feeders = layout.Plan.Feeders;
        for (int i = 0; i < feeders.Count; i++)
        {
            SolveOptions own = options.Within((double)i / feeders.Count, (i + 1.0) / feeders.Count);
            own.Reach(0);
            Feeders.Add(feeders[i].Stage == 0 ? Source(feeders[i]) : Queue(feeders[i], layout.Sizes[i], own));
        }

        T offered = Sum((feeder, solved) => feeder.Stage == 0 ? feeder.Copies * solved.Rate : 0);
        Delivered = Sum((feeder, solved) => feeder.IntoSinks * solved.Rate);
        Lost = Sum(
            (feeder, solved) => (feeder.Copies * solved.Lost) + (numbers.Convert(feeder.Stranded) * solved.Rate)
        );
        Loss = offered.IsZero ? 0 : Lost / offered;
        T cycles = Sum((feeder, solved) => feeder.IntoSinks == 0 ? 0 : feeder.IntoSinks * solved.Rate * solved.Age);
        TransitTime = Delivered.IsZero ? 0 : cycles / Delivered;
    }

    public ModelLayout Layout { get; }

    /// <summary>In the order of the plan.</summary>
    public List<SolvedFeeder<T>> Feeders { get; } = [];

    /// <summary>Packets in a cycle, over the whole network.</summary>
    public T Delivered { get; }

    /// <summary>The same, as a sum of overflows and of packets whose way has failed.</summary>
    public T Lost { get; }

    public T Loss { get; }

    /// <summary>0 if nothing is delivered.</summary>
    public T TransitTime { get; }

    private T Sum(Func<Feeder, SolvedFeeder<T>, T> term) => Layout.Plan.Feeders.Zip(Feeders, term).Total();

    private SolvedFeeder<T> Source(Feeder source)
    {
        Expr? burst = Layout.Plan.IsIdle ? null : Layout.Plan.Burst;
        links.Add(Link.OfSource(source.Load!, source.Turn, burst, numbers.Convert));
        return new(InRange(numbers.Convert(source.Load! * source.Turn)), Age: 0, Lost: 0, MeanQueue: 0, Pmf: []);
    }

    private SolvedFeeder<T> Queue(Feeder queue, FeederSize size, SolveOptions options)
    {
        T turn = numbers.Convert(queue.Turn);
        T entering = queue.Inputs.Select(input => input.Count * Feeders[input.Feeder].Rate).Total();
        T offered = InRange(entering * turn);
        T age = queue.Inputs is [FeederCount only] ? Feeders[only.Feeder].Age : TotalAge(queue) / entering;
        if (Layout.Plan.IsIdle)
        {
            return new(offered, age + 1, Lost: 0, MeanQueue: 0, Pmf: [1]);
        }

        IEnumerable<(Link<T>, int)> inputs = queue.Inputs.Select(input => (links[input.Feeder], input.Count));
        var phases = new Phases<T>(inputs, turn, numbers.Convert(1 - queue.Turn), options.Cancellation);
        bool isUnlimited = Layout.Buffer is null && size.Places > 1;
        SolvedFeeder<T> solved =
            isUnlimited && size is { Phases: 1, States: 1 }
                ? InClosedForm(phases, offered)
                : ByLevels(phases, queue, size, offered, options);

        // Little's law gives the mean stay of the packets that the queue takes.
        return solved with
        {
            Age = age + (solved.MeanQueue / solved.Rate),
        };
    }

    private T TotalAge(Feeder queue) =>
        queue.Inputs.Select(input => input.Count * Feeders[input.Feeder].Rate * Feeders[input.Feeder].Age).Total();

    /// <summary>An unlimited queue whose arrivals are independent from cycle to cycle.</summary>
    private SolvedFeeder<T> InClosedForm(Phases<T> phases, T offered)
    {
        T slack = 1 - offered;
        if (T.IsRoundedBelow(slack, LeastSlack))
        {
            throw new FixedLimitException("an unlimited queue is too close to saturation for floats");
        }

        T[] above = Array.ConvertAll(phases.AtLeast[0][1..], chance => chance / offered);
        T[] excess = Arrivals.TailSums(above);
        var arrivals = new Arrivals<T>(offered, phases.Exactly[0][0], above, excess, excess.Skip(1).Total());
        OutputQueue<T> queue = OutputQueue.Of(arrivals, slack, places: null, Layout.Listed);
        links.Add(Link.Memoryless(offered, slack));
        return new(offered, Age: 0, Lost: 0, queue.MeanQueue, queue.Pmf);
    }

    private SolvedFeeder<T> ByLevels(Phases<T> phases, Feeder queue, FeederSize size, T offered, SolveOptions options)
    {
        var joint = new JointQueue<T>(phases, Law(phases, size.Places, options));
        bool isUnlimited = Layout.Buffer is null;
        while (isUnlimited && size.Places > 1 && !T.IsRoundedBelow(joint.Pmf[^1], RarelyFull))
        {
            size = size with { Places = 2 * size.Places };
            ModelPrice.RequireFloats(queue, size, options.Budget);
            joint = new JointQueue<T>(phases, Law(phases, size.Places, options));
        }

        T[] longerThan = Arrivals.TailSums(joint.Pmf[1..]);
        T rate = isUnlimited ? offered : longerThan[0];
        (int lengths, int moods) = size.Onward;
        links.Add(lengths > 1 ? joint.Onward(lengths, moods) : Link.Memoryless(rate, joint.Pmf[0]));
        return new(rate, Age: 0, isUnlimited ? 0 : joint.Lost(), Rows.Sum(longerThan), joint.Pmf);
    }

    private T[][] Law(Phases<T> phases, int places, SolveOptions options)
    {
        bool neverShortens = Array.TrueForAll(phases.Exactly, chances => LevelWeights.IsNegligible(chances[0]));
        if (neverShortens && places > 1)
        {
            // It fills up and stays full.
            T[] zeros = Rows.Zeros<T>(phases.Count);
            return [.. Enumerable.Repeat(zeros, places - 1), Law(phases, 1, options)[0]];
        }

        return phases.Count == 1
            ? OfOnePhase(phases, places, options.Cancellation)
            : numbers.Law(phases, places, options);
    }

    /// <summary>
    /// The law of a queue whose arrivals have one phase. What rises past a level must fall back: w_l P(C = 0) is the
    /// sum over i &lt; l of w_i P(C &gt; l - i).
    /// </summary>
    private static T[][] OfOnePhase(Phases<T> phases, int places, CancellationToken cancellation)
    {
        var weights = new LevelWeights<T>([1]);
        for (int level = 1; level < places; level++)
        {
            cancellation.ThrowIfCancellationRequested();
            T rising = 0;
            for (int from = Math.Max(0, level + 1 - phases.MostArrivals); from < level; from++)
            {
                rising += weights[from][0] * phases.AtLeast[0][level + 1 - from];
            }

            weights.Add([rising / phases.Exactly[0][0]]);
        }

        return weights.Law();
    }

    private static T InRange(T rate)
    {
        if (T.IsRoundedBelow(rate, LeastRate))
        {
            throw new FixedLimitException("a link's load below 1e-250 is outside the range of the model in floats");
        }

        return rate;
    }
}
