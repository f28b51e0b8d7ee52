using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>A network with its workload and its queues, all checked: what every method starts from.</summary>
internal sealed class PacketSystem
{
    /// <exception cref="InputException">A setting is out of range, or does not go with another.</exception>
    public PacketSystem(Network network, QueueingSwitches switches, Workload workload, long seed)
    {
        switches.Check();
        if (workload.SinkCapacity is not null)
        {
            throw new InputException("sink-capacity", "is for networks without buffers: here a sink always has room");
        }

        Switches = switches;
        Workload = workload;
        Scenario = new Scenario(network, workload, seed, LoadUnit.Rate);
        Scenario.RequireSender();
        Queues = [.. QueueSite.AtOutputs(Scenario, switches.Buffer)];
    }

    public QueueingSwitches Switches { get; }

    public Workload Workload { get; }

    /// <summary>Its loads are arrival rates.</summary>
    public Scenario Scenario { get; }

    public Network Network => Scenario.Network;

    /// <summary>Stage by stage. What has failed has no queue, and sources have none.</summary>
    public QueueSite[] Queues { get; }

    /// <summary>Whether a rate or a weight is no fraction.</summary>
    public bool IsSymbolic => Scenario.IsSymbolic || Switches.ServiceRate.AsFraction is null;

    /// <summary>For failures that strand every packet.</summary>
    public static InputException NoPath() =>
        new("fail", "leaves no path for any packet: all are lost, and none has a delay");

    /// <summary>By source, its packets in a mean service.</summary>
    public Expr[] LoadsInServices()
    {
        Dictionary<Expr, Expr> scaled = Scenario
            .Loads.Distinct()
            .ToDictionary(load => load, load => load / Switches.ServiceRate);
        return Array.ConvertAll(Scenario.Loads, load => scaled[load]);
    }
}
