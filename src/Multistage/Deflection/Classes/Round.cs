namespace Multistage.Deflection.Classes;

/// <summary>Where the requests of one class spend their round, in cycles.</summary>
/// <param name="Rate">The rounds that the class completes in a cycle.</param>
/// <param name="Processor">At its processor.</param>
/// <param name="Hops">On the links.</param>
/// <param name="Switches">Waiting to enter the network; without deflection, at the ports, hops included.</param>
/// <param name="HotSwitch">
/// The same at node 0, if the traffic is uneven. <paramref name="Switches"/> then leaves it out.
/// </param>
/// <param name="Memories">At the memories.</param>
/// <param name="HotMemory">The same at node 0, likewise.</param>
internal sealed record Round(
    double Rate,
    double Processor,
    double Hops,
    double Switches,
    double HotSwitch,
    double Memories,
    double HotMemory
)
{
    /// <summary>
    /// The round of a class whose processor would be more than fully used, slowed until it is just full. The class
    /// keeps its load on the ports, where simulation shows the equations to be right in number and short in hops. The
    /// other added time is at the processor.
    /// </summary>
    public Round WithinProcessor(DeflectionNetwork network)
    {
        double busy = Rate * network.ProcessorTime;
        if (busy <= 1)
        {
            return this;
        }

        double addedHops = (busy - 1) * Hops;
        return this with
        {
            Rate = Rate / busy,
            Hops = Hops + addedHops,
            Processor = Processor + Added(busy, network) - addedHops,
        };
    }

    /// <summary>
    /// Eq 22 for memories: if the busiest is used this much, every class is slowed by the excess, and waits there.
    /// </summary>
    public Round WithinMemory(double busy, DeflectionNetwork network)
    {
        if (busy <= 1)
        {
            return this;
        }

        double added = Added(busy, network);
        bool hotIsBusiest = !network.IsUniform && network.Chance(0) == network.GreatestChance;
        if (hotIsBusiest)
        {
            return this with { Rate = Rate / busy, HotMemory = HotMemory + added };
        }

        return this with
        {
            Rate = Rate / busy,
            Memories = Memories + added,
        };
    }

    /// <summary>By Little's law a round takes outstanding / rate, so this is what slowing by a factor adds.</summary>
    private double Added(double factor, DeflectionNetwork network) => (factor - 1) * network.Outstanding / Rate;
}
