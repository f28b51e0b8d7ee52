using System.Runtime.CompilerServices;

namespace Multistage.Circuit;

/// <summary>The protocol's random choices: drawn by the simulator, and listed one by one by the chain.</summary>
internal interface IChance
{
    /// <summary>One of this many, all equally likely.</summary>
    int Among(int count);

    /// <summary>
    /// The output that a task wants of a switch in this stage (from 0), which may be on the way to the hot spot.
    /// </summary>
    int Turn(int stage, bool onHotPath);
}

/// <summary>
/// The system itself. Each link has a line of the tasks that claimed it, in order, and the first of them holds it. A
/// task picks each digit of its destination on reaching that stage, which gives the same paths as picking them all at
/// once and leaves fewer states.
/// </summary>
internal sealed class Protocol
{
    private const int Nobody = -1;

    private readonly int stages,
        fanOut;
    private readonly bool saturated,
        recycledFirst;

    // By input and stage, side by side so that a path is one or two cache lines.
    private readonly Step[] steps;

    // By link, the input whose task is last in line.
    private readonly int[] last;

    // By input.
    private readonly int[] claimed;
    private readonly long[] queues;

    private readonly int[] transmitting;

    public Protocol(Shape shape, bool saturated, StartOrder order)
    {
        (stages, fanOut, this.saturated, recycledFirst) = (
            shape.Stages,
            (int)shape.FanOut,
            saturated,
            order == StartOrder.RecycledFirst
        );
        (claimed, queues, transmitting) = (new int[shape.Inputs], new long[shape.Inputs], new int[shape.Inputs]);
        (steps, last) = (new Step[shape.Inputs * stages], new int[shape.Outputs * stages]);
        for (int stage = 0; stage < stages; stage++)
        {
            // The partial shuffle: a block of inputs shares the output pins of its subnetwork.
            (int block, int earlier) = ((int)shape.Block(stage + 1), stage * (int)shape.Outputs);
            for (int input = 0; input < queues.Length; input++)
            {
                steps[(input * stages) + stage].FirstLink = earlier + (input / block * block);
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
        Transmitting = Active = 0;
    }

    /// <summary>Gives an idle input its queue. Its first task has yet to start.</summary>
    public void Fill(int input, long tasks) => (queues[input], Active) = (tasks, Active + Math.Sign(tasks));

    /// <summary>
    /// Frees the path of one of the transmitting tasks, last stage first, and starts the tasks that can now start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Complete<TChance>(int which, ref TChance chance)
        where TChance : IChance
    {
        int input = transmitting[which];
        transmitting[which] = transmitting[--Transmitting];
        claimed[input] = 0;
        for (int stage = stages - 1; stage >= 0; stage--)
        {
            Step step = steps[(input * stages) + stage];
            if (step.Behind == Nobody)
            {
                last[step.FirstLink + step.Pin] = Nobody;
            }
            else
            {
                Advance(step.Behind, stage + 1, step.Pin, ref chance);
            }
        }

        int woken = Nobody;
        if (!saturated && chance.Among(queues.Length) is var joined && joined != input)
        {
            woken = queues[joined]++ == 0 ? joined : Nobody;
            input = --queues[input] == 0 ? Nobody : input;
            Active += (woken == Nobody ? 0 : 1) - (input == Nobody ? 1 : 0);
        }

        (int first, int second) = recycledFirst ? (woken, input) : (input, woken);
        Start(first, ref chance);
        Start(second, ref chance);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start<TChance>(int input, ref TChance chance)
        where TChance : IChance
    {
        if (input != Nobody)
        {
            Advance(input, 0, 0, ref chance);
        }
    }

    /// <summary>What an input's first task has claimed, and the queue behind it.</summary>
    public InputState Read(int input)
    {
        int[] pins = new int[claimed[input]];
        for (int stage = 0; stage < pins.Length; stage++)
        {
            pins[stage] = steps[(input * stages) + stage].Pin;
        }

        int followers = 0;
        for (int next = input; pins.Length > 0 && (next = steps[(next * stages) + pins.Length - 1].Behind) != Nobody; )
        {
            followers++;
        }

        return new InputState((int)queues[input], followers, pins);
    }

    /// <summary>
    /// The reverse of reading every input. Links that tasks have passed are claimed first, since those tasks hold them.
    /// </summary>
    public void Restore(InputState[] inputs)
    {
        Clear();
        for (int input = 0; input < inputs.Length; input++)
        {
            Fill(input, inputs[input].Queue);
            for (int stage = 0; stage < (claimed[input] = inputs[input].Pins.Length) - 1; stage++)
            {
                Claim(input, stage, inputs[input].Pins[stage]);
            }
        }

        foreach (
            int input in Enumerable
                .Range(0, inputs.Length)
                .Where(i => claimed[i] > 0)
                .OrderByDescending(i => inputs[i].Followers)
        )
        {
            if (Claim(input, claimed[input] - 1, inputs[input].Pins[^1]))
            {
                transmitting[Transmitting++] = input;
            }
        }
    }

    /// <summary>The input of one of the transmitting tasks.</summary>
    public int Sender(int which) => transmitting[which];

    /// <summary>Takes a task that has come by this pin of the stage before as far as it can go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance<TChance>(int input, int stage, int pin, ref TChance chance)
        where TChance : IChance
    {
        for (; stage < stages; stage++)
        {
            pin = (pin * fanOut) + chance.Turn(stage, pin == 0);
            if (!Claim(input, stage, pin))
            {
                claimed[input] = stage + 1;
                return;
            }
        }

        claimed[input] = stages;
        transmitting[Transmitting++] = input;
    }

    /// <summary>Joins a link's line, and tells whether the link was free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Claim(int input, int stage, int pin)
    {
        ref Step step = ref steps[(input * stages) + stage];
        ref int tail = ref last[step.FirstLink + pin];
        int ahead = tail;
        (step.Pin, step.Behind, tail) = (pin, Nobody, input);
        if (ahead == Nobody)
        {
            return true;
        }

        steps[(ahead * stages) + stage].Behind = input;
        return false;
    }

    /// <summary>
    /// Where the links that an input can reach in a stage begin, which of them it claimed, and who is next in that
    /// line.
    /// </summary>
    private record struct Step(int FirstLink, int Pin, int Behind);
}

/// <summary>One input of a <see cref="Protocol"/>.</summary>
/// <param name="Queue">Its tasks; 1 if the system is saturated.</param>
/// <param name="Followers">How many tasks are behind its first one in the line of the last link claimed.</param>
/// <param name="Pins">The links claimed, stage by stage, each as the leading digits of the destination.</param>
internal readonly record struct InputState(int Queue, int Followers, int[] Pins);
