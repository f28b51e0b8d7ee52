using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>A first guess at how slowly a network with retries moves.</summary>
/// <param name="Relaxation">The cycles that it takes to forget its state.</param>
/// <param name="Stay">The cycles that a backlog spends at a rare length once it is there.</param>
internal sealed record RetryScales(double Relaxation, double Stay)
{
    // No replica has this stream.
    private const long PilotStream = -1;

    private const int PilotCycles = 32;
    private const double TimeConstants = 6;
    private const double FewestCycles = 100;

    /// <summary>
    /// The messages that wait for the busiest direction or sink are a queue. At utilization u its time constant is
    /// 1/(1 - sqrt(u))^2, but at most the number of senders, which bounds its length. Blocked sources make fewer
    /// messages than their loads say, and a short run tells how many fewer.
    /// </summary>
    public static RetryScales Of(Scenario scenario, RetryPlan plan, SolveOptions options)
    {
        double[] pilot = Pilot(plan, options);
        double offered = Math.Max(double.Epsilon, scenario.OfferedAsFloat());
        double carried = pilot[RetryPlan.Delivered] / pilot[RetryPlan.Cycles] / offered;
        Real[][] flows = MeanFlows.Of<Real>(scenario).ByDirection;
        double utilization = Math.Min(1, Busiest(scenario, flows) * Math.Min(1, carried));
        double queueing = Math.Min(plan.Sources.Length, 1 / Math.Pow(1 - Math.Sqrt(utilization), 2));

        double retrying = pilot[RetryPlan.Blocked] / Math.Max(1, pilot[RetryPlan.Delivered]);

        // A rare message that takes very many attempts can move the means, and a short run would not meet one.
        double hardest = RetryPaths.MostLoneAttempts(scenario, options) * MostCrowdedAttempts(scenario, flows);
        double slowest = Math.Max(Math.Max(queueing, retrying), Math.Min(hardest, Limits.Cycles));
        return new(Math.Ceiling(Math.Max(FewestCycles, TimeConstants * slowest)), Math.Sqrt(slowest));
    }

    /// <summary>The counters of its second half, summed over the lanes.</summary>
    private static double[] Pilot(RetryPlan plan, SolveOptions options)
    {
        double operations = 2.0 * PilotCycles * LaneMath.Count * plan.CycleCost;
        options.Budget.Require("the start of the simulation", operations, plan.Bytes);
        var simulator = new RetrySimulator(plan, new RandomStream(options.Sampling.Seed, PilotStream));
        _ = Half();
        return Half();

        double[] Half()
        {
            double[] sums = new double[plan.Counters];
            double[][] counters = [.. Enumerable.Repeat(sums, LaneMath.Count)];
            for (int cycle = 0; cycle < PilotCycles; cycle++)
            {
                options.Cancellation.ThrowIfCancellationRequested();
                simulator.Advance(1, counters);
            }

            return sums;
        }
    }

    /// <summary>The most that the loads ask of a working channel, or of a place in a sink.</summary>
    private static double Busiest(Scenario scenario, Real[][] flows)
    {
        Network network = scenario.Network;
        double[] entering = new double[network.Names.Length];
        double most = 0;
        for (int node = 0; node < network.FirstSink; node++)
        {
            foreach ((int[] channels, Real flow) in scenario.BundlesOf(node).Zip(flows[node]))
            {
                foreach (int channel in channels)
                {
                    double share = flow.Value / channels.Length;
                    entering[network.Channels[channel].To] += share;
                    most = Math.Max(most, share);
                }
            }
        }

        return Math.Max(most, entering[network.FirstSink..].Max() / scenario.SinkCapacity);
    }

    /// <summary>
    /// The attempts on the worst path, where r rivals for d channels multiply them by r/d. The rivals are what the
    /// loads ask of a direction, but no more than the channels into its node can bring.
    /// </summary>
    private static double MostCrowdedAttempts(Scenario scenario, Real[][] flows)
    {
        Network network = scenario.Network;
        double[] entering = new double[network.Names.Length];
        double[] attempts = new double[network.Names.Length];
        entering.AsSpan(0, network.SourceCount).Fill(1);
        Array.Fill(attempts, 1);
        foreach (Pass pass in network.PassesInOrder())
        {
            int node = pass.Node;
            foreach (int direction in network.DirectionsOf(pass))
            {
                int[] channels = scenario.WorkingChannels(node, direction);
                double rivals = Math.Min(flows[node][direction].Value, entering[node]);
                foreach (int next in channels.Where(_ => rivals > 0).Select(channel => network.Channels[channel].To))
                {
                    double share = rivals / channels.Length;
                    entering[next] += Math.Min(1, share);
                    attempts[next] = Math.Max(attempts[next], attempts[node] * Math.Max(1, share));
                }
            }
        }

        return Enumerable
            .Range(network.FirstSink, network.SinkCount)
            .Max(sink => attempts[sink] * Math.Max(1, entering[sink] / scenario.SinkCapacity));
    }
}
