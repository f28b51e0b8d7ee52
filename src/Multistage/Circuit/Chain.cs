using Multistage.Chains;

namespace Multistage.Circuit;

/// <summary>
/// The system itself, exactly: the Markov chain of the <see cref="Protocol"/>, in mean transmission times. That of a
/// <see cref="DeltaLayout"/> is lumped by its <see cref="Symmetry"/>. A state that lasts no time is left at rate 1, and
/// its time is not counted, which changes nothing in the proportions of the others.
/// </summary>
internal sealed class Chain
{
    public const string Purpose = "the Markov chain";

    // In operations, for each input handled while listing states. It is set high, so that a hopeless chain is given up
    // early.
    private const double InputCost = 8_000;

    // The same for each link, which matters only in wide bundles.
    private const double LinkCost = 20;

    private readonly Layout layout;
    private readonly CircuitTasks tasks;
    private readonly long? population;
    private readonly Fraction retryRate;
    private readonly Fraction returnRate;
    private readonly Wiring wiring;
    private readonly Protocol protocol;
    private readonly StateSpace<InputState[], Fraction> space;
    private ListedChance chance;

    private Chain(Layout layout, CircuitTasks tasks, SolveOptions options)
    {
        this.layout = layout;
        this.tasks = tasks;
        population = tasks.Count(int.MaxValue);
        retryRate = Scalars.Convert<Fraction>(tasks.RelativeRetryRate);
        returnRate = tasks.Thinks ? 1 / Scalars.Convert<Fraction>(tasks.RelativeThinkTime) : 0;
        wiring = layout.Build();
        protocol = new Protocol(layout, wiring, tasks);
        chance = new ListedChance(wiring, layout.Destinations());
        space = new(options);
    }

    private enum Event
    {
        Completion,
        Retry,
        Return,
    }

    public static CircuitAnalysis Solve(ClosedSystem system, SolveOptions options)
    {
        if (!system.IsNumeric)
        {
            throw new InputException(
                "method",
                "chain needs numbers for the sizes and the population, and for any hot spot, retry rate or think time"
            );
        }

        return Solve(system.Layout(Limits.ChainPorts, Purpose), system.Tasks, options);
    }

    /// <summary>The layout has at most <see cref="Limits.ChainPorts"/> inputs, and as many sinks.</summary>
    public static CircuitAnalysis Solve(Layout layout, CircuitTasks tasks, SolveOptions options)
    {
        var chain = new Chain(layout, tasks, options);
        MarkovChain<Fraction> rates = chain.Explore();
        return new ChainReport(layout, chain.wiring, tasks, chain.space.States).Solve(rates, options);
    }

    private MarkovChain<Fraction> Explore()
    {
        InputState[] unstarted = Unstarted();
        if (layout is not DeltaLayout delta)
        {
            // Every way to start is followed, since the long run can depend on it.
            return space.Explore(unstarted, Step, state => new(Key(state), state));
        }

        var symmetry = new Symmetry(delta.Shape, delta.HasHotSpot, Charge);
        InputState[] started = Step(unstarted, new Choices<Fraction>());
        return space.Explore(started, Step, state => new(symmetry.Key(PinState.Of(state, delta.Shape)), state));
    }

    private static int[] Key(InputState[] state) =>
        [
            .. state.SelectMany(input =>
                input.Path.Concat([
                    -1,
                    input.Queue,
                    (int)input.Activity,
                    input.Line,
                    input.Ahead,
                    (int)input.Aim,
                    (int)(input.Aim >> 32),
                ])
            ),
        ];

    /// <summary>One task at every input of a saturated system, and else all tasks at the first input.</summary>
    private InputState[] Unstarted()
    {
        // Two queues alone can share the tasks in half as many ways as there are tasks.
        long leastStates = layout.Inputs == 1 && !tasks.Thinks ? 1 : (population ?? 1) / 2;
        Limits.Require(leastStates, Limits.ChainStates, "states in the Markov chain, at the least");

        var others = new InputState(population is null ? 1 : 0, Activity.None, []);
        return [others with { Queue = (int)(population ?? 1) }, .. Enumerable.Repeat(others, layout.Inputs - 1)];
    }

    private InputState[] Step(InputState[] state, Choices<Fraction> choices)
    {
        protocol.Restore(state, population);
        chance.Choices = choices;
        for (int input = 0; input < state.Length; input++)
        {
            chance.Aims[input] = state[input].Aim;
        }

        if (Array.Exists(state, input => input.IsUnstarted))
        {
            protocol.StartAll(ref chance);
        }
        else if (protocol.HasStranded)
        {
            protocol.Lose(ref chance);
        }
        else
        {
            Race(choices);
        }

        space.Charge(Math.Max(layout.Inputs * InputCost, layout.Links * LinkCost));
        return [.. protocol.Read().Select(WithAim)];
    }

    private void Race(Choices<Fraction> choices)
    {
        Fraction[] rates = [protocol.Transmitting, protocol.Resting * retryRate, protocol.Thinking * returnRate];
        switch ((Event)choices.By(rates))
        {
            case Event.Completion:
                protocol.Complete(choices.Among(protocol.Transmitting), ref chance);
                break;
            case Event.Retry:
                protocol.Retry(choices.Among(protocol.Resting), ref chance);
                break;
            default:
                protocol.Return(ref chance);
                break;
        }
    }

    private InputState WithAim(InputState state, int input) =>
        state.Activity is Activity.None or Activity.Stranded ? state : state with { Aim = chance.Aims[input] };

    private void Charge(double inputs) => space.Charge(inputs * InputCost);
}
