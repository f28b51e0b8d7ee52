using System.Collections.Concurrent;
using Multistage.Chains;
using Multistage.Circuit;

namespace Multistage.Tests.Circuit;

/// <summary>A small system in plain terms.</summary>
/// <param name="Channels">Sources start with i, and sinks with o.</param>
/// <param name="Failed">The place of a channel that has failed, or null.</param>
/// <param name="Weights">By source and sink.</param>
/// <param name="Tasks">In numbers.</param>
internal sealed record SmallSystem(
    (string From, string To)[] Channels,
    int? Failed,
    int[][] Weights,
    CircuitTasks Tasks
)
{
    /// <summary>The working channels of a node toward a sink; by default, those that reach it when all work.</summary>
    public Func<string, int, int[]> Toward { get; init; }

    public override string ToString() =>
        $"{string.Join(' ', Channels)} failed {Failed} weights {string.Join('/', Weights.Select(row => string.Join(',', row)))} {Tasks}";
}

/// <summary>
/// The rules of docs/circuit.md, followed word for word on the list of channels. A task draws its sink as it starts,
/// and a lost one leaves at a very high rate in place of at once.
/// </summary>
internal sealed class SlowCircuits
{
    private const double AtOnce = 1e10;

    private readonly SmallSystem system;
    private readonly ConcurrentDictionary<(string, int), int[]> directions = [];
    private readonly int inputs;
    private readonly int? population;

    public SlowCircuits(SmallSystem system)
    {
        this.system = system;
        inputs = system.Weights.Length;
        population = (int?)system.Tasks.Population?.ToDouble();
        var options = new SolveOptions();
        var space = new StateSpace<World, Real>(options);
        var start = new World([.. Enumerable.Repeat(Head.None, inputs)], new int[inputs], [], IsNew: true);
        MarkovChain<Real> chain = space.Explore(start, Step, Named);

        // A task that never gets in keeps its sink for good, which splits the chain into parts with equal results.
        if (chain.ClosedClasses() is [[int settled, ..], _, ..])
        {
            start = space.States[settled];
            space = new(options);
            chain = space.Explore(start, Step, Named);
        }

        Real[] law = chain.Law(options);
        Throughput = Mean(world => world.Heads.Count(IsTransmitting)) * system.Tasks.ServiceRate.ToDouble();
        double lost = Mean(world => world.Stopped.Any(input => IsLost(world.Heads[input])) ? AtOnce : 0);
        Loss = lost / (lost + Throughput);
        ResponseTime = Mean(world => world.Queues.Sum()) / (lost + Throughput);
        Utilizations = [.. system.Channels.Select((_, channel) => Mean(world => IsHeld(world, channel) ? 1 : 0))];

        double Mean(Func<World, double> value) =>
            space.States.Zip(law, (world, chance) => chance.Value * value(world)).Sum();
    }

    public double Throughput { get; }

    public double Loss { get; }

    public double ResponseTime { get; }

    /// <summary>By channel.</summary>
    public double[] Utilizations { get; }

    private static CanonicalForm<World> Named(World world) =>
        new([.. world.ToString().Select(letter => (int)letter)], world);

    private static bool IsHeld(World world, int channel) => world.Heads.Any(head => head.Path.Contains(channel));

    private bool IsTransmitting(Head head) => head.At == $"o{head.Sink}";

    private bool IsLost(Head head) => Direction(head).Length == 0;

    private bool Reaches(string node, int sink) =>
        node == $"o{sink}" || system.Channels.Any(channel => channel.From == node && Reaches(channel.To, sink));

    private int[] Direction(Head head) =>
        directions.GetOrAdd((head.At, head.Sink), _ =>
            system.Toward?.Invoke(head.At, head.Sink)
            ?? [.. Enumerable.Range(0, system.Channels.Length).Where(c => Leads(c, head))]
        );

    private bool Leads(int channel, Head head) =>
        channel != system.Failed
        && system.Channels[channel].From == head.At
        && Reaches(system.Channels[channel].To, head.Sink);

