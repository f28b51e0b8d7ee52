using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>The kind of part that fails in a study. A part is known by a number.</summary>
internal abstract class FailingParts
{
    /// <summary>The word for one.</summary>
    public abstract string Singular { get; }

    public abstract string Plural { get; }

    public static FailingParts Of(Network network, Failures failures) =>
        failures.Cables ? new Cables(network) : new Switches(network);

    /// <summary>Those that the scenario has not failed already, in increasing order.</summary>
    public abstract int[] Left(Scenario scenario);

    /// <summary>As <see cref="Conditions.Failed"/> takes it.</summary>
    public abstract string Name(int part);

    /// <summary>Marks channels as failed, so that no path leads through the part.</summary>
    public abstract void Cut(int part, bool[] working);

    /// <summary>Which of the network's sets of sinks the part carries messages for, unless it is folded.</summary>
    public abstract int SinkSet(int part);

    /// <summary>By their nodes.</summary>
    private sealed class Switches(Network network) : FailingParts
    {
        public override string Singular => "switch";

        public override string Plural => "switches";

        public override int[] Left(Scenario scenario) =>
            [
                .. Enumerable
                    .Range(network.SourceCount, network.Switches.Count)
                    .Where(node => !scenario.FailedNodes[node]),
            ];

        public override string Name(int part) => network.Names[part];

        public override void Cut(int part, bool[] working) =>
            Array.ForEach(network.Inputs[part], channel => working[channel] = false);

        public override int SinkSet(int part) => network.Reach[part];
    }

    /// <summary>By their rising channels; unless the network is folded, each channel is a cable.</summary>
    private sealed class Cables(Network network) : FailingParts
    {
        public override string Singular => "cable";

        public override string Plural => "cables";

        public override int[] Left(Scenario scenario) =>
            [
                .. Enumerable
                    .Range(0, network.Channels.Length)
                    .Where(channel => !network.IsFolded || network.Rises(channel))
                    .Where(channel => scenario.Working[channel] || scenario.Working[Twin(channel)]),
            ];

        public override string Name(int part) => PartNames.OfCable(network, part);

        public override void Cut(int part, bool[] working)
        {
            working[part] = false;
            working[Twin(part)] = false;
        }

        public override int SinkSet(int part) => network.Carried(part);

        private int Twin(int channel) => network.IsFolded ? network.Twins[channel] : channel;
    }
}
