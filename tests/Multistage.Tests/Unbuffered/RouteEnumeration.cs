using States = System.Collections.Generic.Dictionary<string, Multistage.Algebra.Fraction>;

namespace Multistage.Tests.Unbuffered;

/// <summary>
/// The oracle for folded and rerouted networks: it draws every address, and at each node tries every order of the
/// messages and every free channel toward each one's sink. It shares no code with the solver.
/// </summary>
internal sealed class RouteEnumeration(RoutedSample sample)
{
    // A state has a character for each channel: the digit of its message's sink, or one of these.
    private const char Free = '.';
    private const char Crossed = '#';

    private readonly Dictionary<char, string> sinks = sample.Weights.Keys.ToDictionary(sink => sink[1]);

    /// <summary>The law of a cycle's end. Channels into sinks, and those that are watched, are free only if unused.</summary>
    public States Ends(int[] watched)
    {
        States states = new() { [new string(Free, sample.Channels.Length)] = 1 };
        var steps = sample
            .Where(_ => true)
            .GroupBy(channel => (Stage: sample.StageOf(channel), Node: sample.Channels[channel].From));
        foreach (var step in steps.OrderBy(step => step.Key.Stage))
        {
            string node = step.Key.Node;
            int[] inputs = sample.Where(channel => channel.To == node);
            bool isLast = !steps.Any(later => later.Key.Node == node && later.Key.Stage > step.Key.Stage);
            States after = [];
            foreach ((string state, Fraction chance) in states)
            {
                if (sample.Loads.TryGetValue(node, out Fraction load))
                {
                    Seat(node, "", state, chance * (1 - load), after);
                    foreach ((char digit, string sink) in sinks)
                    {
                        Seat(node, $"{digit}", state, chance * load * sample.Chance(node, sink), after);
                    }

                    continue;
                }

                int[] leaving = Array.FindAll(inputs, input =>
                    sinks.TryGetValue(state[input], out string sink)
                    && (isLast || sample.Toward(node, sink).Any(step.Contains))
                );
                string left = leaving.Aggregate(state, (now, input) =>
                    With(now, input, watched.Contains(input) ? Crossed : Free)
                );
                Seat(node, string.Concat(leaving.Select(input => state[input])), left, chance, after);
            }

            states = after;
        }

        return states;
    }

    /// <summary>By pattern, whose bit i is the load on channel i.</summary>
    public static Fraction[] Joint(States ends, int[] watched) =>
        Law(ends, 1 << watched.Length, state =>
            watched.Select((channel, place) => state[channel] == Free ? 0 : 1 << place).Sum()
        );

    /// <summary>The PMF of what a sink takes.</summary>
    public Fraction[] Taken(States ends, string sink)
    {
        int[] inputs = sample.Where(channel => channel.To == sink);
        int most = Math.Min(inputs.Length, sample.Capacity ?? int.MaxValue);
        return Law(ends, most + 1, state => Math.Min(most, inputs.Count(channel => state[channel] != Free)));
    }

    public Fraction Success(States ends) =>
        sinks.Values.SelectMany(sink => Taken(ends, sink).Select((chance, count) => chance * count)).Total()
        / sample.Loads.Values.Total();

    private static Fraction[] Law(States ends, int values, Func<string, int> valueOf)
    {
        Fraction[] law = [.. Enumerable.Repeat<Fraction>(0, values)];
        foreach ((string state, Fraction chance) in ends)
        {
            law[valueOf(state)] += chance;
        }

        return law;
    }

    private static string With(string state, int channel, char content) =>
        $"{state[..channel]}{content}{state[(channel + 1)..]}";

    private void Seat(string node, string waiting, string state, Fraction chance, States outcomes)
    {
        if (chance.IsZero)
        {
            return;
        }

        if (waiting.Length == 0)
        {
            outcomes[state] = outcomes.GetValueOrDefault(state, 0) + chance;
        }

        foreach ((char message, int alike) in waiting.CountBy(message => message))
        {
            string others = waiting.Remove(waiting.IndexOf(message), 1);
            int[] free = Array.FindAll(sample.Toward(node, sinks[message]), channel => state[channel] == Free);
            string[] next =
                free.Length == 0 ? [state] : Array.ConvertAll(free, channel => With(state, channel, message));
            Array.ForEach(next, one =>
                Seat(node, others, one, chance * alike / waiting.Length / next.Length, outcomes)
            );
        }
    }
}
