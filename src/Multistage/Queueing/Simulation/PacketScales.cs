using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>First guesses at how a network's queues move, for the length and the price of its simulation.</summary>
/// <param name="Relaxation">The mean services in which it forgets a state.</param>
/// <param name="Stay">A queue that has come to a rare length returns to it about this often.</param>
/// <param name="Services">For each offered packet.</param>
/// <param name="Packets">At most about this many are in the network, and at least one for each server.</param>
internal sealed record PacketScales(double Relaxation, double Stay, double Services, double Packets)
{
    private const double TimeConstants = 4;

    // With blocking, queues of L places are full most of the time from a utilization of about L / (L + this).
    private const double PlacesLostToBlocking = 2;

    /// <summary>Every stage is taken to be like the first. Shards of release 1 rest on this relaxation.</summary>
    public static PacketScales OfDelta(double ports, int stages, double rho, double places)
    {
        double length = Length(rho, places);
        return new(
            Forgetting(rho, places) + (2 * stages * length),
            StayOf(rho, places),
            Services: stages / Math.Max(1, rho),
            Packets: ports * stages * length
        );
    }

    /// <param name="system">The wiring and its queues.</param>
    /// <param name="flows">In packets for each mean service.</param>
    public static PacketScales Of(PacketSystem system, MeanFlows<Real> flows)
    {
        double places = system.Switches.Buffer ?? int.MaxValue;
        ILookup<int, Demand> byStage = Demands(system.Scenario, flows).ToLookup(demand => demand.Stage);
        double forgetting = 0;
        double crossing = 0;
        double stay = 1;
        double services = 0;
        double packets = 0;
        double mostAsked = 0;
        foreach (IGrouping<int, Demand> stage in byStage.OrderByDescending(stage => stage.Key))
        {
            double asked = stage.Max(queue => queue.Asked);
            mostAsked = Math.Max(mostAsked, asked);
            bool backsUp = system.Switches.Blocks && asked > 0 && mostAsked >= places / (places + PlacesLostToBlocking);
            foreach (Demand queue in stage)
            {
                double rho = backsUp ? Math.Max(1, queue.Rho) : queue.Rho;
                forgetting = Math.Max(forgetting, Forgetting(rho, places * queue.Servers) / queue.Servers);
                stay = Math.Max(stay, StayOf(rho, places * queue.Servers));
                services += Math.Min(1, queue.Rho) * queue.Servers;
                packets += Length(rho, places) * queue.Servers;
            }

            // Queues that are backed up share the pace of the busiest one after them.
            crossing += backsUp ? places * mostAsked / asked : stage.Max(queue => Length(queue.Rho, places));
        }

        return new(forgetting + (2 * crossing), stay, services / flows.Offered.Value, packets);
    }

    /// <summary>One queue forgets its state at the rate of its spectral gap.</summary>
    private static double Forgetting(double rho, double places)
    {
        double spectralGap = 1 + rho - (2 * Math.Sqrt(rho) * Math.Cos(Math.PI / (places + 1)));
        return TimeConstants / Math.Max(0, spectralGap);
    }

    private static double Length(double rho, double places) => rho < 1 ? Math.Min(places, 1 / (1 - rho)) : places;

    private static double StayOf(double rho, double places) => Math.Clamp(1 / Math.Abs(1 - rho), 1, places);

    private static IEnumerable<Demand> Demands(Scenario scenario, MeanFlows<Real> flows)
    {
        Network network = scenario.Network;

        // By node: what would enter it from the stages so far if no channel were overloaded, and what does.
        double[] asking = new double[network.Names.Length];
        double[] entering = new double[network.Names.Length];
        foreach ((int node, int direction) in network.DirectionsByStage.SelectMany(stage => stage))
        {
            bool isSource = node < network.SourceCount;
            double surviving = asking[node] > 0 ? entering[node] / asking[node] : 1;
            int[] channels = scenario.WorkingChannels(node, direction);
            double asked = flows.ByDirection[node][direction].Value / channels.Length;
            double rho = asked * surviving;
            foreach (int channel in channels)
            {
                asking[network.Channels[channel].To] += asked;
                entering[network.Channels[channel].To] += isSource ? rho : Math.Min(1, rho);
            }

            if (!isSource && channels.Length > 0)
            {
                yield return new(network.StageOf(node, direction), channels.Length, asked, rho);
            }
        }
    }

    /// <summary>A queue's work for each server: all that asks for it, and what overloaded channels let through.</summary>
    private readonly record struct Demand(int Stage, int Servers, double Asked, double Rho);
}
