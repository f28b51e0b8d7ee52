using Multistage.Sharding;

namespace Multistage.Sampling;

/// <summary>What happened in some consecutive steps of one replica.</summary>
internal sealed record Batch(long Steps, double[] Counters)
{
    public Batch Plus(Batch next)
    {
        double[] sums = [.. Counters];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += next.Counters[i];
        }

        return new(Steps + next.Steps, sums);
    }
}

/// <summary>One independent run of a system, as batches.</summary>
internal sealed class Replica : IUnit
{
    /// <summary>Null before it starts, and once it will not be run on.</summary>
    public ISteadySimulator? Simulator { get; set; }

    /// <summary>The length of its next batch.</summary>
    public long BatchSteps { get; set; }

    public List<Batch> Batches { get; private set; } = [];

    /// <summary>Without a batch that was interrupted before its first step.</summary>
    public Batch[] Measured => [.. Batches.Where(batch => batch.Steps > 0)];

    public long Steps => Batches.Sum(batch => batch.Steps);

    public static Replica Read(UnitReader record, int counters)
    {
        var replica = new Replica();
        while (!record.IsAtEnd)
        {
            long steps = (long)record.Float();
            double[] sums = [.. Enumerable.Range(0, counters).Select(_ => record.Float())];
            replica.Batches.Add(new Batch(steps, sums));
        }

        return replica;
    }

    public void Write(UnitWriter record)
    {
        foreach (Batch batch in Batches)
        {
            record.Exact(batch.Steps);
            Array.ForEach(batch.Counters, record.Float);
        }
    }

    /// <summary>Makes room by joining neighbours, after which batches are twice as long.</summary>
    public void MergeIfFull(int full)
    {
        if (Batches.Count == full)
        {
            Batches = [.. Batches.Chunk(2).Select(pair => pair[0].Plus(pair[1]))];
            BatchSteps *= 2;
        }
    }
}
