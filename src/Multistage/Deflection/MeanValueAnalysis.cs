namespace Multistage.Deflection;

/// <summary>A center of a closed queueing network.</summary>
/// <param name="Demands">For each class, visits times service time in one round: 0 or more.</param>
/// <param name="IsDelay">Whether customers are all served at once. Otherwise they queue for one server.</param>
/// <typeparam name="T">The number type.</typeparam>
public sealed record Center<T>(IReadOnlyList<T> Demands, bool IsDelay = false)
{
    /// <summary>For each class, visits times service time in one round: 0 or more.</summary>
    public IReadOnlyList<T> Demands
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Demands);

    /// <summary>
    /// For a load-dependent center, how fast it works with 1, 2, ... customers: each above 0, and the last holds for
    /// any more. Three servers are [1, 2, 3]. Empty for one server.
    /// </summary>
    public IReadOnlyList<T> Speeds
    {
        get;
        init => field = Values.List(value);
    } = Values.NoItems<T>();
}

/// <summary>The means of one class of a closed queueing network.</summary>
/// <param name="Throughput">Rounds completed in unit time.</param>
/// <param name="Residence">By center: the time spent there in one round.</param>
/// <param name="Queue">By center: the customers of this class that are there.</param>
/// <typeparam name="T">The number type.</typeparam>
public sealed record ClassMeans<T>(T Throughput, IReadOnlyList<T> Residence, IReadOnlyList<T> Queue)
{
    /// <summary>By center: the time spent there in one round.</summary>
    public IReadOnlyList<T> Residence
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Residence);

    /// <summary>By center: the customers of this class that are there.</summary>
    public IReadOnlyList<T> Queue
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Queue);
}

/// <summary>
/// Mean value analysis of closed product-form networks, the two building blocks of Wagner's model. Results are by
/// class. In the formulas, c is a class and k a center.
/// </summary>
public static class MeanValueAnalysis
{
    /// <summary>
    /// Exact MVA (Wagner's Figure 1, for any number of classes): an arrival sees the network as it is with one customer
    /// fewer. It visits every smaller population, so it costs classes x centers x the product of (population + 1).
    /// With <see cref="Center{T}.Speeds"/>, that product is squared.
    /// </summary>
    /// <exception cref="InputException">
    /// A population, demand or speed is out of range, or a class has no demand.
    /// </exception>
    /// <exception cref="LimitException">There are too many smaller populations.</exception>
    public static IReadOnlyList<ClassMeans<T>> Exact<T>(
        IReadOnlyList<Center<T>> centers,
        params IReadOnlyList<int> populations
    )
        where T : IScalar<T>
    {
        Check(centers, populations);
        if (centers.Any(IsLoadDependent))
        {
            return Values.List(ProductForm.Solve(centers, [.. populations]));
        }

        var grid = new Grid([.. populations]);
        double entries = grid.Points * centers.Count;
        Limits.Require(entries, Limits.PopulationEntries, "queue lengths for exact mean value analysis");
        int[] strides = ProductForm.Strides(populations);
        var queues = new T[(int)grid.Points][];
        Means<T>[] means = [];
        for (int point = 0; point < queues.Length; point++)
        {
            int[] population = grid.Coordinates(point);
            means = [.. population.Select((n, c) => Step(centers, c, n, k => queues[point - strides[c]][k]))];
            queues[point] = TotalQueues(centers, means);
        }

        return Results(means);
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
        if (centers.Any(IsLoadDependent))
        {
            throw new InputException(
                "Schweitzer's approximation takes no load-dependent center: use the exact analysis"
            );
        }

        Means<Real>[] means = [.. populations.Select((n, c) => Step(centers, c, n, _ => 0))];
        double residual = 0;
        for (long work = 0; work < Limits.PopulationEntries; work += centers.Count * populations.Count)
        {
            Means<Real>[] last = means;
            Real[] all = TotalQueues(centers, last);
            means = [.. populations.Select((n, c) => Step(centers, c, n, k => all[k] - (last[c].Queue[k] / n)))];
            residual = means.Select((own, c) => Change(last[c], own) / Math.Max(1, populations[c])).Max();
            if (residual <= Tolerance)
            {
                return Results(means);
            }
        }

        throw new NotConvergedException(
            $"Schweitzer's approximation did not converge: the residual is {new Real(residual)}"
        );

        static double Change(Means<Real> before, Means<Real> after) =>
            after.Queue.Zip(before.Queue, (now, then) => Math.Abs((now - then).Value)).Max();
    }

    /// <summary>
    /// Residence from the queue that an arrival sees, then Little's law for the round and for each center.
    /// </summary>
    private static Means<T> Step<T>(IReadOnlyList<Center<T>> centers, int c, int population, Func<int, T> seen)
        where T : IScalar<T>
    {
        T[] residence = [.. centers.Select(Residence)];
        T throughput = population == 0 ? 0 : population / residence.Total();
        return new(throughput, residence, Array.ConvertAll(residence, time => throughput * time));

        T Residence(Center<T> center, int k)
        {
            if (population == 0)
            {
                return 0;
            }

            return center.IsDelay ? center.Demands[c] : center.Demands[c] * (1 + seen(k));
        }
    }

    private static bool IsLoadDependent<T>(Center<T> center) => center.Speeds.Count > 0;

    /// <summary>By center: the customers of all classes.</summary>
    private static T[] TotalQueues<T>(IReadOnlyList<Center<T>> centers, Means<T>[] means)
        where T : IScalar<T> => [.. centers.Select((_, k) => means.Select(own => own.Queue[k]).Total())];

    private static IReadOnlyList<ClassMeans<T>> Results<T>(Means<T>[] means) =>
        Values.List(means.Select(own => new ClassMeans<T>(own.Throughput, own.Residence, own.Queue)));

    private static void Check<T>(IReadOnlyList<Center<T>> centers, IReadOnlyList<int> populations)
        where T : IScalar<T>
    {
        if (populations.Count == 0 || centers.Any(center => center.Demands.Count != populations.Count))
        {
            throw new InputException(
                $"every center needs one demand for each class, and there are {populations.Count} classes"
            );
        }

        foreach ((int k, Center<T> center) in centers.Index().Where(one => IsLoadDependent(one.Item)))
        {
            if (center.IsDelay || center.Speeds.Any(speed => speed.IsZero || Quantity.Of(speed).Value < 0))
            {
                throw new InputException($"the speeds of center {k + 1} must be above 0, and a delay center has none");
            }
        }

        foreach ((int c, int population) in populations.Index())
        {
            Guard.AtLeast(population, 0, nameof(population));
            bool hasNoDemand = centers.All(center => center.Demands[c].IsZero);
            if (hasNoDemand || centers.Any(center => Quantity.Of(center.Demands[c]).Value < 0))
            {
                throw new InputException($"the demands of class {c + 1} must be 0 or more, and not all 0");
            }
        }
    }

    /// <summary>A <see cref="ClassMeans{T}"/> that does not copy its lists, for the inner loops.</summary>
    private sealed record Means<T>(T Throughput, T[] Residence, T[] Queue);
}
