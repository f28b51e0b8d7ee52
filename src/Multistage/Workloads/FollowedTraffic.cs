namespace Multistage.Workloads;

/// <summary>Packets in unit time, with the means of what they have been through.</summary>
/// <param name="Rate">How many.</param>
/// <param name="Passed">The switches on their way so far.</param>
/// <param name="Waited">Their time behind other packets.</param>
internal readonly record struct Traffic<T>(T Rate, T Passed, T Waited)
    where T : IScalar<T>
{
    /// <summary>All of them together.</summary>
    public static Traffic<T> Of(ReadOnlySpan<Traffic<T>> parts)
    {
        if (parts.Length <= 1)
        {
            return parts.IsEmpty ? new(0, 0, 0) : parts[0];
        }

        T rate = parts[0].Rate;
        foreach (Traffic<T> part in parts[1..])
        {
            rate += part.Rate;
        }

        return new(rate, Mean(parts, rate, part => part.Passed), Mean(parts, rate, part => part.Waited));
    }

    /// <summary>Values that are all equal stay as they are, which keeps formulas short.</summary>
    private static T Mean(ReadOnlySpan<Traffic<T>> parts, T rate, Func<Traffic<T>, T> value)
    {
        T first = value(parts[0]);
        bool areEqual = true;
        foreach (Traffic<T> part in parts[1..])
        {
            areEqual &= EqualityComparer<T>.Default.Equals(value(part), first);
        }

        if (areEqual || rate.IsZero)
        {
            return first;
        }

        // Floats divide first, since a tiny rate times a tiny wait would underflow.
        bool isRounded = T.Kind == NumberKind.Floats;
        T sum = 0;
        foreach (Traffic<T> part in parts)
        {
            sum += (isRounded ? part.Rate / rate : part.Rate) * value(part);
        }

        return isRounded ? sum : sum / rate;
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

        Delivered = Traffic<T>.Of([.. arriving]);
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
        T load = convert(source.Load * source.Turn);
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
            T tapped = 0;
            foreach (Tap tap in feeds[i].Taps)
            {
                tapped += link[tap.From].Rate;
            }

            byFeed[i] = shares[i] * tapped;
            asked += feeds[i].Count * byFeed[i];
        }

        Asked[place] = asked;
        if (direction.Channels == 0)
        {
            return [];
        }

        Passage<T> passage = pass(new(place, asked, byFeed));
        Traffic<T>[] sent = Joined(direction, shares, passage.Admissions);

        // The queue's own form of the total is the shorter.
        return sent is [Traffic<T> only] ? [only with { Rate = passage.Sent }] : sent;
    }

    /// <summary>What leaves a queue, by stream.</summary>
    private Traffic<T>[] Joined(PlannedDirection direction, T[] shares, Admission<T>[] admissions)
    {
        // The parts of stream s are listed together, and end up before ends[s].
        int[] ends = new int[direction.Streams + 1];
        foreach (Feed feed in direction.Feeds)
        {
            foreach (Tap tap in feed.Taps)
            {
                ends[tap.To + 1]++;
            }
        }

        for (int stream = 1; stream < ends.Length; stream++)
        {
            ends[stream] += ends[stream - 1];
        }

        var parts = new Traffic<T>[ends[^1]];
        for (int i = 0; i < shares.Length; i++)
        {
            Feed feed = direction.Feeds[i];
            T scale = feed.Count * shares[i] * admissions[i].Share;
            foreach (Tap tap in feed.Taps)
            {
                (T rate, T passed, T waited) = streams[feed.From][tap.From];
                parts[ends[tap.To]++] = new(scale * rate, passed + 1, waited + admissions[i].Wait);
            }
        }

        var joined = new Traffic<T>[direction.Streams];
        int start = 0;
        for (int stream = 0; stream < joined.Length; stream++)
        {
            joined[stream] = Traffic<T>.Of(parts.AsSpan(start..ends[stream]));
            start = ends[stream];
        }

        return joined;
    }
}
