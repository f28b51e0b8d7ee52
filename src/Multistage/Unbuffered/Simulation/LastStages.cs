using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// The hybrid method (Sobalvarro, section 5.6). The last stages are solved exactly, once, for every load that can enter
/// them. A simulated cycle stops at the cut before them, and counts with the whole distribution that its loads lead to.
/// </summary>
internal sealed class LastStages
{
    private readonly ProbeLayout layout = new();

    /// <summary>Of these channels' joint loads; without any, of the sinks.</summary>
    public static Observation Observe(Scenario scenario, int[]? channels, int exactStages, SolveOptions options)
    {
        Network network = scenario.Network;
        int cut = FirstExactStage(scenario, channels, exactStages);
        var computation = new Computation(network, options, "solving the last stages");
        var questions = new Questions(scenario, computation, cut);
        Solved[] answers = channels is null
            ? [.. Enumerable.Range(0, network.SinkCount).Select(questions.Sink)]
            : [questions.Channels(channels)];
        double entries = answers.Sum(answer => computation.Steps[answer.Step].Size);
        Limits.Require(entries, Limits.HybridEntries, "entries in the tables of the exact stages");
        int[] steps = [.. answers.Select(answer => answer.Step).Distinct()];
        Dictionary<int, Real[]> tables = FloatTables.Compute(computation, steps, options);

        var stages = new LastStages();
        Reading[] readings =
        [
            .. answers.Select((answer, sink) => stages.Read(answer, tables[answer.Step], Lengths(sink))),
        ];
        return new Observation(cut, channels, readings);

        // A sink has one count, and channels have a load of 0 or 1 each.
        int[] Lengths(int sink) =>
            channels is null ? [scenario.SinkWidth(sink) + 1] : Array.ConvertAll(channels, _ => 2);
    }

    private static int FirstExactStage(Scenario scenario, int[]? channels, int exactStages)
    {
        int last = channels?.Max(scenario.StageBefore) ?? scenario.Network.Stages;
        int cut = last - exactStages + 1;
        if (cut < 1)
        {
            throw new InputException(
                "exact-stages",
                $"must be from 1 to the {last} stages that there are, not {exactStages}"
            );
        }

        if (channels is not null && channels.Min(scenario.StageBefore) < cut)
        {
            throw new InputException("exact-stages", "must reach back to the stage of every channel that is watched");
        }

        return cut;
    }

    /// <summary>
    /// Rearranges a solved table by state, then by value. A place in the new table is a number in mixed radix. Its low
    /// digits are the counts that were asked for, whose radices are <paramref name="lengths"/>, and make the value. Its
    /// high digits are the messages on each set of given channels, and make the state.
    /// </summary>
    private Reading Read(Solved answer, Real[] table, int[] lengths)
    {
        List<Digit> digits = [];
        int values = 1;
        for (int output = 0; output < lengths.Length; output++)
        {
            digits.Add(new Digit(output, Stride: values, lengths[output]));
            values *= lengths[output];
        }

        List<(int Channel, int Stride)> probed = [];
        int states = 1;
        foreach ((int[] entering, int output) in answer.Given)
        {
            foreach (int channel in entering)
            {
                probed.Add((channel, Stride: states));
            }

            digits.Add(new Digit(output, Stride: states * values, entering.Length + 1));
            states *= entering.Length + 1;
        }

        double[] chances = new double[states * values];
        int[] outputs = new int[digits.Max(digit => digit.Output) + 1];
        for (int place = 0; place < chances.Length; place++)
        {
            foreach (Digit digit in digits)
            {
                outputs[digit.Output] = place / digit.Stride % digit.Radix;
            }

            // The table was scaled to sum to 1 over all its states.
            chances[place] = answer.At(table, outputs).Value * states;
        }

        return new Reading(layout.Of([.. probed], states), values, chances);
    }

    /// <summary>The digit of a place that holds the value of one output of the solved table.</summary>
    private sealed record Digit(int Output, int Stride, int Radix);
}
