using Multistage.Loads;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Exact results for traffic that depends on the source, on any wiring. The inputs of a switch may be dependent, so it
/// carries the joint law of the messages under way, whose states grow exponentially with the width of the network.
/// </summary>
internal sealed class MultipathSolver<T>(Scenario scenario, SolveOptions options, Func<Expr, T> convert) : ISolver<T>
    where T : IScalar<T>
{
    // Below this, 1 - success has lost too many of a double's digits, and the losses are summed instead.
    private const double SmallBlocking = 1e-2;

    private readonly Network network = scenario.Network;

    public Analysis Analyze()
    {
        IEnumerable<int> sinkNodes = Enumerable.Range(network.FirstSink, network.SinkCount);
        Load<T>[] arriving = Counts([.. sinkNodes.Select(AddressQuestion.Arrivals)]);
        return SinkArrivals.Analyze(scenario, arriving, bandwidth => SuccessAndBlocking(bandwidth, arriving));
    }

    public T[] Joint(int[] channels)
    {
        AddressLaw<T> law = Run(Plans([AddressQuestion.Loads(channels)])[0]);
        return Table(law, 1 << channels.Length, state => state.Sum(counted => 1 << ~counted));
    }

    public Load<T>[] Asking(int[] channels)
    {
        (int Node, int Direction)[] ways = Array.ConvertAll(channels, channel =>
            (network.Channels[channel].From, network.Channels[channel].Direction)
        );
        (int Node, int Direction)[] distinct = [.. ways.Distinct()];
        Load<T>[] counts = Counts(Array.ConvertAll(distinct, way => AddressQuestion.Asking(way.Node, way.Direction)));
        var byWay = distinct.Zip(counts).ToDictionary();
        return Array.ConvertAll(ways, way => byWay[way]);
    }

    private static T[] Table(AddressLaw<T> law, int length, Func<int[], int> indexOf)
    {
        var table = new T[length];
        Array.Fill(table, 0);
        foreach ((int[] state, T chance) in law.Chances)
        {
            table[indexOf(state)] += chance;
        }

        return table;
    }

    private (T Success, T Blocking) SuccessAndBlocking(T bandwidth, Load<T>[] arriving)
    {
        if (scenario.Offered.IsZero)
        {
            Expr alone = LoneMessage.Success(scenario);
            return (convert(alone), convert(1 - alone));
        }

        T offered = convert(scenario.Offered);
        T success = bandwidth / offered;
        if (!T.IsRoundedBelow(1 - success, SmallBlocking))
        {
            return (success, 1 - success);
        }

        T lostAtSinks = arriving.Select(load => load.Excess(scenario.SinkCapacity)).Total();
        T blocking = (LostInSwitches() + lostAtSinks) / offered;
        return (1 - blocking, blocking);
    }

    /// <summary>The expected overflow of every direction: a sum of positive terms.</summary>
    private T LostInSwitches()
    {
        IEnumerable<int> nodes = Enumerable.Range(0, network.FirstSink);
        AddressQuestion[] questions =
        [
            .. nodes.SelectMany(node =>
                network.Directions[node].Select((_, direction) => AddressQuestion.Asking(node, direction))
            ),
        ];
        IEnumerable<int[]> working = nodes.SelectMany(scenario.BundlesOf);
        return Counts(questions).Zip(working, (asking, channels) => asking.Excess(channels.Length)).Total();
    }

    /// <summary>The PMF of each question's one counter. A source holds one message, and other nodes one an input.</summary>
    private Load<T>[] Counts(AddressQuestion[] questions)
    {
        AddressPlan[] plans = Plans(questions);
        var counts = new Load<T>[plans.Length];
        for (int i = 0; i < counts.Length; i++)
        {
            options.Reach((double)i / counts.Length);
            int most = Math.Max(1, network.Inputs[questions[i].Node!.Value].Length);
            counts[i] = new(Table(Run(plans[i]), most + 1, state => state.Length));
        }

        return counts;
    }

    private AddressPlan[] Plans(AddressQuestion[] questions)
    {
        var price = new AddressPrice(scenario, options.Budget, T.Kind == NumberKind.Floats, questions.Length);
        AddressPlan[] plans = Array.ConvertAll(questions, Planned);
        price.Require();
        return plans;

        AddressPlan Planned(AddressQuestion question)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            price.BeginPlan();
            return new AddressPlan(scenario, question, price);
        }
    }

    private AddressLaw<T> Run(AddressPlan plan)
    {
        Dictionary<int, AddressLaw<T>> laws = [];
        foreach (AddressStep step in plan.Steps)
        {
            switch (step)
            {
                case AddressStep.Start start:
                    laws[step.Law] = Sent(start);
                    break;
                case AddressStep.Merge merge:
                    laws[step.Law] = laws[step.Law].Times(laws[merge.Other], options.Cancellation);
                    laws.Remove(merge.Other);
                    break;
                case AddressStep.Fill fill:
                    laws[step.Law] = laws[step.Law].After(fill, options.Cancellation);
                    break;
            }
        }

        return plan.Answer is { } answer ? laws[answer] : AddressLaw<T>.OfOne(none: 1, []);
    }

    private AddressLaw<T> Sent(AddressStep.Start start)
    {
        Expr load = scenario.Loads[start.Law];
        T none = convert(1 - (load * start.Chances.Values.Total()));
        return AddressLaw<T>.OfOne(none, start.Chances.Select(kind => (kind.Key, convert(load * kind.Value))));
    }
}
