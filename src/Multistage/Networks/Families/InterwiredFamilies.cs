using Multistage.Sampling;

namespace Multistage.Networks;

/// <summary>
/// Networks of the kind of Sobalvarro's Figure 4.5: two wires from each source, stages of 4 by 2 switches of dilation
/// 2, and a last stage of 2 by 2 switches. The switches that reach the same sinks form a group, and each direction of a
/// group feeds one group of the next stage. The families differ only in which two switches of that group a node's two
/// wires go to.
/// </summary>
internal static class InterwiredFamilies
{
    private const int Wires = 2;
    private const int SwitchInputs = 4;

    public static Network Build(FamilySpec spec)
    {
        int size = spec.Size;
        int stages = spec.Stages;
        double channels = (double)Wires * size * (stages + 1);
        var layers = new Layers(channels, [size, .. Enumerable.Repeat(size / 2.0, stages - 1), size, size]);
        var random = new RandomStream(spec.Seed);
        for (int layer = 0; layer < stages; layer++)
        {
            // The next layer has 2^layer groups. Each is fed by one direction of a group of senders.
            int groups = 1 << layer;
            int senders = size / groups;
            int receivers = Math.Max(Wires, senders / 2);
            int directions = layer == 0 ? 1 : 2;
            int[] wiring = FixedWiring(spec.Name == "paired", senders, receivers);
            for (int group = 0; group < groups; group++)
            {
                if (spec.HasSeed && receivers > Wires)
                {
                    Rewire(wiring, ref random);
                }

                int firstSender = group / directions * senders;
                int firstReceiver = group * receivers;
                for (int wire = 0; wire < wiring.Length; wire++)
                {
                    layers.Connect(layer, firstSender + (wire / Wires), firstReceiver + wiring[wire]);
                }
            }
        }

        // The last stage's switches 2j and 2j + 1 both feed the sinks 2j and 2j + 1.
        for (int sink = 0; sink < size; sink++)
        {
            layers.Connect(stages, sink & ~1, sink);
            layers.Connect(stages, sink | 1, sink);
        }

        return layers.Build();
    }

    /// <summary>
    /// The receiver of each wire, where sender j has the wires 2j and 2j + 1. Paired, four neighbours share two
    /// receivers. Spread, sender j feeds 2j and 2j + 1 modulo the group's size, so the switches that a source can use
    /// double at each stage until they fill the group.
    /// </summary>
    private static int[] FixedWiring(bool paired, int senders, int receivers)
    {
        int[] wiring = new int[senders * Wires];
        for (int wire = 0; wire < wiring.Length; wire++)
        {
            int sender = wire / Wires;
            int firstOfPair = sender / SwitchInputs * Wires;
            wiring[wire] = paired ? firstOfPair + (wire % Wires) : wire % receivers;
        }

        return wiring;
    }

    /// <summary>
    /// Uniform over the wirings in which each sender's two wires part. About one shuffle in five is such a wiring.
    /// </summary>
    private static void Rewire(int[] wiring, ref RandomStream random)
    {
        do
        {
            random.Shuffle<int>(wiring);
        } while (!AllWiresPart(wiring));
    }

    private static bool AllWiresPart(int[] wiring)
    {
        for (int wire = 0; wire < wiring.Length; wire += Wires)
        {
            if (wiring[wire] == wiring[wire + 1])
            {
                return false;
            }
        }

        return true;
    }
}
