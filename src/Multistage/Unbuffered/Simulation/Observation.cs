using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Simulated channels whose loads are recorded together. A cycle's state is the sum of the strides of the busy ones,
/// and is counted in bin <paramref name="FirstBin"/> + state.
/// </summary>
internal sealed record Probe((int Channel, int Stride)[] Channels, int States, int FirstBin);

/// <summary>
/// A distribution that is asked for. Its chances given each state of its probe are in <paramref name="Chances"/>, state
/// by state; without them, the state is the value.
/// </summary>
internal sealed record Reading(Probe Probe, int Values, double[]? Chances)
{
    /// <summary>The expectation of <paramref name="score"/> in this state.</summary>
    public double Given(int state, Func<int, double> score)
    {
        double sum = Chances is null ? score(state) : 0;
        for (int value = 0; Chances is not null && value < Values; value++)
        {
            sum += score(value) * Chances[(state * Values) + value];
        }

        return sum;
    }
}

/// <summary>
/// What a simulation records: one reading for each sink, or one for a set of channels. Stages from <see cref="Cut"/> on
/// are not simulated.
/// </summary>
internal sealed class Observation
{
    private readonly Dictionary<int[], Probe> probes = new(SequenceComparer.Instance);

    private Observation(int cut, int[]? channels) => (Cut, Channels) = (cut, channels);

    public int Cut { get; }

    /// <summary>The channels of a joint PMF; null for the sinks.</summary>
    public int[]? Channels { get; }

    public Reading[] Readings { get; private set; } = [];

    /// <summary>By probe and state: the expected number of messages delivered.</summary>
    public (Probe Probe, double[] Delivered)[] Probes { get; private set; } = [];

    public int Bins { get; private set; }

    /// <summary>Whether every probe is one sink's count, which needs no look-up for each cycle.</summary>
    public bool CountsSinks => Channels is null && Readings[0].Chances is null;

    /// <summary>Plain simulation of the whole network.</summary>
    public static Observation Direct(Scenario scenario, int[]? channels)
    {
        var observation = new Observation(int.MaxValue, channels);
        return observation.With(
            channels is not null
                ?
                [
                    new(
                        observation.ProbeOf(
                            [.. channels.Select((channel, i) => (channel, 1 << i))],
                            1 << channels.Length
                        ),
                        1 << channels.Length,
                        null
                    ),
                ]
                :
                [
                    .. Enumerable
                        .Range(0, scenario.Network.SinkCount)
                        .Select(sink => new Reading(
                            observation.ProbeOf(
                                [
                                    .. scenario
                                        .Network.Inputs[scenario.Network.FirstSink + sink]
                                        .Select(channel => (channel, 1)),
                                ],
                                scenario.SinkWidth(sink) + 1
                            ),
                            scenario.SinkWidth(sink) + 1,
                            null
                        )),
                ]
        );
    }

    /// <summary>
    /// The last stages are solved exactly, once, for every load that can enter them (Sobalvarro, section 5.6).
    /// </summary>
    public static Observation Conditional(Scenario scenario, int[]? channels, int exactStages, SolveOptions options)
    {
        Network network = scenario.Network;
        int last = channels?.Max(channel => network.Depth[network.Channels[channel].From]) ?? network.Stages,
            cut = last - exactStages + 1;
        if (cut < 1 || channels?.Any(channel => network.Depth[network.Channels[channel].From] < cut) == true)
        {
            throw new InputException(
                "exact-stages",
                cut < 1
                    ? $"must be from 1 to the {last} stages that there are, not {exactStages}"
                    : "must reach back to the stage of every channel that is watched"
            );
        }

        var computation = new Computation(network, options, "solving the last stages");
        var questions = new Questions(scenario, computation, cut);
        Solved[] parts = channels is null
            ? [.. Enumerable.Range(0, network.SinkCount).Select(questions.Sink)]
            : [questions.Channels(channels)];
        Limits.Require(
            parts.Sum(part => computation.Steps[part.Step].Size),
            Limits.HybridEntries,
            "entries in the tables of the exact stages"
        );
        Dictionary<int, Real[]> tables = FloatTables.Compute(
            computation,
            [.. parts.Select(part => part.Step).Distinct()],
            options
        );
        var observation = new Observation(cut, channels);
        return observation.With([
            .. parts.Select(
                (part, i) =>
                    observation.Read(
                        scenario,
                        part,
                        tables[part.Step],
                        channels is null ? [scenario.SinkWidth(i) + 1] : [.. channels.Select(_ => 2)]
                    )
            ),
        ]);
    }

    /// <summary>
    /// Rearranges a solved table by state, then by value. <paramref name="lengths"/> are those of its outputs, the
    /// first running fastest.
    /// </summary>
    private Reading Read(Scenario scenario, Solved part, Real[] table, int[] lengths)
    {
        Network network = scenario.Network;
        int[][] entering =
        [
            .. part.Given.Select(given =>
                network
                    .Inputs[given.Node]
                    .Where(c => scenario.Working[c] && network.Depth[network.Channels[c].From] < Cut)
                    .ToArray()
            ),
        ];
        int[] outputs = [.. Enumerable.Range(0, lengths.Length), .. part.Given.Select(given => given.Count)];
        int[] all = [.. lengths, .. entering.Select(channels => channels.Length + 1)],
            strides = [.. all.Select((_, i) => all[..i].Aggregate(1, (a, b) => a * b))];
        int values = strides[lengths.Length - 1] * lengths[^1],
            states = strides[^1] * all[^1] / values;
        double[] chances = new double[states * values];
        int[] counts = new int[outputs.Max() + 1];
        for (int i = 0; i < chances.Length; i++)
        {
            for (int axis = 0; axis < all.Length; axis++)
            {
                counts[outputs[axis]] = i / strides[axis] % all[axis];
            }

            // The table was scaled to sum to 1 over all its states.
            chances[i] = part.At(table, counts).Value * states;
        }

        return new Reading(
            ProbeOf(
                [
                    .. entering.SelectMany(
                        (channels, i) => channels.Select(c => (c, strides[lengths.Length + i] / values))
                    ),
                ],
                states
            ),
            values,
            chances
        );
    }

    private Probe ProbeOf((int Channel, int Stride)[] channels, int states)
    {
        int[] key = [.. channels.Select(pair => pair.Channel)];
        if (!probes.TryGetValue(key, out Probe? probe))
        {
            probes[key] = probe = new Probe(channels, states, Bins);
            Bins += states;
        }

        return probe;
    }

    private Observation With(Reading[] readings)
    {
        Readings = readings;
        Probes =
        [
            .. readings
                .GroupBy(reading => reading.Probe)
                .Select(group =>
                    (
                        group.Key,
                        Enumerable
                            .Range(0, group.Key.States)
                            .Select(state =>
                                group.Aggregate(0.0, (sum, reading) =>
                                    sum + reading.Given(state, n => Channels is null ? n : 0)
                                )
                            )
                            .ToArray()
                    )
                ),
        ];
        return this;
    }
}
