namespace Multistage.Deflection;

/// <summary>A center of a closed queueing network.</summary>
/// <param name="Demands">For each class, visits times service time in one round: 0 or more.</param>
/// <param name="IsDelay">Whether customers are all served at once. Otherwise they queue for one server.</param>
/// <typeparam name="T">The number type.</typeparam>
public sealed record Center<T>(IReadOnlyList<T> Demands, bool IsDelay = false);

/// <summary>The means of one class of a closed queueing network.</summary>
/// <param name="Throughput">Rounds completed in unit time.</param>
/// <param name="Residence">By center: the time spent there in one round.</param>
/// <param name="Queue">By center: the customers of this class that are there.</param>
/// <typeparam name="T">The number type.</typeparam>
public sealed record ClassMeans<T>(T Throughput, IReadOnlyList<T> Residence, IReadOnlyList<T> Queue);

/// <summary>
/// Mean value analysis of closed product-form networks, the two building blocks of Wagner's model. Results are by
/// class.
/// </summary>
public static class MeanValueAnalysis
{
    /// <summary>
    /// Exact MVA (Wagner's Figure 1, for any number of classes): an arrival sees the network as it is with one customer
    /// fewer. It visits every smaller population, so it costs classes x centers x the product of (population + 1).
    /// </summary>
    /// <exception cref="InputException">A population or demand is negative, or a class has no demand.</exception>
    /// <exception cref="LimitException">There are too many smaller populations.</exception>
    public static IReadOnlyList<ClassMeans<T>> Exact<T>(
        IReadOnlyList<Center<T>> centers,
        params IReadOnlyList<int> populations
    )
        where T : IScalar<T>
    {
        Check(centers, populations);
        var grid = new Grid([.. populations]);
        Limits.Require(
            grid.Points * centers.Count,
            Limits.PopulationEntries,
            "queue lengths for exact mean value analysis"
        );
        int[] strides =
        [
            .. populations.Select((_, c) => populations.Skip(c + 1).Aggregate(1, (product, n) => product * (n + 1))),
        ];
        var queues = new T[(int)grid.Points][];
        ClassMeans<T>[] means = [];
        for (int state = 0; state < queues.Length; state++)
        {
            means =
            [
                .. grid.Coordinates(state).Select((n, c) => Step(centers, c, n, k => queues[state - strides[c]][k])),
            ];
            queues[state] = [.. centers.Select((_, k) => means.Select(own => own.Queue[k]).Total())];
        }

        return means;
    }

    /// <summary>
    /// Schweitzer's approximation (Wagner's Figure 2): an arrival sees every queue as it is, less its own share of its
    /// class. Iterated until no queue changes by 1e-14 of the population.
    /// </summary>
    /// <exception cref="InputException">A population or demand is negative, or a class has no demand.</exception>
    /// <exception cref="LimitException">The iteration did not converge.</exception>
    public static IReadOnlyList<ClassMeans<Real>> Schweitzer(
        IReadOnlyList<Center<Real>> centers,
        params IReadOnlyList<int> populations
    )
    {
        const double Tolerance = 1e-14;
        Check(centers, populations);
        ClassMeans<Real>[] means = [.. populations.Select((n, c) => Step(centers, c, n, _ => 0))];
        double residual = 0;
        for (long work = 0; work < Limits.PopulationEntries; work += centers.Count * populations.Count)
        {
            ClassMeans<Real>[] last = means;
            Real[] all = [.. centers.Select((_, k) => last.Select(own => own.Queue[k]).Total())];
            means = [.. populations.Select((n, c) => Step(centers, c, n, k => all[k] - (last[c].Queue[k] / n)))];
            residual = means
                .SelectMany(
                    (own, c) =>
                        own.Queue.Zip(last[c].Queue, (now, then) =>
                            Math.Abs((now - then).Value) / Math.Max(1, populations[c])
                        )
                )
                .Max();
            if (residual <= Tolerance)
            {
                return means;
            }
        }

        throw new NotConvergedException(
            $"Schweitzer's approximation did not converge: the residual is {new Real(residual)}"
        );
    }

    /// <summary>
    /// Residence from the queue that an arrival sees, then Little's law for the round and for each center.
    /// </summary>
    private static ClassMeans<T> Step<T>(IReadOnlyList<Center<T>> centers, int c, int population, Func<int, T> seen)
        where T : IScalar<T>
    {
        T[] residence =
        [
            .. centers.Select(
                (center, k) =>
                    population == 0 ? 0
                    : center.IsDelay ? center.Demands[c]
                    : center.Demands[c] * (1 + seen(k))
            ),
        ];
        T throughput = population == 0 ? 0 : population / residence.Total();
        return new(throughput, residence, Array.ConvertAll(residence, time => throughput * time));
    }

    private static void Check<T>(IReadOnlyList<Center<T>> centers, IReadOnlyList<int> populations)
        where T : IScalar<T>
    {
        if (populations.Count == 0 || centers.Any(center => center.Demands.Count != populations.Count))
        {
            throw new InputException(
                $"every center needs one demand for each class, and there are {populations.Count} classes"
            );
        }

        foreach ((int c, int population) in populations.Index())
        {
            Guard.AtLeast(population, 0, nameof(population));
            if (
                centers.All(center => center.Demands[c].IsZero)
                || centers.Any(center => Quantity.Of(center.Demands[c]).Value < 0)
            )
            {
                throw new InputException($"the demands of class {c + 1} must be 0 or more, and not all 0");
            }
        }
    }
}
