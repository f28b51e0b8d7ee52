namespace Multistage.Buffered;

/// <summary>What is known of a system before its run.</summary>
/// <param name="Scales">How its queues move.</param>
/// <param name="IsLossless">Whether it surely loses no packet.</param>
/// <param name="NeverWaits">Whether every packet that arrives surely takes a cycle a switch.</param>
/// <param name="Notes">For the result.</param>
internal sealed record SystemTraits(QueueScales Scales, bool IsLossless, bool NeverWaits, string[] Notes)
{
    private const string UnevenTraffic =
        "The model covers only uniform traffic, so an omega network is simulated. "
        + "A stage's row is the mean of its queues.";

    private const string Repetitions = "The samples are repetitions of the trace, each with other coins.";

    /// <summary>From the flows on the paper's network.</summary>
    public static SystemTraits Of(BufferedNetwork network, SolveOptions options)
    {
        SharedLink[] links = SharedLinks.Of(network, options.Sampling.Seed);
        return new(
            QueueScales.Of(network, links),
            IsLossless: network.Buffer is null || links.Length == 0,
            NeverWaits: network.Buffer == 1 || links.Length == 0,
            network.IsUniform ? [] : [UnevenTraffic]
        );
    }

    /// <exception cref="UnstableException">An unlimited queue grows steadily.</exception>
    public static SystemTraits Of(SimulatedSystem simulated, SolveOptions options)
    {
        ClockedSystem system = simulated.System;
        BufferedSwitches switches = system.Switches;
        bool isTrace = system.Packets is not null;
        int crowded = system.Surplus();

        // Output queues without a limit take a source's packet at once, and so do input queues, one to a channel.
        bool switchesKeepAll = switches.Buffer is null || switches.Blocks;
        bool sourcesKeepAll = switches.SourceBuffer is null || (switches.Buffer is null && !isTrace);
        return new(
            isTrace ? new(Relaxation: 0, Stay: 1) : new Pilot(simulated, options).Run(),
            IsLossless: switchesKeepAll && sourcesKeepAll && system.Workload.Failed.Count == 0,
            NeverWaits: switches is { Buffer: 1, Queues: QueueSide.Output, WaitsAtSources: false },
            switches.Trace is { } trace
                ? [Repetitions, .. Crowding(crowded), .. trace.NotesFor(system.Intact), .. Choosing(system)]
                : [.. WhyNoModel(system, options), .. Choosing(system)]
        );
    }

    private static IEnumerable<string> WhyNoModel(ClockedSystem system, SolveOptions options)
    {
        bool isPassedOver = options.Method == Method.Auto && !WithoutBuffers.Covers(system);
        if (isPassedOver && QueueModels.Obstacle(system) is { } obstacle)
        {
            yield return $"The system is simulated, since {obstacle}.";
        }

        if (isPassedOver && WithoutBuffers.IsUnbuffered(system) && !system.Network.HasChoices)
        {
            yield return "With one place, the loss is the blocking of the network without buffers, "
                + "which can be solved exactly. The transit time cannot be had that way.";
        }
    }

    private static IEnumerable<string> Choosing(ClockedSystem system)
    {
        if (system.Network.HasChoices)
        {
            bool hasPlaces = system.Switches is { Queues: QueueSide.Output, Buffer: not null };
            yield return "Rerouting leaves some nodes several directions toward one sink. "
                + $"A packet takes a uniformly chosen {(hasPlaces ? "free place" : "usable channel")} among them.";
        }
    }

    private static IEnumerable<string> Crowding(int packets)
    {
        if (packets > 0)
        {
            yield return $"{Limits.Describe(packets)} packets of the trace are lost at once, since their source makes more "
                + "in one cycle than it keeps. A larger `SourceBuffer` lets them wait.";
        }
    }
}
