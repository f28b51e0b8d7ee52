namespace Multistage.Deflection;

/// <summary>
/// The means of a closed network with load-dependent centers, from its normalising constants (Buzen's convolution).
/// The recursion of mean value analysis takes an idle chance as 1 less the others, and in floats soon has no digit
/// left. This only adds and multiplies positive terms.
/// </summary>
/// <remarks>
/// A table has an entry for each population up to the whole, in the order of the <see cref="Grid"/>. There the place of
/// n - m is that of n less that of m.
/// </remarks>
internal sealed class ProductForm<T>(IReadOnlyList<Center<T>> centers, int[] populations)
    where T : IScalar<T>
{
    private readonly int[][] points = ProductForm.Points(populations);
    private readonly int[] strides = ProductForm.Strides(populations);

    private int Whole => points.Length - 1;

    public ClassMeans<T>[] Solve()
    {
        T[][] weights = [.. centers.Select(Weights)];
        T[][] before = Running(weights);
        T[][] after = Running(Enumerable.Reverse(weights));
        T[][] others = [.. weights.Select((_, k) => Convolve(before[k], after[weights.Length - 1 - k]))];
        T[] constants = before[^1];
        return [.. populations.Select((_, c) => Means(c))];

        ClassMeans<T> Means(int c)
        {
            if (populations[c] == 0)
            {
                T[] none = [.. centers.Select(_ => (T)0)];
                return new(0, none, none);
            }

            T throughput = constants[Whole - strides[c]] / constants[Whole];
            T[] queues = [.. weights.Select((own, k) => Customers(c, own, others[k]) / constants[Whole])];
            return new(throughput, Array.ConvertAll(queues, queue => queue / throughput), queues);
        }
    }

    private T Customers(int c, T[] own, T[] others) =>
        points.Select((point, m) => point[c] * own[m] * others[Whole - m]).Total();

    /// <summary>F(n) = the sum over the classes of D_c F(n - e_c), over the speed with n customers.</summary>
    private T[] Weights(Center<T> center)
    {
        var weights = new T[points.Length];
        weights[0] = 1;
        for (int n = 1; n < weights.Length; n++)
        {
            IEnumerable<int> present = Enumerable.Range(0, populations.Length).Where(c => points[n][c] > 0);
            T demanded = present.Select(c => center.Demands[c] * weights[n - strides[c]]).Total();
            weights[n] = demanded / Speed(center, points[n].Sum());
        }

        return weights;
    }

    /// <summary>The constants of the networks of the first 0, 1, 2, ... centers.</summary>
    private T[][] Running(IEnumerable<T[]> weights)
    {
        T[] empty = [.. points.Select((_, n) => (T)(n == 0 ? 1 : 0))];
        List<T[]> constants = [empty];
        foreach (T[] next in weights)
        {
            constants.Add(Convolve(constants[^1], next));
        }

        return [.. constants];
    }

    private T[] Convolve(T[] left, T[] right)
    {
        var sums = new T[points.Length];
        for (int n = 0; n < sums.Length; n++)
        {
            sums[n] = 0;
            for (int m = 0; m <= n; m++)
            {
                if (Fits(points[m], points[n]) && !left[m].IsZero && !right[n - m].IsZero)
                {
                    sums[n] += left[m] * right[n - m];
                }
            }
        }

        return sums;
    }

    private static T Speed(Center<T> center, int customers) =>
        center switch
        {
            { IsDelay: true } => customers,
            { Speeds.Count: 0 } => 1,
            _ => center.Speeds[Math.Min(customers, center.Speeds.Count) - 1],
        };

    private static bool Fits(int[] part, int[] whole)
    {
        for (int c = 0; c < part.Length; c++)
        {
            if (part[c] > whole[c])
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>What does not depend on the number type.</summary>
internal static class ProductForm
{
    /// <summary>Three convolutions for each center, each over half of the pairs of populations.</summary>
    public static double Products(int centers, int[] populations) =>
        1.5 * centers * Math.Pow(new Grid(populations).Points, 2);

    /// <exception cref="LimitException">There are too many smaller populations.</exception>
    public static ClassMeans<T>[] Solve<T>(IReadOnlyList<Center<T>> centers, int[] populations)
        where T : IScalar<T>
    {
        Limits.Require(
            Products(centers.Count, populations),
            Limits.ConvolutionProducts,
            "products for load-dependent centers"
        );
        return centers is IReadOnlyList<Center<Real>> floats
            ? (ClassMeans<T>[])(object)InFloats(floats, populations)
            : new ProductForm<T>(centers, populations).Solve();
    }

    /// <summary>With one customer fewer in class c, a population lies strides[c] earlier in the grid.</summary>
    public static int[] Strides(IReadOnlyList<int> populations)
    {
        int[] strides = new int[populations.Count];
        strides[^1] = 1;
        for (int c = strides.Length - 1; c > 0; c--)
        {
            strides[c - 1] = strides[c] * (populations[c] + 1);
        }

        return strides;
    }

    public static int[][] Points(int[] populations)
    {
        var grid = new Grid(populations);
        return [.. Enumerable.Range(0, (int)grid.Points).Select(grid.Coordinates)];
    }

    /// <summary>The constants pass the range of floats within a few hundred customers.</summary>
    private static ClassMeans<Real>[] InFloats(IReadOnlyList<Center<Real>> centers, int[] populations)
    {
        Center<WideReal>[] wide =
        [
            .. centers.Select(center => new Center<WideReal>(Widen(center.Demands), center.IsDelay)
            {
                Speeds = Widen(center.Speeds),
            }),
        ];
        ClassMeans<WideReal>[] classes = new ProductForm<WideReal>(wide, populations).Solve();
        return Array.ConvertAll(classes, means => new ClassMeans<Real>(
            means.Throughput.ToReal(),
            Narrow(means.Residence),
            Narrow(means.Queue)
        ));

        static WideReal[] Widen(IEnumerable<Real> values) => [.. values.Select(WideReal.Of)];

        static Real[] Narrow(IEnumerable<WideReal> values) => [.. values.Select(value => value.ToReal())];
    }
}
