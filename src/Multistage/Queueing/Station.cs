namespace Multistage.Queueing;

/// <summary>
/// An M/M/1/L queue, from weights w_k in proportion to rho^k (eq 1). Every measure is a ratio of sums of positive
/// terms, so none cancels near rho = 1, where the paper's closed forms do.
/// </summary>
/// <param name="Rho">Arrival rate over service rate.</param>
/// <param name="Weights">Those that are listed, from w_0.</param>
/// <param name="Empty">w_0.</param>
/// <param name="Full">w_L, or 0 without a limit.</param>
/// <param name="Open">The sum of w_k for k below L: the states that accept a packet.</param>
/// <param name="Ahead">The sum of k w_k over those states.</param>
internal sealed record Station<T>(T Rho, T[] Weights, T Empty, T Full, T Open, T Ahead)
    where T : IScalar<T>
{
    public T Idle => Empty / (Open + Full);

    /// <summary>1 - <see cref="Idle"/>, as the work that is accepted.</summary>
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
        T full = isLonger ? Rho * Full : Full;
        T total = open + full;
        return new(Rho * open / total, Slack: Empty / total, Lost: Rho * full / total);
    }
}

/// <summary>What a station hands on, over the service rate.</summary>
/// <param name="Rho">The next stage's rho.</param>
/// <param name="Slack">1 minus that, without cancellation.</param>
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
