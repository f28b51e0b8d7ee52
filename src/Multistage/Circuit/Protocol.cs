using System.Runtime.CompilerServices;

namespace Multistage.Circuit;

/// <summary>
/// The system itself. Each link has a line of the tasks that claimed it, in order, and the first of them holds it. A
/// task picks each digit of its destination on reaching that stage, which gives the same paths as picking them all at
/// once and leaves fewer states. A pin is a link's place among those that an input can reach in a stage: the digits
/// picked so far.
/// </summary>
internal sealed class Protocol
{
    private const int Nobody = -1;

    private readonly int stages;
    private readonly int fanOut;
    private readonly bool saturated;
    private readonly bool recycledFirst;

    // By input and stage, side by side so that a path is one or two cache lines.
    private readonly Step[] steps;

    // By link, the input whose task is last in line.
    private readonly int[] last;

    // By input: how many links its first task has claimed, and how many tasks it has.
    private readonly int[] claimed;
    private readonly long[] queues;

    // The inputs whose tasks hold a whole path, in no order.
    private readonly int[] transmitting;

    public Protocol(Shape shape, bool saturated, StartOrder order)
    {
        this.saturated = saturated;
        stages = shape.Stages;
        fanOut = (int)shape.FanOut;
        recycledFirst = order == StartOrder.RecycledFirst;
        claimed = new int[shape.Inputs];
        queues = new long[shape.Inputs];
        transmitting = new int[shape.Inputs];
        steps = new Step[shape.Inputs * stages];
        last = new int[shape.Outputs * stages];
        for (int stage = 0; stage < stages; stage++)
        {
            // The partial shuffle: a block of inputs shares the output pins of its subnetwork.
            int block = (int)shape.Block(stage + 1);
            int earlierLinks = stage * (int)shape.Outputs;
            for (int input = 0; input < queues.Length; input++)
            {
                StepOf(input, stage).FirstLink = earlierLinks + (input / block * block);
            }
        }

        Clear();
    }

    /// <summary>How many tasks hold a whole path.</summary>
    public int Transmitting { get; private set; }

    /// <summary>How many inputs have a task.</summary>
    public int Active { get; private set; }

    public void Clear()
    {
        Array.Fill(last, Nobody);
        Array.Clear(claimed);
        Array.Clear(queues);
        Transmitting = 0;
        Active = 0;
    }

    /// <summary>Gives an idle input its queue. Its first task has yet to start.</summary>
    public void Fill(int input, long tasks)
    {
        queues[input] = tasks;
        Active += Math.Sign(tasks);
    }

    /// <summary>
    /// Frees the path of one of the transmitting tasks, last stage first, and starts the tasks that can now start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Complete<TChance>(int which, ref TChance chance)
        where TChance : IChance
    {
        int input = transmitting[which];
        Transmitting--;
        transmitting[which] = transmitting[Transmitting];
        claimed[input] = 0;
        for (int stage = stages - 1; stage >= 0; stage--)
        {
            Step step = StepOf(input, stage);
            if (step.Behind == Nobody)
            {
                last[step.FirstLink + step.Pin] = Nobody;
            }
            else
            {
                Advance(step.Behind, stage + 1, step.Pin, ref chance);
            }
        }

        // The inputs at which a task starts: the same one if it has a next task, and an idle one that the finished task
        // joins.
        int next = input;
        int woken = Nobody;
        int joined = saturated ? input : chance.Among(queues.Length);
        if (joined != input)
        {
            bool wasIdle = queues[joined] == 0;
            bool fallsIdle = queues[input] == 1;
            queues[joined]++;
            queues[input]--;
            woken = wasIdle ? joined : Nobody;
            next = fallsIdle ? Nobody : input;
            Active += (wasIdle ? 1 : 0) - (fallsIdle ? 1 : 0);
        }

        int first = recycledFirst ? woken : next;
        int second = recycledFirst ? next : woken;
        Start(first, ref chance);
        Start(second, ref chance);
    }

    /// <summary>Lets an input's first task claim its path, as far as that is free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start<TChance>(int input, ref TChance chance)
        where TChance : IChance
    {
        if (input != Nobody)
        {
            Advance(input, 0, 0, ref chance);
        }
    }

    /// <summary>The state of every input.</summary>
    public InputState[] Read() => [.. Enumerable.Range(0, queues.Length).Select(ReadInput)];

    /// <summary>
    /// The reverse of <see cref="Read"/>. Links that tasks have passed are claimed first, since those tasks hold them.
    /// </summary>
    public void Restore(InputState[] inputs)
    {
        Clear();
        for (int input = 0; input < inputs.Length; input++)
        {
            int[] pins = inputs[input].Pins;
            Fill(input, inputs[input].Queue);
            claimed[input] = pins.Length;
            for (int stage = 0; stage < pins.Length - 1; stage++)
            {
                Claim(input, stage, pins[stage]);
            }
        }

        // The more followers a task has, the earlier it joined its line.
        IEnumerable<int> claimants = Enumerable.Range(0, inputs.Length).Where(input => claimed[input] > 0);
        foreach (int input in claimants.OrderByDescending(input => inputs[input].Followers))
        {
            bool holds = Claim(input, claimed[input] - 1, inputs[input].Pins[^1]);
            if (holds)
            {
                Transmit(input);
            }
        }
    }

    /// <summary>The input of one of the transmitting tasks.</summary>
    public int Sender(int which) => transmitting[which];

    private InputState ReadInput(int input)
    {
        int[] pins = new int[claimed[input]];
        for (int stage = 0; stage < pins.Length; stage++)
        {
            pins[stage] = StepOf(input, stage).Pin;
        }

        int followers = pins.Length == 0 ? 0 : Followers(input, pins.Length - 1);
        return new InputState((int)queues[input], followers, pins);
    }

    private int Followers(int input, int stage)
    {
        int count = 0;
        for (int behind = StepOf(input, stage).Behind; behind != Nobody; behind = StepOf(behind, stage).Behind)
        {
            count++;
        }

        return count;
    }

    /// <summary>Takes a task that has come by this pin of the stage before as far as it can go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance<TChance>(int input, int stage, int pin, ref TChance chance)
        where TChance : IChance
    {
        for (; stage < stages; stage++)
        {
            pin = (pin * fanOut) + chance.Turn(stage, onHotPath: pin == 0);
            if (!Claim(input, stage, pin))
            {
                claimed[input] = stage + 1;
                return;
            }
        }

        claimed[input] = stages;
        Transmit(input);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Transmit(int input)
    {
        int count = Transmitting;
        transmitting[count] = input;
        Transmitting = count + 1;
    }

    /// <summary>Joins a link's line, and tells whether the link was free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Claim(int input, int stage, int pin)
    {
        ref Step step = ref StepOf(input, stage);
        ref int tail = ref last[step.FirstLink + pin];
        int ahead = tail;
        step.Pin = pin;
        step.Behind = Nobody;
        tail = input;
        if (ahead == Nobody)
        {
            return true;
        }

        StepOf(ahead, stage).Behind = input;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Step StepOf(int input, int stage) => ref steps[(input * stages) + stage];

    /// <summary>
    /// Where the links that an input can reach in a stage begin, which of them it claimed, and who is next in that
    /// line.
    /// </summary>
    private record struct Step(int FirstLink, int Pin, int Behind);
}
