namespace Multistage.Workloads;

/// <summary>Packets in unit time, with the means of what they have been through.</summary>
/// <param name="Rate">How many.</param>
/// <param name="Passed">The switches on their way so far.</param>
/// <param name="Waited">Their time behind other packets.</param>
internal readonly record struct Traffic<T>(T Rate, T Passed, T Waited)
    where T : IScalar<T>
{
    public static Traffic<T> None => new(0, 0, 0);

    /// <summary>Both together. Means that are equal stay as they are, which keeps formulas short.</summary>
    public static Traffic<T> Of(IReadOnlyList<Traffic<T>> parts)
    {
        if (parts.Count <= 1)
        {
            return parts.Count == 1 ? parts[0] : None;
        }

        T rate = parts.Select(part => part.Rate).Total();
        return new(rate, Mean(part => part.Passed), Mean(part => part.Waited));

        T Mean(Func<Traffic<T>, T> of)
        {
            T first = of(parts[0]);
            if (rate.IsZero || parts.All(part => EqualityComparer<T>.Default.Equals(of(part), first)))
            {
                return first;
            }

            // Floats divide first, since a tiny rate times a tiny wait would underflow.
            return T.Kind == NumberKind.Floats
                ? parts.Select(part => part.Rate / rate * of(part)).Total()
                : parts.Select(part => part.Rate * of(part)).Total() / rate;
        }
    }
}

/// <summary>What a queue does to the packets of one feed.</summary>
/// <param name="Share">The part of them that it hands on.</param>
/// <param name="Wait">Their mean wait in it.</param>
internal readonly record struct Admission<T>(T Share, T Wait);

/// <summary>What a queue does to its traffic.</summary>
/// <param name="Sent">What it hands on, over all its channels.</param>
/// <param name="Admissions">By feed.</param>
internal sealed record Passage<T>(T Sent, Admission<T>[] Admissions);

/// <summary>What asks for a direction.</summary>
/// <param name="Place">That of the direction in the plan.</param>
/// <param name="Rate">In all.</param>
/// <param name="ByFeed">From one channel of each feed.</param>
internal sealed record Demanded<T>(int Place, T Rate, T[] ByFeed);

/// <summary>
/// Follows a plan's traffic from the sources on. A direction's working channels share its packets evenly. Linear in
/// the plan's taps.
/// </summary>
internal sealed class FollowedTraffic<T>
    where T : IScalar<T>
{
    private readonly Func<Expr, T> convert;
    private readonly Func<Demanded<T>, Passage<T>> pass;

    // By place, the streams on one of the direction's channels.
    private readonly Traffic<T>[][] streams;

    /// <param name="plan">The directions.</param>
    /// <param name="convert">Gives a load or a share in this number type.</param>
    /// <param name="pass">Solves a queue. It is asked in the plan's order. By default, none loses or delays.</param>
    public FollowedTraffic(FlowPlan plan, Func<Expr, T> convert, Func<Demanded<T>, Passage<T>>? pass = null)
    {
        this.convert = convert;
        this.pass = pass ?? Freely;
        streams = new Traffic<T>[plan.Directions.Count][];
        Asked = new T[streams.Length];
        List<Traffic<T>> arriving = [];
        for (int place = 0; place < streams.Length; place++)
        {
            PlannedDirection direction = plan.Directions[place];
            Traffic<T>[] sent = direction.IsSource ? FromSource(place, direction) : FromSwitch(place, direction);
            Offered += direction.IsSource ? direction.Copies * Asked[place] : 0;
            if (direction.Channels == 0)
            {
                Stranded += direction.Copies * Asked[place];
                continue;
            }

            streams[place] = direction.Channels == 1 ? sent : Array.ConvertAll(sent, OnOneChannel);
            if (direction.IntoSinks > 0)
            {
                Traffic<T> each = Traffic<T>.Of(streams[place]);
                arriving.Add(each with { Rate = (long)direction.Copies * direction.IntoSinks * each.Rate });
            }

            Traffic<T> OnOneChannel(Traffic<T> stream) => stream with { Rate = stream.Rate / direction.Channels };
        }

        Delivered = Traffic<T>.Of(arriving);
    }

    /// <summary>By place, what asks for one such direction.</summary>
    public T[] Asked { get; }

    /// <summary>What the sources send.</summary>
    public T Offered { get; } = 0;

    /// <summary>What asks for directions without a working channel.</summary>
    public T Stranded { get; } = 0;

    /// <summary>What reaches the sinks.</summary>
    public Traffic<T> Delivered { get; }

    private static Passage<T> Freely(Demanded<T> demand) =>
        new(demand.Rate, Array.ConvertAll(demand.ByFeed, _ => new Admission<T>(Share: 1, Wait: 0)));

    private Traffic<T>[] FromSource(int place, PlannedDirection source)
    {
        T load = convert(source.Load);
        Traffic<T>[] sent = Array.ConvertAll(source.Mix, chance => new Traffic<T>(load * T.From(chance), 0, 0));
        Asked[place] = sent.Select(stream => stream.Rate).Total();
        return sent;
    }

    private Traffic<T>[] FromSwitch(int place, PlannedDirection direction)
    {
        Feed[] feeds = direction.Feeds;
        T[] shares = Array.ConvertAll(feeds, feed => convert(feed.Share));
        var byFeed = new T[feeds.Length];
        T asked = 0;
        for (int i = 0; i < feeds.Length; i++)
        {
            Traffic<T>[] link = streams[feeds[i].From];
            byFeed[i] = shares[i] * feeds[i].Taps.Select(tap => link[tap.From].Rate).Total();
            asked += feeds[i].Count * byFeed[i];
        }

        Asked[place] = asked;
        if (direction.Channels == 0)
        {
            return [];
        }

        Passage<T> passage = pass(new(place, asked, byFeed));
        var joining = new List<Traffic<T>>[direction.Streams];
        for (int i = 0; i < feeds.Length; i++)
        {
            (T admitted, T wait) = passage.Admissions[i];
            T scale = feeds[i].Count * shares[i] * admitted;
            foreach (Tap tap in feeds[i].Taps)
            {
                Traffic<T> before = streams[feeds[i].From][tap.From];
                (joining[tap.To] ??= []).Add(new(scale * before.Rate, before.Passed + 1, before.Waited + wait));
            }
        }

        // The queue's own form of the total is the shorter.
        Traffic<T>[] sent = Array.ConvertAll(joining, Traffic<T>.Of);
        return sent is [Traffic<T> only] ? [only with { Rate = passage.Sent }] : sent;
    }
}
