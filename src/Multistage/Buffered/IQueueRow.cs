using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>
/// The switches and output queues of one simulated stage. A cycle is one <see cref="Serve"/> and then one
/// <see cref="Admit"/>.
/// </summary>
internal interface IQueueRow
{
    /// <summary>Puts the head of each queue on its line, or 0 if it is empty.</summary>
    void Serve(ulong[] lines);

    /// <summary>
    /// The perfect shuffle and the switches: switch j takes the lines j + i ports / k, in a random order of its own.
    /// </summary>
    void Admit(ulong[] lines, ref RandomStream random);

    /// <summary>Moves what was counted into <paramref name="counters"/>.</summary>
    void Report(CycleCounters at, Span<double> counters);
}
