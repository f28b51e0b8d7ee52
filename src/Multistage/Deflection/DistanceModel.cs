namespace Multistage.Deflection;

/// <summary>
/// The model with all ports taken as alike, so that a packet's state is its distance from its target. The one unknown
/// is a, the load that passes through a switch input. An evaluation costs O(log width), so a is scanned for every root.
/// </summary>
internal sealed class DistanceModel(DeflectionNetwork network)
{
    private const int ScanSteps = 2000;

    private readonly ShuffleLoop loop = network.Loop;
    private readonly double nodes = network.Loop.Nodes;
    private readonly double customers = network.Outstanding;

    /// <summary>The fraction of requests that leave their node.</summary>
    private double Remote => 1 - (1 / nodes);

    /// <summary>The fraction of all traffic that a customer sees, having left itself out.</summary>
    private double Seen => 1 - (1 / (nodes * customers));

    public static bool Applies(DeflectionNetwork network) => UnmetNeed(network) is null;

    /// <summary>
    /// Where a node's customers are all accounted for: X (R + Rp) = NC. The count rises through NC at a stable root.
    /// </summary>
    public List<OperatingPoint> Solve()
    {
        if (UnmetNeed(network) is { } need)
        {
            throw new InputException("variant", $"by-distance needs {need}");
        }

        double saturation = Bisect(0, 1, a => At(a).PortUtilization > 1);
        List<OperatingPoint> roots = [];
        bool crowded = false;
        for (int step = 1; step <= ScanSteps; step++)
        {
            double low = saturation * (step - 1) / ScanSteps;
            double high = saturation * step / ScanSteps;
            if (IsCrowded(high) != crowded)
            {
                crowded = !crowded;
                double root = Bisect(low, high, a => IsCrowded(a) == crowded);
                roots.Add(WithNodes(Balanced(At(root))) with { IsStable = crowded });
            }
        }

        // Customers are still left over when the ports are full.
        if (!crowded)
        {
            roots.Add(WithNodes(Balanced(At(saturation))));
        }

        return roots;
    }

    private static string? UnmetNeed(DeflectionNetwork network) =>
        network switch
        {
            { IsUniform: false } => "uniform traffic",
            { Radix: not 2 } => "radix 2",
            _ when network.Stages < network.Loop.Digits => $"at least log2(width) = {network.Loop.Digits} stages",
            _ => null,
        };

    /// <summary>The last float before <paramref name="past"/> turns true.</summary>
    private static double Bisect(double low, double high, Func<double, bool> past)
    {
        double middle = (low + high) / 2;
        while (low < middle && middle < high)
        {
            (low, high) = past(middle) ? (low, middle) : (middle, high);
            middle = (low + high) / 2;
        }

        return low;
    }

    /// <summary>A quotient that stays infinite past its pole, where a queue grows without end.</summary>
    private static double Over(double top, double bottom) => bottom > 0 ? top / bottom : double.PositiveInfinity;

    /// <summary>One row stands for all nodes.</summary>
    private OperatingPoint WithNodes(OperatingPoint point)
    {
        double each = point.Throughput / nodes;
        var node = new NodePoint($"{NodeLoad.NameOf(0)} .. {NodeLoad.NameOf(loop.Nodes - 1)}")
        {
            Throughput = each,
            ResponseTime = point.ResponseTime,
            ProcessorQueue = each * point.Center(CenterTime.Processors).Time,
            InjectionQueue = each * point.Center(CenterTime.Injection).Time,
            MemoryQueue = each * point.Center(CenterTime.Memories).Time,
            Busy = point.Peaks,
            Visits = point.Center(CenterTime.Ports).Time / nodes,
        };
        return point with { Nodes = [node] };
    }

    /// <summary>Whether this load would take more customers than there are.</summary>
    private bool IsCrowded(double a)
    {
        OperatingPoint point = At(a);
        return point.Throughput * point.RoundTime > nodes * customers;
    }

    /// <summary>
    /// Customers that are not accounted for wait to enter saturated ports; or, next to a pole, at the center that has
    /// it.
    /// </summary>
    private OperatingPoint Balanced(OperatingPoint point)
    {
        const double Saturated = 1 - 1e-9;
        CenterTime slowest = point.Centers.MaxBy(center => center.Time)!;
        CenterTime waiting = point.PortUtilization > Saturated ? point.Center(CenterTime.Injection) : slowest;
        double missing = (nodes * customers / point.Throughput) - point.RoundTime;
        CenterTime lengthened = waiting with { Time = waiting.Time + missing };
        CenterTime[] centers = Array.ConvertAll(point.Centers, center => center == waiting ? lengthened : center);
        double response = centers.Where(center => center.Name != CenterTime.Processors).Sum(center => center.Time);
        return point with { Centers = centers, ResponseTime = response };
    }

