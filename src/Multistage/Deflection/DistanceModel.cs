namespace Multistage.Deflection;

/// <summary>
/// The model with all ports taken as alike, so that a packet's state is its distance from its target. The one unknown
/// is a, the load that passes through a switch input. An evaluation costs O(log width), so a is scanned for every root.
/// </summary>
internal sealed class DistanceModel(DeflectionNetwork network)
{
    private const int ScanSteps = 2000;

    private readonly ShuffleLoop loop = network.Loop;
    private readonly double nodes = network.Loop.Nodes,
        customers = network.Outstanding;

    // v: the share of requests that leave their node. b: the share of all traffic that a customer sees, having left
    // itself out.
    private double V => 1 - (1 / nodes);

    private double B => 1 - (1 / (nodes * customers));

    public static bool Applies(DeflectionNetwork network) => network.IsUniform && network.Stages >= network.Loop.Bits;

    /// <summary>
    /// Where a node's customers are all accounted for: X (R + Rp) = NC. The count rises through NC at a stable root.
    /// </summary>
    public List<OperatingPoint> Solve()
    {
        if (!Applies(network))
        {
            throw new InputException(
                "variant",
                network.IsUniform
                    ? $"by-distance needs at least log2(width) = {loop.Bits} stages"
                    : "by-distance needs uniform traffic"
            );
        }

        double saturation = Bisect(0, 1, a => At(a).PortUtilization > 1);
        List<OperatingPoint> roots = [];
        bool crowded = false;
        for (int step = 1; step <= ScanSteps; step++)
        {
            if (IsCrowded(saturation * step / ScanSteps) != crowded)
            {
                crowded = !crowded;
                double root = Bisect(saturation * (step - 1) / ScanSteps, saturation * step / ScanSteps, a =>
                    IsCrowded(a) == crowded
                );
                roots.Add(Balanced(At(root)) with { IsStable = crowded });
            }
        }

        return crowded ? roots : [.. roots, Balanced(At(saturation))];
    }

    /// <summary>The last float before <paramref name="past"/> turns true.</summary>
    private static double Bisect(double low, double high, Func<double, bool> past)
    {
        for (double middle; (middle = (low + high) / 2) > low && middle < high; )
        {
            (low, high) = past(middle) ? (low, middle) : (middle, high);
        }

        return low;
    }

    private static double Over(double top, double bottom) => bottom > 0 ? top / bottom : double.PositiveInfinity;

    private bool IsCrowded(double a) =>
        At(a) is var point && point.Throughput * point.Centers.Sum(center => center.Time) > nodes * customers;

    /// <summary>
    /// Customers that are not accounted for wait to enter saturated ports; or, next to a pole, at the center that has
    /// it.
    /// </summary>
    private OperatingPoint Balanced(OperatingPoint point)
    {
        const double Saturated = 1 - 1e-9;
        CenterTime waiting =
            point.PortUtilization > Saturated ? point.Centers[1] : point.Centers.MaxBy(center => center.Time)!;
        double missing = (nodes * customers / point.Throughput) - point.Centers.Sum(center => center.Time);
        CenterTime[] centers = Array.ConvertAll(point.Centers, center =>
            center == waiting ? center with { Time = center.Time + missing } : center
        );
        return point with { Centers = centers, ResponseTime = centers.Skip(1).Sum(center => center.Time) };
    }

    private OperatingPoint At(double a)
    {
        if (loop.Nodes == 2)
        {
            // Every packet arrives in one hop, so nothing passes through a switch. The unknown is then the load on a
            // port, X/2.
            return At(0, RoundTripHops(0), 2 * a);
        }

        double u = B * a,
            hops = RoundTripHops(u);
        return At(u, hops, 2 * a / (hops - (2 * V)));
    }

    /// <summary>
    /// From the passing load u that a packet sees, the hops of a round trip, and the throughput x of a node.
    /// </summary>
    private OperatingPoint At(double u, double hops, double x)
    {
        (double sp, double sm, double k) = (network.ProcessorTime, network.MemoryTime, 1 - (1 / customers));

        // s: the chance that two arrivals at a node come by different routes, and so can coincide.
        double s = 1 - (1 / nodes / nodes) - (V * V / 2),
            memoryLoad = B * x * sm;
        double memory = sm + Over(memoryLoad * (sm - 1 + s), 2 * (1 - memoryLoad));
        double y = x * V * u * u / (1 - (u * u)),
            z = (y / (1 + (y / customers))) + (y / (1 + (y / (customers * (nodes - 1)))));
        double injection = Over(z * (1 + (x * V / 2)), (1 - z) * x),
            processor = Over(sp * (1 - (k * x) + (s * k * x / 2)), 1 - (k * x * sp));
        return new(
            injection + hops + memory,
            nodes * x,
            x * hops / 2,
            [
                new(CenterTime.Processors, processor, x * sp),
                new(CenterTime.Injection, injection, null),
                new(CenterTime.Ports, hops, x * hops / 2),
                new(CenterTime.Memories, memory, x * sm),
            ],
            new(x * sp, x * hops / 2, x * sm)
        );
    }

    /// <summary>
    /// A packet within n hops is deflected with chance u/4, or u/(1 + u) as it enters, and must then go once more round
    /// the loop.
    /// </summary>
    private double RoundTripHops(double u)
    {
        (int n, int stages) = (loop.Bits, loop.Stages);

        // The hops to go from distance h are known[h] + (1 - direct[h]) E(n), where direct[h] is the chance of no
        // deflection.
        double[] known = new double[n + 1],
            direct = [1, .. new double[n]];
        for (int h = 1; h <= n; h++)
        {
            (known[h], direct[h]) = (
                1 + ((1 - (u / 4)) * known[h - 1]) + (u / 4 * (h - 1 + stages - n)),
                (1 - (u / 4)) * direct[h - 1]
            );
        }

        double atRange = known[n] / direct[n];

        // Between n and the number of stages, every distance has a whole column of nodes.
        double far = Math.Max(0, stages - n - 1),
            total = loop.Width * far * (atRange + ((far + 1) / 2));
        total += Enumerable.Range(1, Math.Min(n, stages - 1)).Sum(h => (1 << h) * FromEntry(h));
        total += Enumerable.Range(0, n).Sum(over => (loop.Width - (1 << over)) * FromEntry(stages + over));
        return 2 * total / nodes;

        double ToGo(int h) => h > n ? atRange + (h - n) : known[h] + ((1 - direct[h]) * atRange);

        double FromEntry(int h) => h > n ? ToGo(h) : 1 + ((ToGo(h - 1) + (u * ToGo(h - 1 + stages))) / (1 + u));
    }
}
