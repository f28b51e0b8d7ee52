using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>A lower bound on the share of packets that is lost, whatever the buffers, on any wiring.</summary>
internal static class LossBound
{
    /// <summary>What faults take before some stage, and what that stage's channels cannot carry.</summary>
    /// <param name="scenario">The wiring and its failures.</param>
    /// <param name="flows">In units of what one channel of a switch can carry.</param>
    public static double Of(Scenario scenario, MeanFlows<Real> flows)
    {
        Network network = scenario.Network;
        double[] stranded = new double[network.Stages + 1];
        double[] surplus = new double[network.Stages + 1];
        for (int stage = 0; stage <= network.Stages; stage++)
        {
            double pooled = 0;
            foreach ((int node, int direction) in network.DirectionsByStage[stage])
            {
                double rate = flows.ByDirection[node][direction].Value;
                int channels = scenario.WorkingChannels(node, direction).Length;
                if (channels == 0)
                {
                    stranded[stage] += rate;
                }
                else if (stage > 0 && rate > 0)
                {
                    surplus[stage] += Math.Max(0, rate - channels);
                    pooled += rate - channels;
                }
            }

            // Packets with a choice avoid full queues. In a folded network all their paths cross the same stages.
            if (network.HasChoices)
            {
                surplus[stage] = network.IsFolded ? Math.Max(0, pooled) : 0;
            }
        }

        if (network.HasChoices)
        {
            double atSinks = Enumerable.Range(0, network.SinkCount).Sum(sink => SurplusAt(sink, scenario, flows));
            surplus[^1] = Math.Max(surplus[^1], atSinks);
        }

        double lostSoFar = 0;
        double most = 0;
        for (int stage = 0; stage <= network.Stages; stage++)
        {
            lostSoFar += stranded[stage];
            most = Math.Max(most, lostSoFar + surplus[stage]);
        }

        return most / flows.Offered.Value;
    }

    /// <summary>What a sink's channels cannot carry together. One from a source has no limit.</summary>
    private static double SurplusAt(int sink, Scenario scenario, MeanFlows<Real> flows)
    {
        Network network = scenario.Network;
        double surplus = 0;
        foreach (int input in scenario.WorkingInputs(network.FirstSink + sink))
        {
            (int node, _, int direction) = network.Channels[input];
            if (node < network.SourceCount)
            {
                return 0;
            }

            double rate = flows.ByDirection[node][direction].Value / scenario.WorkingChannels(node, direction).Length;
            surplus += rate > 0 ? rate - 1 : 0;
        }

        return Math.Max(0, surplus);
    }
}