    private OperatingPoint At(double a)
    {
        if (loop.Nodes == 2)
        {
            // Every packet arrives in one hop, so nothing passes through a switch. The unknown is then the load on a
            // port, X/2.
            return At(u: 0, RoundTripHops(0), x: 2 * a);
        }

        // Every hop but a packet's first passes through one of a node's two inputs.
        double u = Seen * a;
        double hops = RoundTripHops(u);
        return At(u, hops, x: 2 * a / (hops - (2 * Remote)));
    }

    /// <summary>
    /// From the passing load u that a packet sees, the hops of a round trip, and the throughput x of a node.
    /// </summary>
    private OperatingPoint At(double u, double hops, double x)
    {
        // The chance that two arrivals at a node come by different routes, and so can coincide.
        double coincidence = 1 - (1 / nodes / nodes) - (Remote * Remote / 2);
        double atMemory = MemoryResidence(x, coincidence);
        double entering = InjectionResidence(x, u);
        var busy = new PeakUtilization(x * network.ProcessorTime, x * hops / 2, x * network.MemoryTime);
        CenterTime[] centers =
        [
            new(CenterTime.Processors, ProcessorResidence(x, coincidence), busy.Processor),
            new(CenterTime.Injection, entering, null),
            new(CenterTime.Ports, hops, busy.Port),
            new(CenterTime.Memories, atMemory, busy.Memory),
        ];
        return new OperatingPoint(entering + hops + atMemory, nodes * x, busy.Port, centers, busy);
    }

    /// <summary>Eqs 4 and 6, solved for the residence time.</summary>
    private double ProcessorResidence(double x, double coincidence)
    {
        double service = network.ProcessorTime;
        double others = 1 - (1 / customers);
        return Over(service * (1 - (others * x) + (coincidence * others * x / 2)), 1 - (others * x * service));
    }

    /// <summary>Eq 7, likewise.</summary>
    private double MemoryResidence(double x, double coincidence)
    {
        double service = network.MemoryTime;
        double load = Seen * x * service;
        return service + Over(load * (service - 1 + coincidence), 2 * (1 - load));
    }

    /// <summary>
    /// Eqs 9-13, likewise. A node's requests load the head of its queue as much as its replies do. The requests belong
    /// to one class's customers, and the replies to all the others.
    /// </summary>
    private double InjectionResidence(double x, double u)
    {
        double load = x * Remote * u * u / (1 - (u * u));
        double ofRequests = load / (1 + (load / customers));
        double ofReplies = load / (1 + (load / (customers * (nodes - 1))));
        double ofBoth = ofRequests + ofReplies;
        return Over(ofBoth * (1 + (x * Remote / 2)), (1 - ofBoth) * x);
    }

    /// <summary>
    /// A packet within n = log2(width) hops is deflected with chance u/4, or u/(1 + u) as it enters, and must then go
    /// once more round the loop. That takes it out of range, from where it comes straight back to distance n. So E(h),
    /// the hops to go from distance h, is linear in E(n).
    /// </summary>
    private double RoundTripHops(double u)
    {
        int n = loop.Digits;
        int stages = loop.Stages;
        double deflected = u / 4;

        // E(h) = known[h] + (1 - direct[h]) E(n), where direct[h] is the chance of no deflection.
        double[] known = new double[n + 1];
        double[] direct = new double[n + 1];
        direct[0] = 1;
        for (int h = 1; h <= n; h++)
        {
            int backToRange = h - 1 + stages - n;
            known[h] = 1 + ((1 - deflected) * known[h - 1]) + (deflected * backToRange);
            direct[h] = (1 - deflected) * direct[h - 1];
        }

        double atRange = known[n] / direct[n];

        // The sum over all targets. Between n and the number of stages, every distance has a whole column of nodes. A
        // distance h below those has 2^h, and the rest of its column is a lap further.
        double wholeColumns = Math.Max(0, stages - n - 1);
        double total = loop.Width * wholeColumns * (atRange + ((wholeColumns + 1) / 2));
        total += Enumerable.Range(1, Math.Min(n, stages - 1)).Sum(h => (1 << h) * FromEntry(h));
        total += Enumerable.Range(0, n).Sum(h => (loop.Width - (1 << h)) * FromEntry(stages + h));
        return 2 * total / nodes;

        double ToGo(int h) => h > n ? atRange + (h - n) : known[h] + ((1 - direct[h]) * atRange);

        double FromEntry(int h) => h > n ? ToGo(h) : 1 + ((ToGo(h - 1) + (u * ToGo(h - 1 + stages))) / (1 + u));
    }
}
