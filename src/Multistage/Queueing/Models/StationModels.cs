namespace Multistage.Queueing;

/// <summary>The exact and float ways to solve a system.</summary>
internal static class StationModels
{
    public static Way<QueueingAnalysis>[] Ways(PacketSystem system, SolveOptions options) => [];
}
