namespace Multistage.Circuit;

/// <summary>
/// What the replicas of a simulation share: the parameters in floats and mean transmission times, and first guesses at
/// how the system behaves. The wiring is built only once the run has been priced.
/// </summary>
internal sealed class SimulatedSystem
{
    // For each input, the completions in which a link of a path forgets its state. A queue of mean length m also
    // wanders for about m^2.
    private const double LinkMemory = 10;

    // The same for each task that may be thinking.
    private const double ThinkerMemory = 3;

    /// <summary>Longer queues mix too slowly to wait for, and are so seldom empty that it matters little.</summary>
    public const double LongestMixedQueue = 32;

    private readonly Lazy<Wiring> wiring;
    private readonly Lazy<SinkDie[]> dice;
    private readonly double thinkTime;

    public SimulatedSystem(Layout layout, CircuitTasks tasks)
    {
        Layout = layout;
        Tasks = tasks;
        Population = tasks.Count(long.MaxValue);
        RetryRate = tasks.FloatRetryRate();
        thinkTime = tasks.FloatThinkTime();
        ReturnRate = tasks.Thinks ? 1 / thinkTime : 0;
        wiring = new(layout.Build);
        dice = new(() => SinkDie.Of(layout.Destinations()));
    }

    public Layout Layout { get; }

    public CircuitTasks Tasks { get; }

    public long? Population { get; }

    public double RetryRate { get; }

    /// <summary>Of one thinking task.</summary>
    public double ReturnRate { get; }

    public Wiring Wiring => wiring.Value;

    public SinkDie[] Dice => dice.Value;

    public double MostActive => Math.Min(Layout.Inputs, Population ?? long.MaxValue);

    /// <summary>The tasks that think, were the network as fast as a saturated delta network of radix 2.</summary>
    public long UsualThinking
    {
        get
        {
            double throughput = 2.0 * Layout.Inputs / (Layout.LongestPath + 1);
            double unhindered = (Population ?? 0) * (thinkTime / (1 + thinkTime));
            return Math.Min(Population ?? 0, (long)Math.Min(unhindered, thinkTime * throughput));
        }
    }

    public double MeanQueue => (double)((Population ?? 0) - UsualThinking) / Layout.Inputs;

    /// <summary>In events. About as many tasks rest for each that transmits as a path has links.</summary>
    public double Relaxation
    {
        get
        {
            double wandering = Math.Pow(Math.Min(MeanQueue, LongestMixedQueue), 2);
            double ofInputs = MostActive * ((LinkMemory * Layout.LongestPath) + wandering);
            double ofThinkers = ThinkerMemory * Math.Min(Population ?? 0, thinkTime * MostActive);
            double retries = RetryRate * Math.Min(MostActive - 1, Layout.LongestPath / 2.0);
            double eventsOfTask = (Tasks.Thinks ? 2 : 1) + retries;
            return (ofInputs + ofThinkers) * eventsOfTask;
        }
    }
}
