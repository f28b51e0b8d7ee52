namespace Multistage.Deflection.Classes;

/// <summary>Where the requests of one class spend their round, in cycles. The arrays are by node.</summary>
/// <param name="Rate">The rounds that the class completes in a cycle.</param>
/// <param name="Processor">At its processor.</param>
/// <param name="Hops">On the links.</param>
/// <param name="Switches">Waiting to enter the network; without deflection, waiting at the ports.</param>
/// <param name="Memories">At the memories.</param>
/// <param name="Directed">The hops of packets that have one right port.</param>
/// <param name="Deflected">Those of them that take another.</param>
internal sealed record Round(
    double Rate,
    double Processor,
    double[] Hops,
    double[] Switches,
    double[] Memories,
    double[] Directed,
    double[] Deflected
)
{
    public double ResponseTime => Hops.Sum() + Switches.Sum() + Memories.Sum();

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

        double addedHops = (busy - 1) * Hops.Sum();
        return this with
        {
            Rate = Rate / busy,
            Hops = Array.ConvertAll(Hops, hops => hops * busy),
            Processor = Processor + Added(busy - 1, network) - addedHops,
        };
    }

    /// <summary>The round made longer by a share of itself, which it spends evenly at these memories.</summary>
    public Round HeldAt(int[] memories, double excess, DeflectionNetwork network)
    {
        if (excess == 0)
        {
            return this;
        }

        double[] times = [.. Memories];
        foreach (int memory in memories)
        {
            times[memory] += Added(excess, network) / memories.Length;
        }

        return this with
        {
            Rate = Rate / (1 + excess),
            Memories = times,
        };
    }

    /// <summary>By Little's law a round takes outstanding / rate, and this is a share of that.</summary>
    private double Added(double excess, DeflectionNetwork network) => excess * network.Outstanding / Rate;
}
