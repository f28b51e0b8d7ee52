using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// What a simulation records: one reading for each sink, or one for a set of channels. Stages from <see cref="Cut"/> on
/// are not simulated.
/// </summary>
internal sealed class Observation
{
    public Observation(int cut, int[]? channels, Reading[] readings)
    {
        Cut = cut;
        Channels = channels;
        Readings = readings;
        IGrouping<Probe, Reading>[] byProbe = [.. readings.GroupBy(reading => reading.Probe)];
        Probes = Array.ConvertAll(byProbe, group => (group.Key, Delivered(group.Key, group)));
        Bins = byProbe.Sum(group => group.Key.States);
    }

    public int Cut { get; }

    /// <summary>The channels of a joint PMF; null for the sinks.</summary>
    public int[]? Channels { get; }

    public Reading[] Readings { get; }

    /// <summary>By probe and state: the expected number of messages delivered.</summary>
    public (Probe Probe, double[] Delivered)[] Probes { get; }

    public int Bins { get; }

    /// <summary>Whether every probe is one sink's count, which needs no look-up for each cycle.</summary>
    public bool CountsSinks => Channels is null && Readings[0].Chances is null;

    /// <summary>Plain simulation of the whole network.</summary>
    public static Observation Direct(Scenario scenario, int[]? channels)
    {
        var layout = new ProbeLayout();
        Reading[] readings = channels is null
            ? [.. Enumerable.Range(0, scenario.Network.SinkCount).Select(CountAt)]
            : [PatternOn(channels)];
        return new Observation(cut: int.MaxValue, channels, readings);

        Reading CountAt(int sink)
        {
            int[] inputs = scenario.Network.Inputs[scenario.Network.FirstSink + sink];
            return OfState(Array.ConvertAll(inputs, channel => (channel, Stride: 1)), scenario.SinkWidth(sink) + 1);
        }

        Reading PatternOn(int[] watched) =>
            OfState([.. watched.Select((channel, place) => (channel, Stride: 1 << place))], 1 << watched.Length);

        Reading OfState((int Channel, int Stride)[] probed, int states) =>
            new(layout.Of(probed, states), Values: states, Chances: null);
    }

    /// <summary>By state, what the sinks that read this probe take. A joint PMF counts no deliveries.</summary>
    private double[] Delivered(Probe probe, IEnumerable<Reading> readings)
    {
        double[] delivered = new double[probe.States];
        if (Channels is not null)
        {
            return delivered;
        }

        foreach (Reading sink in readings)
        {
            for (int state = 0; state < delivered.Length; state++)
            {
                delivered[state] += sink.MeanGiven(state);
            }
        }

        return delivered;
    }
}
