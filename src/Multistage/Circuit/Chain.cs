using Multistage.Chains;

namespace Multistage.Circuit;

/// <summary>
/// The system itself, exactly: the Markov chain of the <see cref="Protocol"/>, lumped by its <see cref="Symmetry"/>.
/// Each transmitting task finishes at rate 1, so the throughput is the mean number of such tasks.
/// </summary>
internal sealed class Chain
{
    // In operations, for each input handled while listing states. It is set high, so that a hopeless chain is given up
    // early.
    private const double InputCost = 8_000;

    private readonly ClosedSystem system;
    private readonly SolveOptions options;
    private readonly Shape shape;
    private readonly Protocol protocol;
    private readonly StateSpace<InputState[], Fraction> space;

    // For each stage, the chance of each output of a switch on the way to the hot spot. Empty for even traffic.
    private readonly Fraction[][] hotPathTurns;

    public Chain(ClosedSystem system, SolveOptions options)
    {
        if (!system.IsNumeric)
        {
            throw new InputException("method", "chain needs numbers for the sizes and the population");
        }

        this.system = system;
        this.options = options;
        shape = system.Shape(Limits.ChainPorts, "the Markov chain");
        protocol = new Protocol(shape, saturated: system.Population is null, system.Order);
        space = new(options);
        hotPathTurns = Array.ConvertAll(system.HotTurns(shape), TurnChances);
    }

    public CircuitAnalysis Solve()
    {
        var symmetry = new Symmetry(shape, hotSpot: system.HotSpot is not null, Charge);
        MarkovChain<Fraction> chain = space.Explore(Start(), Step, symmetry.Canonical);
        Census[] censuses = [.. space.States.Select(Count)];
        int[] activeCounts = [.. censuses.Select(census => census.Active).Distinct().Order()];

        // All means come from one solution of the chain.
        List<Func<int, Fraction>> rewards = [];
        int throughput = Reward(census => census.Transmitting);
        int accompanied = Reward(census => census.Accompanied);
        int[] chances = Array.ConvertAll(activeCounts, n => Reward(census => census.Active == n ? 1 : 0));
        int[] flows = Array.ConvertAll(activeCounts, n => Reward(census => census.TransmittingIfActive(n)));
        Fraction[] means = chain.Means([.. rewards], options);

        List<ActiveInputs> rows = [];
        for (int row = 0; row < activeCounts.Length; row++)
        {
            Fraction chance = means[chances[row]];
            if (!chance.IsZero)
            {
                Fraction rate = means[flows[row]] / chance;
                rows.Add(new ActiveInputs(activeCounts[row], Quantity.Of(chance), Scaled(rate)));
            }
        }

        string size = $"{Limits.Describe(chain.Count)} {(chain.Count == 1 ? "state" : "states")}";
        Fraction accompaniedPart = means[accompanied] / means[throughput];
        return new CircuitAnalysis(Scaled(means[throughput]), rows)
        {
            ArrivalSeesOtherInputActive = system.IsCrossbar ? null : Quantity.Of(accompaniedPart),
            Notes = [$"Exact for the system itself, from a chain of {size}."],
        };

        // Gives the place of its mean.
        int Reward(Func<Census, int> value)
        {
            rewards.Add(state => value(censuses[state]));
            return rewards.Count - 1;
        }
    }

    /// <summary>One task at every input of a saturated system, and else all tasks at the first input.</summary>
    private InputState[] Start()
    {
        long tasks = 1;
        long busyInputs = shape.Inputs;
        if (system.Population is not null)
        {
            tasks = Guard.Whole(Scalars.Convert<Fraction>(system.Population), 1, int.MaxValue, "population");
            busyInputs = 1;
        }

        // Two queues alone can share the tasks in half as many ways as there are tasks.
        long leastStates = shape.Inputs == 1 ? 1 : tasks / 2;
        Limits.Require(leastStates, Limits.ChainStates, "states in the Markov chain, at the least");

        ListedChance firstChoices = Listed(new Choices<Fraction>());
        for (int input = 0; input < busyInputs; input++)
        {
            protocol.Fill(input, tasks);
            protocol.Start(input, ref firstChoices);
        }

        return Read();
    }

    private InputState[] Step(InputState[] state, Choices<Fraction> choices)
    {
        protocol.Restore(state);
        int finishing = choices.Race(protocol.Transmitting);
        ListedChance chance = Listed(choices);
        protocol.Complete(finishing, ref chance);
        return Read();
    }

    private InputState[] Read()
    {
        Charge(shape.Inputs);
        return protocol.Read();
    }

    private Census Count(InputState[] state)
    {
        protocol.Restore(state);
        return new Census(protocol.Active, protocol.Transmitting, system.IsCrossbar ? 0 : Accompanied(state));
    }

    /// <summary>
    /// How many transmitting tasks share their last switch with another task. A switch goes from one task to more as
    /// often as it goes back, so the share of completions that leave company behind is the share of arrivals that find
    /// it (Section 5.5.2).
    /// </summary>
    private int Accompanied(InputState[] state)
    {
        InputState[] atLastStage = Array.FindAll(state, input => input.Pins.Length == shape.Stages);
        return Enumerable.Range(0, protocol.Transmitting).Count(which => HasCompany(state[protocol.Sender(which)]));

        bool HasCompany(InputState sender) => atLastStage.Count(input => LastSwitch(input) == LastSwitch(sender)) > 1;

        // The pin of one stage is the switch of the next.
        static int LastSwitch(InputState input) => input.Pins[^2];
    }

    private Fraction[] TurnChances(Fraction hotTurn)
    {
        var chances = new Fraction[shape.FanOut];
        Array.Fill(chances, (1 - hotTurn) / (shape.FanOut - 1));
        chances[0] = hotTurn;
        return chances;
    }

    private ListedChance Listed(Choices<Fraction> choices) => new(choices, (int)shape.FanOut, hotPathTurns);

    private void Charge(double inputs) => space.Charge(inputs * InputCost);

    private Quantity Scaled(Fraction rate) => Quantity.Exactly(system.ServiceRate * rate);

    /// <summary>What the results need to know of a state.</summary>
    private sealed record Census(int Active, int Transmitting, int Accompanied)
    {
        public int TransmittingIfActive(int active) => Active == active ? Transmitting : 0;
    }

    private readonly struct ListedChance(Choices<Fraction> choices, int fanOut, Fraction[][] hotPathTurns) : IChance
    {
        public int Among(int count) => choices.Among(count);

        public int Turn(int stage, bool onHotPath) =>
            onHotPath && hotPathTurns.Length > 0 ? choices.By(hotPathTurns[stage]) : choices.Among(fanOut);
    }
}
