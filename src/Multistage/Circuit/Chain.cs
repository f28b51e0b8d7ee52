namespace Multistage.Circuit;

/// <summary>
/// The Markov chain of the protocol, in fractions, with equivalent states taken as one. Its size is priced as it grows.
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
    private readonly Symmetry symmetry;
    private readonly List<InputState[]> states = [];
    private readonly Dictionary<int[], int> numbers = new(SequenceComparer.Instance);
    private Branches branches;
    private double listing;

    public Chain(ClosedSystem system, SolveOptions options)
    {
        if (!system.IsNumeric)
        {
            throw new InputException("method", "chain needs numbers for the sizes and the population");
        }

        (this.system, this.options, shape) = (system, options, system.Shape(Limits.ChainPorts, "the Markov chain"));
        protocol = new Protocol(shape, system.Population is null, system.Order);
        symmetry = new Symmetry(shape, system.HotSpot is not null, Charge);
        branches = new Branches((int)shape.FanOut, system.HotTurns(shape));
    }

    public CircuitAnalysis Solve()
    {
        Begin();
        List<Dictionary<int, Fraction>> rates = [];
        List<(int Active, int Transmitting, int Accompanied)> counts = [];
        for (int state = 0; state < states.Count; state++)
        {
            protocol.Restore(states[state]);
            counts.Add((protocol.Active, protocol.Transmitting, Accompanied(states[state])));
            rates.Add(Leaving(states[state], protocol.Transmitting));
        }

        int[] actives = [.. counts.Select(count => count.Active).Distinct().Order()];
        Fraction[] means = new StationaryLaw(rates, options).Means([
            [.. counts.Select(count => count.Transmitting)],
            [.. counts.Select(count => count.Accompanied)],
            .. actives.Select(active => (int[])[.. counts.Select(count => count.Active == active ? 1 : 0)]),
            .. actives.Select(active =>
                (int[])[.. counts.Select(count => count.Active == active ? count.Transmitting : 0)]
            ),
        ]);
        ActiveInputs[] rows =
        [
            .. actives
                .Select((active, i) => (active, Chance: means[2 + i], Flow: means[2 + actives.Length + i]))
                .Where(row => !row.Chance.IsZero)
                .Select(row => new ActiveInputs(row.active, Quantity.Of(row.Chance), Scaled(row.Flow / row.Chance))),
        ];
        return new CircuitAnalysis(Scaled(means[0]), rows)
        {
            ArrivalSeesOtherInputActive = system.IsCrossbar ? null : Quantity.Of(means[1] / means[0]),
            Notes =
            [
                $"Exact for the system itself, from a chain of {Limits.Describe(states.Count)} "
                    + (states.Count == 1 ? "state." : "states."),
            ],
        };
    }

    private Quantity Scaled(Fraction rate) => Quantity.Exactly(system.ServiceRate * rate);

    private void Begin()
    {
        // Two queues alone can share the tasks in half as many ways as there are tasks.
        long tasks = system.Population is null
            ? 1
            : Guard.Whole(Scalars.Convert<Fraction>(system.Population), 1, int.MaxValue, "population");
        Limits.Require(
            shape.Inputs == 1 ? 1 : tasks / 2,
            Limits.ChainStates,
            "states in the Markov chain, at the least"
        );
        for (int input = 0; input < (system.Population is null ? shape.Inputs : 1); input++)
        {
            protocol.Fill(input, tasks);
            protocol.Start(input, ref branches);
        }

        branches.Reset();
        Number();
    }

    /// <summary>
    /// The rate to each state that can follow: every task that may finish, with every run of choices after it.
    /// </summary>
    private Dictionary<int, Fraction> Leaving(InputState[] state, int transmitting)
    {
        Dictionary<int, Fraction> rates = [];
        for (int which = 0; which < transmitting; which++)
        {
            do
            {
                protocol.Restore(state);
                protocol.Complete(which, ref branches);
                int next = Number();
                rates[next] = rates.GetValueOrDefault(next) + branches.Chance;
            } while (branches.Next());
        }

        return rates;
    }

    /// <summary>
    /// How many transmitting tasks share their last switch with another task. A switch goes from one task to more as
    /// often as it goes back, so the share of completions that leave company behind is the share of arrivals that find
    /// it (Section 5.5.2).
    /// </summary>
    private int Accompanied(InputState[] state) =>
        system.IsCrossbar
            ? 0
            : Enumerable
                .Range(0, protocol.Transmitting)
                .Count(which =>
                    state.Count(other =>
                        other.Pins.Length == shape.Stages && other.Pins[^2] == state[protocol.Sender(which)].Pins[^2]
                    ) > 1
                );

    /// <summary>The number of the protocol's present state.</summary>
    private int Number()
    {
        Charge(shape.Inputs);
        (int[] key, InputState[] state) = symmetry.Canonical([
            .. Enumerable.Range(0, (int)shape.Inputs).Select(protocol.Read),
        ]);
        if (numbers.TryAdd(key, states.Count))
        {
            states.Add(state);
            Limits.Require(states.Count, Limits.ChainStates, "states in the Markov chain");
        }

        return numbers[key];
    }

    private void Charge(double inputs)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        listing += inputs * InputCost;
        options.Budget.Require(
            "the Markov chain of this system",
            listing + StationaryLaw.LeastOperations(states.Count),
            qualifier: "at least"
        );
    }

    /// <summary>
    /// Goes through every possible run of choices like an odometer: each run repeats the last one up to the choice that
    /// moves.
    /// </summary>
    private struct Branches(int fanOut, Fraction[] hotTurns) : IChance
    {
        private readonly List<(int Choice, int Last)> run = [];
        private int made;

        /// <summary>The chance of the choices so far.</summary>
        public Fraction Chance { get; private set; } = 1;

        public int Among(int count)
        {
            Chance /= count;
            return Choose(0, count - 1);
        }

        public int Turn(int stage, bool onHotPath)
        {
            if (hotTurns.Length == 0 || !onHotPath)
            {
                return Among(fanOut);
            }

            Fraction hot = hotTurns[stage];
            int turn = Choose(hot.IsZero ? 1 : 0, hot == 1 ? 0 : fanOut - 1);
            Chance *= turn == 0 ? hot : (1 - hot) / (fanOut - 1);
            return turn;
        }

        /// <summary>Moves to the next run, or after the last one back to the first, and then returns false.</summary>
        public bool Next()
        {
            int moving = run.FindLastIndex(step => step.Choice < step.Last);
            run.RemoveRange(moving + 1, run.Count - moving - 1);
            (made, Chance) = (0, 1);
            if (moving >= 0)
            {
                run[moving] = (run[moving].Choice + 1, run[moving].Last);
            }

            return moving >= 0;
        }

        public void Reset()
        {
            run.Clear();
            Next();
        }

        private int Choose(int first, int last)
        {
            if (made == run.Count)
            {
                run.Add((first, last));
            }

            return run[made++].Choice;
        }
    }
}
