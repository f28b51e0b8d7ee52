namespace Multistage.Workloads;

/// <summary>The fewest and the most switches on the ways of some packets.</summary>
internal readonly record struct PathLengths(int Shortest, int Longest)
{
    private static readonly PathLengths None = new(int.MaxValue, int.MinValue);

    /// <summary>Of the packets that arrive; null if none does. Linear in the plan's taps.</summary>
    public static PathLengths? Of(FlowPlan plan)
    {
        var byStream = new PathLengths[plan.Directions.Count][];
        PathLengths delivered = None;
        foreach ((int place, PlannedDirection direction) in plan.Directions.Index())
        {
            PathLengths[] streams = byStream[place] = new PathLengths[direction.Streams];
            Array.Fill(streams, direction.IsSource ? new(0, 0) : None);
            foreach (Feed feed in direction.Feeds)
            {
                foreach (Tap tap in feed.Taps)
                {
                    (int shortest, int longest) = byStream[feed.From][tap.From];
                    streams[tap.To] = Both(streams[tap.To], new(shortest + 1, longest + 1));
                }
            }

            if (direction.IntoSinks > 0)
            {
                delivered = streams.Aggregate(delivered, Both);
            }
        }

        return delivered == None ? null : delivered;
    }

    private static PathLengths Both(PathLengths one, PathLengths other) =>
        new(Math.Min(one.Shortest, other.Shortest), Math.Max(one.Longest, other.Longest));
}
