namespace Multistage.Unbuffered;

/// <summary>
/// Simulated channels whose loads are recorded together. A cycle's state is the sum of the strides of the busy ones
/// (at a sink, no more than its capacity), and is counted in bin <paramref name="FirstBin"/> + state.
/// </summary>
internal sealed record Probe((int Channel, int Stride)[] Channels, int States, int FirstBin);

/// <summary>Gives probes their bins in a <see cref="Tally"/>. Readings of the same channels share one probe.</summary>
internal sealed class ProbeLayout
{
    private readonly Dictionary<int[], Probe> probes = new(SequenceComparer.Instance);
    private int bins;

    public Probe Of((int Channel, int Stride)[] channels, int states)
    {
        int[] key = Array.ConvertAll(channels, pair => pair.Channel);
        if (!probes.TryGetValue(key, out Probe? probe))
        {
            probe = new Probe(channels, states, bins);
            probes[key] = probe;
            bins += states;
        }

        return probe;
    }
}
