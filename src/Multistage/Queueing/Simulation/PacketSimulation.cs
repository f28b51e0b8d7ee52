namespace Multistage.Queueing;

/// <summary>The way that simulates a system.</summary>
internal static class PacketSimulation
{
    public static Way<QueueingAnalysis> Way(PacketSystem system, SolveOptions options) =>
        new(Method.Simulate, QueueingAnalysis () => throw new FixedLimitException("a wiring is not simulated"));
}
