using System.Numerics;
using Multistage.Sharding;

namespace Multistage.Sampling;

/// <summary>
/// Independent runs of a system, each warmed up and then cut into batches. A longer run merges neighbouring batches, so
/// memory stays fixed. The number of replicas follows from the options, never from the threads.
/// </summary>
internal sealed class Replicas
{
    public const int Fewest = 2;
    public const int Most = 32;

    // Over all replicas; a run that goes on has up to twice as many. Short batches show correlation that long ones
    // would hide.
    private const int UsualBatches = 128;

    // A fixed run is split into more replicas while each stays this many warm-ups long.
    private const double WarmupsPerReplica = 100;

    // Cancellation is noticed after about this many operations.
    private const double SliceOperations = 2e7;

    private readonly SteadySystem system;
    private readonly SamplingOptions sampling;
    private readonly Replica[] replicas;

    // Over all replicas, before any are merged: a power of two, so that each replica has as many.
    private readonly int batches;

    public Replicas(SteadySystem system, SolveOptions options)
    {
        this.system = system;
        sampling = options.Sampling;
        double warmup = sampling.Warmup ?? Math.Ceiling(system.Relaxation);
        int count = Fewest;
        while (count < Most && sampling.Cycles / (2.0 * count) >= WarmupsPerReplica * warmup)
        {
            count *= 2;
        }

        double bytes = (Fewest * system.Bytes) + (2.0 * UsualBatches * system.Counters * sizeof(double));
        double operations = sampling.Warmup is null ? Fewest * warmup * system.StepCost : 0;
        options.Budget.Require("warming this simulation up", operations, bytes);

        // Every replica needs a batch.
        long cycles = Guard.Whole(sampling.Cycles ?? UsualBatches, least: Most, long.MaxValue, "cycles");
        batches = 1 << BitOperations.Log2((ulong)Math.Min(cycles, UsualBatches));
        Warmup = (long)warmup;
        replicas = [.. Enumerable.Range(0, count).Select(_ => new Replica())];
    }

    public int Count => replicas.Length;

    /// <summary>The steps of each replica before its first batch.</summary>
    public long Warmup { get; }

    /// <summary>
    /// By replica. An interruption can leave them of different lengths, and leaves out those that measured nothing.
    /// </summary>
    public Batch[][] Batches => [.. replicas.Select(replica => replica.Measured).Where(own => own.Length > 0)];

    /// <summary>The steps in all batches; 0 until there are two, since one has no variance.</summary>
    public long Steps => Batches.Sum(own => own.Length) > 1 ? replicas.Sum(replica => replica.Steps) : 0;

    /// <summary>Runs on to about this many steps in all, or until cancelled.</summary>
    public void Extend(long steps, SolveOptions options)
    {
        Action<double>? advance = options.Meter(steps - Steps);

        // Each replica notices a cancellation itself, and keeps what it has.
        SolveOptions uncancelled = options with { Cancellation = default };
        uncancelled.ForEach(Count, index => Run(index, steps, advance, options));
    }

    /// <summary>A unit is a replica.</summary>
    public DividedWork Divide(long steps, SolveOptions options)
    {
        Action<double>? advance = options.Meter(steps);
        return DividedWork.Of(Count, Work, (_, record) => Replica.Read(record, system.Counters), Accept);

        Replica Work(int index)
        {
            Run(index, steps, advance, options);
            return replicas[index];
        }

        void Accept(Replica[] recorded)
        {
            recorded.CopyTo(replicas, 0);
            if (Steps != steps)
            {
                throw UnitReader.Mismatch();
            }
        }
    }

    private void Run(int index, long steps, Action<double>? advance, SolveOptions options)
    {
        Replica replica = replicas[index];
        if (replica.Simulator is null && !options.Cancellation.IsCancellationRequested)
        {
            replica.Simulator = system.Start(new RandomStream(sampling.Seed, index));
            replica.BatchSteps = Math.Max(1, steps / batches);
            Advance(replica, Warmup, advance: null, options);
        }

        int ownBatches = batches / Count;
        while (!options.Cancellation.IsCancellationRequested && !IsLongEnough())
        {
            replica.MergeIfFull(2 * ownBatches);

            // A fixed run's first batches take the steps that do not divide evenly.
            int placeInRun = (index * ownBatches) + replica.Batches.Count;
            long leftOver = (sampling.Cycles ?? 0) % batches;
            long extra = placeInRun < leftOver ? 1 : 0;
            replica.Batches.Add(Advance(replica, replica.BatchSteps + extra, advance, options));
        }

        // A fixed run is never extended, so its memory can go.
        if (sampling.Cycles is not null)
        {
            replica.Simulator = null;
        }

        bool IsLongEnough() =>
            sampling.Cycles is null ? replica.Steps * Count >= steps : replica.Batches.Count == ownBatches;
    }

    /// <summary>In slices, between which it looks for a cancellation.</summary>
    private Batch Advance(Replica replica, long steps, Action<double>? advance, SolveOptions options)
    {
        double[] counters = new double[system.Counters];
        long done = 0;
        while (done < steps && !options.Cancellation.IsCancellationRequested)
        {
            long slice = Math.Min(steps - done, (long)Math.Ceiling(SliceOperations / system.StepCost));
            replica.Simulator!.Advance(slice, counters);
            advance?.Invoke(slice);
            done += slice;
        }

        return new Batch(done, counters);
    }
}
