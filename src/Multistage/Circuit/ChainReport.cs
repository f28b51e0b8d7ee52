using Multistage.Chains;

namespace Multistage.Circuit;

/// <summary>Reads the results from the states of a <see cref="Chain"/>, as means that come from one solution.</summary>
internal sealed class ChainReport(Layout layout, Wiring wiring, CircuitTasks tasks, IReadOnlyList<InputState[]> states)
{
    private readonly Census[] censuses = [.. states.Select(Census.Of)];
    private readonly List<Func<int, Fraction>> rewards = [];

    public CircuitAnalysis Solve(MarkovChain<Fraction> chain, SolveOptions options)
    {
        int[] activeCounts = [.. censuses.Select(census => census.Active).Distinct().Order()];
        int time = InTime(_ => 1);
        int completions = InTime(state => censuses[state].Transmitting);
        int present = InTime(state => censuses[state].Tasks);
        int losses = Reward(state => censuses[state].IsLosing ? 1 : 0);
        Shape? watched = layout is DeltaLayout { Shape.Stages: > 1 } delta && !tasks.Retries ? delta.Shape : null;
        int accompanied = InTime(state => watched is { } shape ? Accompanied(states[state], shape) : 0);
        int[] chances = Array.ConvertAll(activeCounts, n => InTime(state => censuses[state].Active == n ? 1 : 0));
        int[] flows = Array.ConvertAll(activeCounts, n => InTime(state => censuses[state].TransmittingIfActive(n)));
        int[] held = [.. layout.Classes.Select((_, links) => InTime(state => Held(states[state], links)))];
        int fates = chain.ClosedClasses().Length;
        Fraction[] means = fates == 1 ? chain.Means([.. rewards], options) : OverAllFates(chain, time, options);

        List<ActiveInputs> rows = [];
        for (int row = 0; row < activeCounts.Length; row++)
        {
            Fraction chance = means[chances[row]];
            if (!chance.IsZero)
            {
                rows.Add(
                    new ActiveInputs(
                        activeCounts[row],
                        Quantity.Of(chance / means[time]),
                        Scaled(means[flows[row]] / chance)
                    )
                );
            }
        }

        Fraction departures = means[completions] + means[losses];
        string size = $"{Limits.Describe(chain.Count)} {(chain.Count == 1 ? "state" : "states")}";
        return new CircuitAnalysis(Scaled(means[completions] / means[time]), rows)
        {
            ResponseTime = Quantity.Exactly(means[present] / departures / tasks.ServiceRate),
            Loss = layout.HasDeadEnds ? Quantity.Of(means[losses] / departures) : null,
            Links = [.. layout.Classes.Zip(held, Row)],
            ArrivalSeesOtherInputActive = watched is null ? null : Quantity.Of(means[accompanied] / departures),
            Notes = [$"Exact for the system itself, from a chain of {size}.", .. FateNotes(fates), .. layout.Notes],
        };

        LinkUse Row(LinkClass links, int reward) =>
            new(links.Name, links.Stage, Quantity.Of(means[reward] / means[time] / links.Count));
    }

    private static IEnumerable<string> FateNotes(int fates)
    {
        if (fates > 1)
        {
            yield return $"The system settles for good in one of {Limits.Describe(fates)} sets of states. "
                + "The results are the means over these, by their chances.";
        }
    }

    /// <summary>
    /// The means in unit time, where the chain can end in several closed classes. Rates become the chances of a step
    /// at the greatest total rate, which keeps both the law of each class and the chance of reaching it.
    /// </summary>
    private Fraction[] OverAllFates(MarkovChain<Fraction> chain, int time, SolveOptions options)
    {
        Fraction fastest = chain.Rates.Max(leaving => leaving.Values.Total());
        var run = new LongRun<Fraction>(new(chain.Rates.Select(Stepped)), InUnitTime, options);
        return run.Means([.. rewards.Select(reward => run.Recurrent.Select(reward).ToArray())]);

        Dictionary<int, Fraction> Stepped(IReadOnlyDictionary<int, Fraction> leaving, int state)
        {
            Dictionary<int, Fraction> moves = leaving.ToDictionary(move => move.Key, move => move.Value / fastest);
            moves[state] = moves.GetValueOrDefault(state) + 1 - moves.Values.Total();
            return moves;
        }

        Fraction[] InUnitTime(Dictionary<int, Fraction>[] rates, Fraction[][] values, SolveOptions within)
        {
            Fraction[] means = StationaryMeans.InFractions(rates, values, within);
            return Array.ConvertAll(means, mean => mean / means[time]);
        }
    }

    /// <summary>
    /// How many transmitting tasks share their last switch with another task. A switch goes from one task to more as
    /// often as it goes back, so the share of completions that leave company behind is the share of arrivals that find
    /// it (Section 5.5.2).
    /// </summary>
    private int Accompanied(InputState[] state, Shape shape)
    {
        InputState[] atLastStage = Array.FindAll(state, input => input.Path.Length >= shape.Stages);
        return atLastStage.Count(input => input.Activity == Activity.Transmitting && HasCompany(input));

        bool HasCompany(InputState sender) => atLastStage.Count(input => LastSwitch(input) == LastSwitch(sender)) > 1;

        Junction LastSwitch(InputState input) => wiring.Links[input.Path[shape.Stages - 1]].End;
    }

    private int Held(InputState[] state, int linkClass) =>
        state.Sum(input => input.Path.Count(link => wiring.Links[link].Class == linkClass));

    /// <summary>Gives the place of its mean.</summary>
    private int Reward(Func<int, long> value)
    {
        rewards.Add(state => value(state));
        return rewards.Count - 1;
    }

    /// <summary>A reward that counts only in the states that last.</summary>
    private int InTime(Func<int, long> value) => Reward(state => censuses[state].Lasts ? value(state) : 0);

    private Quantity Scaled(Fraction rate) => Quantity.Exactly(tasks.ServiceRate * rate);

    /// <summary>What the results need to know of a state.</summary>
    private sealed record Census(long Tasks, int Active, int Transmitting, bool IsLosing, bool IsUnstarted)
    {
        public bool Lasts => !IsLosing && !IsUnstarted;

        public static Census Of(InputState[] state) =>
            new(
                state.Sum(input => (long)input.Queue),
                state.Count(input => input.Queue > 0),
                state.Count(input => input.Activity == Activity.Transmitting),
                Array.Exists(state, input => input.Activity == Activity.Stranded),
                Array.Exists(state, input => input.IsUnstarted)
            );

        public int TransmittingIfActive(int active) => Active == active ? Transmitting : 0;
    }
}
