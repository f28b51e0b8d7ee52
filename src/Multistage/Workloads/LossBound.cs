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
        for (int node = 0; node < network.FirstSink; node++)
        {
            for (int direction = 0; direction < network.Directions[node].Length; direction++)
            {
                double rate = flows.ByDirection[node][direction].Value;
                int channels = scenario.WorkingChannels(node, direction).Length;
                if (channels == 0)
                {
                    stranded[network.Depth[node]] += rate;
                }
                else if (node >= network.SourceCount)
                {
                    surplus[network.Depth[node]] += Math.Max(0, rate - channels);
                }
            }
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
}
