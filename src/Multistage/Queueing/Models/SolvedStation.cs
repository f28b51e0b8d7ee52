using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>One queue's results, with rates and times in mean services.</summary>
/// <param name="Offered">What asks for it.</param>
/// <param name="Served">What it accepts, which is also the mean number of its busy servers.</param>
/// <param name="Refused">What it turns away.</param>
/// <param name="Wait">The mean wait of a packet that it accepts.</param>
/// <param name="Pmf">The chances of 0, 1, 2, ... packets. Those past its end are 0 or not listed.</param>
/// <param name="Passage">What it hands on.</param>
internal sealed record SolvedStation<T>(T Offered, T Served, T Refused, T Wait, T[] Pmf, Passage<T> Passage)
    where T : IScalar<T>
{
    /// <summary>Its departure rate by the model's rule, which the published one puts above what it serves.</summary>
    public T Departing { get; init; } = Served;

    /// <summary>What it is offered and does not hand on.</summary>
    public T Lost { get; init; } = Refused;

    /// <summary>By Little's law.</summary>
    public T MeanQueue => Served * (Wait + 1);
}
