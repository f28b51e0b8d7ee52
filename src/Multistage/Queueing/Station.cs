namespace Multistage.Queueing;

/// <summary>
/// An M/M/1/L queue, from weights w_k in proportion to rho^k (eq 1). Every measure is a ratio of sums of positive
/// terms, so none cancels near rho = 1, where the paper's closed forms do. With d servers, w_k is w_(k-1) rho/min(k, d).
/// </summary>
/// <param name="Rho">Arrival rate over service rate.</param>
/// <param name="Weights">Those that are listed, from w_0.</param>
/// <param name="Empty">w_0.</param>
/// <param name="Full">w_L, or 0 without a limit.</param>
/// <param name="Open">The sum of w_k for k below L: the states that accept a packet.</param>
/// <param name="Ahead">The sum over those states of w_k times the wait there: k, or (k - d + 1)/d.</param>
internal sealed record Station<T>(T Rho, T[] Weights, T Empty, T Full, T Open, T Ahead)
    where T : IScalar<T>
{
    public int Servers { get; init; } = 1;

    public T Idle => Empty / (Open + Full);

    /// <summary>The mean number of busy servers, as the work that is accepted.</summary>
    public T Busy => Rho * Open / (Open + Full);

    /// <summary>The chance that a departure leaves the queue empty.</summary>
    public T LeftEmpty => Empty / Open;

    /// <summary>In mean service times: one for each packet that an accepted packet finds ahead of it.</summary>
    public T Wait => Ahead / Open;

    /// <summary>Little's law, eq 3.</summary>
    public T MeanQueue => Busy * (Wait + 1);

    public IEnumerable<T> Pmf => Weights.Select(weight => weight / (Open + Full));

    public Flow<T> HandOn(FlowRule rule)
    {
        // The published rule is that of a queue with one more place.
        bool isLonger = rule == FlowRule.Published;
        T open = isLonger ? Open + Full : Open;
        T full = isLonger ? Rho * Full / Servers : Full;
        T total = open + full;
        return new(Rho * open / total, Slack: Empty / total, Lost: Rho * full / total);
    }
}

/// <summary>What a station hands on, over the service rate.</summary>
/// <param name="Rho">The next stage's rho.</param>
/// <param name="Slack">With one server, 1 minus that, without cancellation.</param>
/// <param name="Lost">This stage's rho minus that.</param>
internal sealed record Flow<T>(T Rho, T Slack, T Lost);

/// <summary>Makes stations.</summary>
internal static class Stations
{
    /// <summary>How many probabilities of an unlimited queue are listed.</summary>
    public const int ListedOfUnlimited = 32;

    /// <summary>
    /// Linear in the places. <paramref name="slack"/> is 1 - rho, known more exactly than by subtracting.
    /// </summary>
    public static Station<T> Of<T>(T rho, T slack, int? places)
        where T : IScalar<T>
    {
        if (places is not { } last)
        {
            T[] listed = Powers(rho, slack, ListedOfUnlimited);
            return new(rho, listed, Empty: 1, Full: 0, Open: 1 / slack, Ahead: rho / slack / slack);
        }

        // Floats count down from the full queue when rho is above 1, so that nothing overflows.
        T[] weights = T.IsRoundedBelow(slack, 0)
            ? [.. Powers(1 / rho, (0 - slack) / rho, last + 1).Reverse()]
            : Powers(rho, slack, last + 1);
        return new(
            rho,
            weights,
            Empty: weights[0],
            Full: weights[last],
            Open: weights.Take(last).Total(),
            Ahead: weights.Take(last).Select((weight, k) => k * weight).Total()
        );
    }

    /// <summary>M/M/d/K, with K <paramref name="places"/> in all; or M/M/d, with so many weights listed.</summary>
    public static Station<T> WithServers<T>(T rho, int servers, int? places, int listed)
        where T : IScalar<T>
    {
        T[] weights = Weights(rho, servers, last: places ?? Math.Max(servers, listed - 1));
        if (places is not { } last)
        {
            T slack = (servers - rho) / servers;
            T allBusy = weights[servers] / slack;
            T any = weights.Take(servers).Total() + allBusy;
            return new(rho, weights[..listed], weights[0], Full: 0, any, allBusy / slack / servers)
            {
                Servers = servers,
            };
        }

        T ahead = weights[servers..last].Select((weight, waiting) => (waiting + 1) * weight).Total() / servers;
        return new(rho, weights, weights[0], weights[last], weights.Take(last).Total(), ahead) { Servers = servers };
    }

    /// <summary>With the sums closed, so that the number of places may be a symbol.</summary>
    public static Station<Expr> InClosedForm(Expr rho, Expr? places)
    {
        if (places is null)
        {
            return Of(rho, 1 - rho, null);
        }

        if (rho.IsZero)
        {
            return new(rho, [], Empty: 1, Full: 0, Open: 1, Ahead: 0);
        }

        var k = Substitution.Fresh("k", rho);
        Expr open = Expr.Summation(rho.Pow(k), k.Name, 0, places - 1);
        Expr ahead = Expr.Summation(k * rho.Pow(k), k.Name, 0, places - 1);
        return new(rho, [], Empty: 1, Full: rho.Pow(places), open, ahead);
    }

    /// <summary>Floats count outward from the likeliest length, so that nothing overflows.</summary>
    private static T[] Weights<T>(T rho, int servers, int last)
        where T : IScalar<T>
    {
        double rounded = T.AsFloat(rho) ?? 0;
        int likeliest = rounded > servers ? last : (int)rounded;
        var weights = new T[last + 1];
        weights[likeliest] = 1;
        for (int k = likeliest; k > 0; k--)
        {
            weights[k - 1] = weights[k] * Math.Min(k, servers) / rho;
        }

        for (int k = likeliest + 1; k <= last; k++)
        {
            weights[k] = weights[k - 1] * rho / Math.Min(k, servers);
        }

        return weights;
    }

    private static T[] Powers<T>(T ratio, T slack, int count)
        where T : IScalar<T>
    {
        // A float ratio near 1 carries one rounding error into every factor alike, and w - w * slack does not.
        bool nearOne = T.IsRoundedBelow(slack, 0.5);
        var powers = new T[count];
        powers[0] = 1;
        for (int k = 1; k < count; k++)
        {
            T previous = powers[k - 1];
            powers[k] = nearOne ? previous - (previous * slack) : previous * ratio;
        }

        return powers;
    }
}
