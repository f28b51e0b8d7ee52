namespace Multistage.Buffered;

/// <summary>
/// The steady state of q' = min(b, max(q - 1, 0) + C), for arrivals C that are independent from cycle to cycle.
/// </summary>
/// <param name="Load">The mean of C.</param>
/// <param name="Pmf">From p_0, as far as it is listed.</param>
/// <param name="Busy">1 - p_0.</param>
/// <param name="Dropped">The share of arrivals that is lost.</param>
/// <param name="Stay">The mean cycles that an accepted packet spends here.</param>
/// <param name="MeanQueue">E[q].</param>
/// <param name="Lost">Packets lost in a cycle.</param>
internal sealed record OutputQueue<T>(T Load, T[] Pmf, T Busy, T Dropped, T Stay, T MeanQueue, T Lost)
{
    public OutputQueue<TOther> Map<TOther>(Func<T, TOther> change) =>
        new(
            change(Load),
            [.. Pmf.Select(change)],
            change(Busy),
            change(Dropped),
            change(Stay),
            change(MeanQueue),
            change(Lost)
        );
}

/// <summary>
/// Solves a queue by the recurrence of eq 4, which needs no roots. It costs the places times the radix.
/// </summary>
internal static class OutputQueue
{
    /// <summary>How many probabilities of an unlimited queue are listed.</summary>
    public const int ListedOfUnlimited = 32;

    /// <summary><paramref name="slack"/> is 1 - p, known more exactly than by subtracting.</summary>
    public static OutputQueue<T> Of<T>(Arrivals<T> arrivals, T slack, int? places, int listed = ListedOfUnlimited)
        where T : IScalar<T>
    {
        T load = arrivals.Load,
            some = load * arrivals.Above[0];
        T[] weights = Weights(arrivals, slack, places ?? listed - 1);
        if (places is null)
        {
            // Nothing is lost, so p_0 = 1 - p; the mean is p + E[C (C - 1)] / (2 (1 - p)).
            T cycles = 1 + (arrivals.Pairs / slack);
            return new(load, Pmf(arrivals.None / slack), load, 0, cycles, load * cycles, 0);
        }

        int last = weights.Length - 1;
        T longer = Total(1, last, j => weights[j]),
            total = 1 + longer,
            busy = some + longer;
        T packets = some + Total(1, last, j => (j + 1) * weights[j]);

        // Weight j leaves j packets after the service, and so b - j free places. Summing the overflow avoids p - (1 -
        // p_0), which cancels.
        T dropped =
            Total(1, Math.Min(weights.Length, arrivals.Excess.Length - 1), free =>
                weights[^free] * arrivals.Excess[free]
            ) / total;
        return new(
            load,
            Pmf(total),
            busy / total,
            dropped,
            busy.IsZero ? 1 : packets / busy,
            packets / total,
            load * dropped
        );

        T[] Pmf(T sum) => [arrivals.None / sum, some / sum, .. weights.Skip(1).Select(weight => weight / sum)];
    }

    /// <summary>In proportion to p_0 + p_1, p_2, p_3, ..., the first being 1.</summary>
    public static T[] Weights<T>(Arrivals<T> arrivals, T slack, int count)
        where T : IScalar<T>
    {
        // The coefficients sum to 1 - deficit. Below this deficit, floats take the recurrence in differences.
        const double NearSaturation = 0.5;
        T[] climbs = arrivals.Climbs,
            weights = [1, .. Enumerable.Repeat((T)0, count - 1)];
        T deficit = slack / arrivals.None,
            carried = 0;
        T[]? steps = T.IsRoundedBelow(deficit, NearSaturation) ? [.. weights] : null;
        T[] later = steps is null ? [] : Arrivals.TailSums(climbs)[1..];
        for (int j = 1; j < count; j++)
        {
            if (steps is null)
            {
                weights[j] = Convolved(climbs, weights, j);
            }
            else
            {
                // A rounding error in the coefficients would be raised to the power j. The differences follow the
                // deficit itself, and are added up with Kahan's compensation.
                steps[j] = 0 - (deficit * weights[j - 1]) - Convolved(later, steps, j);
                weights[j] = weights[j - 1] + (steps[j] + carried);
                carried = steps[j] + carried - (weights[j] - weights[j - 1]);
            }

            if (T.IsOutOfRange(weights[j]))
            {
                weights[j] = 0;
                break;
            }
        }

        return weights;
    }

    private static T Convolved<T>(T[] coefficients, T[] values, int place)
        where T : IScalar<T>
    {
        T sum = 0;
        for (int back = Math.Min(place, coefficients.Length); back > 0; back--)
        {
            sum += coefficients[back - 1] * values[place - back];
        }

        return sum;
    }

    /// <summary>By halves, so that a million floats keep their digits.</summary>
    private static T Total<T>(int first, int last, Func<int, T> term)
        where T : IScalar<T> =>
        first > last ? 0
        : first == last ? term(first)
        : Total(first, (first + last) / 2, term) + Total(((first + last) / 2) + 1, last, term);
}
