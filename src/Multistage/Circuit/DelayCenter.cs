namespace Multistage.Circuit;

/// <summary>
/// The closed network of a delay center and one server of rate T(m), which is the model's throughput with m tasks. Of
/// N tasks that think for Z, m are at the server with a chance P(m), where P(m) T(m) = P(m - 1) (N - m + 1)/Z. It costs
/// twice the weights of all populations.
/// </summary>
/// <param name="counts">The numbers of active inputs that have <paramref name="rates"/>.</param>
/// <param name="rates">mu_n.</param>
/// <param name="completions">For a population, weights in proportion to t_n, from some n on.</param>
internal sealed class DelayCenter<T>(Window counts, T[] rates, Func<long, (long First, T[] Weights)> completions)
    where T : IScalar<T>
{
    /// <param name="present">The numbers of tasks that the server may have. The last is the population.</param>
    /// <param name="thinkTime">In mean transmission times.</param>
    /// <param name="cancellation">Is looked at for each of those numbers.</param>
    public ServerLaw<T> Law(Window present, T thinkTime, CancellationToken cancellation)
    {
        T[] chances = Chances(present, thinkTime, cancellation);
        T[] active = [.. Enumerable.Repeat<T>(0, rates.Length)];
        T throughput = 0;
        T meanTasks = 0;
        for (long tasks = Math.Max(1, present.First); tasks <= present.Last; tasks++)
        {
            cancellation.ThrowIfCancellationRequested();
            T chance = chances[tasks - present.First];
            (int first, ServerLaw<T> given) = With(tasks);
            throughput += chance * given.Throughput;
            meanTasks += chance * given.Tasks;
            for (int i = 0; i < given.Probabilities.Length; i++)
            {
                active[first + i] += chance * given.Probabilities[i];
            }
        }

        return new(throughput, active, Idle: present.First == 0 ? chances[0] : 0, meanTasks);
    }

    /// <summary>P(m). Floats go outwards from the peak, so that nothing overflows.</summary>
    private T[] Chances(Window present, T thinkTime, CancellationToken cancellation)
    {
        // Each chance over the one before.
        var growths = new T[present.Length];
        int peak = 0;
        for (int i = 1; i < growths.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            long tasks = present.First + i;
            growths[i] = (T)(present.Last - tasks + 1) / (thinkTime * With(tasks).Law.Throughput);
            peak = T.AsFloat(growths[i]) >= 1 ? i : peak;
        }

        var chances = new T[growths.Length];
        chances[peak] = 1;
        for (int i = peak + 1; i < chances.Length; i++)
        {
            chances[i] = chances[i - 1] * growths[i];
        }

        for (int i = peak - 1; i >= 0; i--)
        {
            chances[i] = chances[i + 1] / growths[i + 1];
        }

        return chances.Normalized();
    }

    /// <summary>The server alone with so many tasks, and where its first probability is among the rates.</summary>
    private (int First, ServerLaw<T> Law) With(long tasks)
    {
        (long fewest, T[] weights) = completions(tasks);
        int first = (int)(fewest - counts.First);
        return (first, FlowEquivalent.Balance<T>(weights, rates[first..(first + weights.Length)], tasks));
    }
}
