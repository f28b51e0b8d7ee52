using Multistage.Sampling;

namespace Multistage;

/// <summary>How any model is solved. None of these changes the system that is modelled.</summary>
public sealed record SolveOptions
{
    /// <summary>The method; by default the most exact that fits the budget.</summary>
    public Method Method { get; init; }

    /// <summary>What the work may cost.</summary>
    public Budget Budget { get; init; } = new();

    /// <summary>How estimates are made.</summary>
    public SamplingOptions Sampling { get; init; } = new();

    /// <summary>For <see cref="Method.Hybrid"/>, how many of the last stages are solved: at least 1, which is the default.</summary>
    public int? ExactStages { get; init; }

    /// <summary>The most threads to use, for the algebra too: at least 1. Results do not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Told the finished share, from 0 to 1, of long work. It may be called from any thread.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>
    /// Stops the work with an <see cref="OperationCanceledException"/>. An estimator returns what it has reached instead.
    /// </summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Set only in a sharded run and in its merge.</summary>
    internal IWorkShare? Share { get; init; }

    /// <summary>
    /// The results of independent units of work, in order. Each gets options of its own, with one thread unless it is alone, and no
    /// further sharing. With <paramref name="shared"/>, shards may divide the units, and then this is the run's only shared work.
    /// </summary>
    internal Expr[][] Gather(int count, bool shared, Func<int, SolveOptions, Expr[]> unit)
    {
        SolveOptions own = this with { Threads = count > 1 ? 1 : Threads, Progress = null, Share = null };
        Action<double>? advance = Meter(count);
        var results = new Expr[]?[count];
        if (shared && Share is not null)
        {
            results = Share.Divide(count, Work, this);
            Share.Gather();
        }
        else
        {
            ForEach(count, i => results[i] = Work(i));
        }

        return results!;

        Expr[] Work(int i)
        {
            Expr[] result = unit(i, own);
            advance?.Invoke(1);
            return result;
        }
    }

    /// <summary>A function to call with each piece of work that is done, out of <paramref name="total"/>; null if nobody listens.</summary>
    internal Action<double>? Meter(double total)
    {
        long done = 0;
        return Progress is null ? null : piece => Progress.Report(Math.Min(1, Interlocked.Add(ref done, (long)piece) / total));
    }

    /// <summary>Tells the share of the work that is done, and stops if that was asked for.</summary>
    internal void Reach(double share)
    {
        Progress?.Report(share);
        Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>The options for a part of the work, whose progress fills the whole's from one share to another.</summary>
    internal SolveOptions Within(double from, double to) => Progress is null ? this : this with { Progress = new Part(Progress, from, to) };

    /// <summary>Runs <paramref name="body"/> for 0 to count - 1 on the allowed threads, and throws its first error unwrapped.</summary>
    internal void ForEach(int count, Action<int> body) => Parallelism.For(count, Threads, body, Cancellation);

    private sealed class Part(IProgress<double> whole, double from, double to) : IProgress<double>
    {
        public void Report(double value) => whole.Report(from + (value * (to - from)));
    }
}
