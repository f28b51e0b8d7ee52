using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Cli;

/// <summary>Remarks on failures that may not be what the user meant.</summary>
internal static class FailureNotes
{
    /// <summary>A command that draws failures of its own always has some.</summary>
    public static OptionUse RerouteUse(Verb verb) =>
        new(WorkloadSettings.Reroute, "there is no failure to go round; name one with --fail", occasion =>
            verb.Settings.Contains(WorkloadSettings.FailureCount)
            || occasion.Point.Items(WorkloadSettings.Fail).Length > 0
        );

    /// <summary>A note if --fail leaves a cable working one way. The names must be known to be valid.</summary>
    public static string[] OnHalfCables(Point point, Session session)
    {
        string[] parts = point.Items(WorkloadSettings.Fail);

        // Only a channel's name has a colon. Without one, a network that was solved without its graph stays unbuilt.
        bool namesChannel = parts.Any(part => part.Contains(':'));
        if (!namesChannel || !point.HasOperand || session.Network(point.Operand) is not { IsFolded: true } network)
        {
            return [];
        }

        string[] ofChannels = Array.FindAll(parts, part => network.Find(part) < 0);
        int[] failed =
        [
            .. ofChannels.SelectMany(part => PartNames.Channels(network, part, WorkloadSettings.Fail.Name)),
        ];
        int[] halves = [.. failed.Except(failed.Select(channel => network.Twins[channel])).Where(JoinsWorkingNodes)];
        if (halves is not [int first, ..])
        {
            return [];
        }

        string others = halves.Length > 1 ? $", and likewise {halves.Length - 1} more" : "";
        return
        [
            $"--fail {PartNames.Of(network, first)} fails only one way of a cable{others}; "
                + $"{PartNames.OfCable(network, first)} would fail both.",
        ];

        bool JoinsWorkingNodes(int channel)
        {
            (int from, int to, _) = network.Channels[channel];
            return !parts.Contains(network.Names[from]) && !parts.Contains(network.Names[to]);
        }
    }
}