    private World Step(World before, Choices<Real> choices)
    {
        var world = new World([.. before.Heads], [.. before.Queues], [.. before.Stopped], IsNew: false);
        List<(double Rate, Action Happen)> events = [];
        if (before.IsNew)
        {
            events.Add(
                (1, () => Enumerable.Range(0, population ?? inputs).ToList().ForEach(task => Join(task % inputs)))
            );
        }
        else if (world.Stopped.Where(input => IsLost(world.Heads[input])).ToArray() is [int first, ..])
        {
            events.Add((AtOnce, () => Leave(first)));
        }
        else
        {
            AddTimedEvents();
        }

        events[choices.By([.. events.Select(one => (Real)one.Rate)])].Happen();

        // Only the order at one node matters.
        return world with
        {
            Stopped = [.. world.Stopped.OrderBy(input => IsLost(world.Heads[input]) ? "" : world.Heads[input].At)],
        };

        void AddTimedEvents()
        {
            foreach (int input in Enumerable.Range(0, inputs).Where(input => world.Queues[input] > 0))
            {
                if (IsTransmitting(world.Heads[input]))
                {
                    events.Add((system.Tasks.ServiceRate.ToDouble(), () => Leave(input)));
                }
                else if (system.Tasks.WhenBlocked == WhenBlocked.Retry)
                {
                    events.Add((system.Tasks.RetryRate.ToDouble(), () => Advance(input)));
                }
            }

            if (population - world.Queues.Sum() is > 0 and int thinking)
            {
                events.Add((thinking / system.Tasks.ThinkTime.ToDouble(), () => Join(choices.Among(inputs))));
            }
        }

        void Join(int input)
        {
            world.Queues[input]++;
            StartIfDue(input);
        }

        void StartIfDue(int input)
        {
            if (world.Queues[input] > 0 && world.Heads[input] == Head.None)
            {
                int[] weights = system.Weights[input];
                int sink = choices.By([.. weights.Select(weight => (Real)((double)weight / weights.Sum()))]);
                world.Heads[input] = new($"i{input}", sink, []);
                Advance(input);
            }
        }

        void Take(int input, int channel)
        {
            Head head = world.Heads[input];
            world.Heads[input] = new(system.Channels[channel].To, head.Sink, [.. head.Path, channel]);
            Advance(input);
        }

        void Advance(int input)
        {
            Head head = world.Heads[input];
            if (IsTransmitting(head))
            {
                return;
            }

            int[] free = Array.FindAll(Direction(head), channel => !IsHeld(world, channel));
            if (free.Length > 0)
            {
                Take(input, free[choices.Among(free.Length)]);
            }
            else if (system.Tasks.WhenBlocked == WhenBlocked.Retry && !IsLost(head))
            {
                world.Heads[input] = new($"i{input}", head.Sink, []);
            }
            else
            {
                world.Stopped.Add(input);
            }
        }

        void Leave(int input)
        {
            world.Stopped.Remove(input);
            while (world.Heads[input].Path is [.. int[] kept, int freed])
            {
                world.Heads[input] = world.Heads[input] with { Path = kept };
                if (
                    world.Stopped.Where(other => Direction(world.Heads[other]).Contains(freed)).ToArray()
                    is [int waiter, ..]
                )
                {
                    world.Stopped.Remove(waiter);
                    Take(waiter, freed);
                }
            }

            world.Heads[input] = Head.None;
            world.Queues[input]--;
            int joined = input;
            if (population is null || system.Tasks.ThinkTime.IsZero)
            {
                joined = population is null ? input : choices.Among(inputs);
                world.Queues[joined]++;
            }

            StartIfDue(system.Tasks.Order == StartOrder.NextFirst ? input : joined);
            StartIfDue(system.Tasks.Order == StartOrder.NextFirst ? joined : input);
        }
    }

    /// <summary>The first task of an input.</summary>
    private sealed record Head(string At, int Sink, int[] Path)
    {
        public static Head None { get; } = new("", 0, []);

        public override string ToString() => $"{At}>{Sink}:{string.Join(',', Path)}";
    }

    /// <summary>Stopped has the inputs whose tasks wait or are lost, in the order in which they stopped.</summary>
    private sealed record World(Head[] Heads, int[] Queues, List<int> Stopped, bool IsNew)
    {
        public override string ToString() =>
            $"{string.Join<Head>(' ', Heads)}|{string.Join(' ', Queues)}|{string.Join(' ', Stopped)}|{IsNew}";
    }
}
