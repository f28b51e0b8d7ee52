using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// The steps that answer one question, channel by channel from the sources, and a bound on the states of each. Parts of
/// the network keep separate laws until their messages meet.
/// </summary>
internal sealed class AddressPlan
{
    private readonly Scenario scenario;
    private readonly MessageKinds kinds;
    private readonly AddressPrice price;
    private readonly List<Part> parts = [];

    /// <exception cref="LimitException">The steps so far are past the budget.</exception>
    public AddressPlan(Scenario scenario, AddressQuestion question, AddressPrice price)
    {
        this.scenario = scenario;
        this.price = price;
        kinds = new MessageKinds(scenario, question);
        price.AddPlanning(kinds.Passes.Count);
        foreach (Pass pass in kinds.Passes)
        {
            int place = scenario.Network.NumberOf(pass);
            int classified = kinds.Classified;
            if (pass.Node < scenario.Network.SourceCount)
            {
                Start(pass.Node);
            }

            if (Merged(parts.FindAll(part => part.Waiting.ContainsKey(place))) is { } holder)
            {
                Send(holder, pass.Node, place);
            }

            price.AddPlanning(kinds.Classified - classified + parts.Count);
        }

        Answer = Merged([.. parts])?.Law;
    }

    public List<AddressStep> Steps { get; } = [];

    /// <summary>The law that holds the counts at the end; null if no message can be counted.</summary>
    public int? Answer { get; }

    private void Start(int source)
    {
        Dictionary<int, Fraction> chances = [];
        foreach (Destination own in scenario.OwnDestinations![source])
        {
            foreach (int kind in kinds.At(source, own.Sink))
            {
                chances[kind] = chances.GetValueOrDefault(kind, 0) + own.Chance;
            }
        }

        if (chances.Count == 0 || scenario.Loads[source].IsZero)
        {
            return;
        }

        var part = new Part(source) { States = chances.Count + 1 };
        Receive(part, chances.Keys);
        parts.Add(part);
        Steps.Add(new AddressStep.Start(source, chances));
    }

    private Part? Merged(List<Part> meeting)
    {
        foreach (Part other in meeting.Skip(1))
        {
            Part part = meeting[0];
            foreach ((int place, Held held) in other.Waiting)
            {
                part.Hold(place, held);
            }

            part.Sources.AddRange(other.Sources);
            Charge(part, part.States * other.States);
            parts.Remove(other);
            Steps.Add(new AddressStep.Merge(part.Law, other.Law));
        }

        return meeting.FirstOrDefault();
    }

    private void Send(Part part, int node, int place)
    {
        Held held = part.Waiting[place];
        IGrouping<int, int>[] byDirection = [.. held.Kinds.GroupBy(kinds.DirectionOf)];
        foreach (IGrouping<int, int> asking in byDirection)
        {
            // The channels are alike, so those that matter may be filled first and the others not at all.
            int width = scenario.WorkingChannels(node, asking.Key).Length;
            int[] channels = kinds.ChannelsThatMatter(node, asking.Key);
            foreach ((int filled, int channel) in channels.Index())
            {
                var becomes = asking.ToDictionary(kind => kind, kind => kinds.After(kind, channel));
                bool isLast = filled == channels.Length - 1;
                Receive(part, becomes.Values.SelectMany(after => after));
                if (isLast && asking == byDirection[^1])
                {
                    part.Waiting.Remove(place);
                }

                Charge(part, part.States * (1 + Math.Min(becomes.Count, held.Most)));
                Steps.Add(new AddressStep.Fill(part.Law, becomes, width - filled, isLast));
            }
        }
    }

    /// <summary>Makes room for one more message, of any of these kinds, at each of their places.</summary>
    private void Receive(Part part, IEnumerable<int> possible)
    {
        foreach (IGrouping<int, int> atPlace in possible.GroupBy(kinds.PlaceOf))
        {
            part.Hold(atPlace.Key, new Held(Most: 1, [.. atPlace]));
        }
    }

    private void Charge(Part part, double terms)
    {
        part.States = Math.Min(terms, part.Waiting.Values.Aggregate(1.0, (product, held) => product * held.Multisets));
        price.AddStep(terms, part.States, part.Sources);
    }

    /// <summary>The most messages that one place can hold, and their possible kinds.</summary>
    private sealed record Held(int Most, HashSet<int> Kinds)
    {
        /// <summary>The binomial coefficient C(Most + kinds, Most).</summary>
        public double Multisets => Enumerable.Range(1, Most).Aggregate(1.0, (ways, n) => ways * (Kinds.Count + n) / n);
    }

    /// <summary>What is known of a law before it is computed.</summary>
    private sealed class Part(int source)
    {
        public int Law { get; } = source;

        public List<int> Sources { get; } = [source];

        public Dictionary<int, Held> Waiting { get; } = [];

        public double States { get; set; }

        public void Hold(int place, Held more) =>
            Waiting[place] = Waiting.TryGetValue(place, out Held? held)
                ? new Held(held.Most + more.Most, [.. held.Kinds, .. more.Kinds])
                : more;
    }
}
