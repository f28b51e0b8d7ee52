using Multistage.Sharding;

namespace Multistage.Sampling;

/// <summary>A run of samples that can be made longer.</summary>
internal interface ISampler
{
    /// <summary>The length of the run so far.</summary>
    long Samples { get; }

    /// <summary>The shortest run whose variance can be trusted.</summary>
    long FirstSamples { get; }

    /// <summary>In the operations of a <see cref="Budget"/>.</summary>
    double SampleCost { get; }

    /// <summary>The estimate that the error is about.</summary>
    Interval Watched { get; }

    /// <summary>Whether the run so far is too short for its intervals to be trusted, however narrow they are.</summary>
    bool NeedsLonger => false;

    /// <summary>
    /// Runs on to about this length, or until cancelled. What was sampled before a cancellation is kept.
    /// </summary>
    void Extend(long samples, SolveOptions options);

    /// <summary>The units that take an empty run to this length.</summary>
    DividedWork Divide(long samples, int shards, SolveOptions options);
}
