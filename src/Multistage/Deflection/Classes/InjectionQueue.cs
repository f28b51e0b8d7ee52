namespace Multistage.Deflection.Classes;

/// <summary>
/// One injection queue, from which only as many packets leave in a cycle as there are free ports. Eq 13 has no such
/// limit, and so misses the queue of a node that injects much and passes little, as a hot one does.
/// </summary>
/// <param name="Radix">The node's ports, k.</param>
/// <param name="Requests">The chance that its processor adds a packet in a cycle.</param>
/// <param name="Replies">Likewise its memory.</param>
/// <param name="Waiting">The mean number that wait for its memory.</param>
internal readonly record struct InjectionQueue(int Radix, double Requests, double Replies, double Waiting)
{
    // How far the packets at a node's servers stray when none waits for the memory. Fitted to simulation.
    private const double LeastSwing = 0.5;

    // Below this the roots lose digits, and the heavy-traffic limit is as good.
    private const double NearlyFull = 1e-4;

    /// <summary>
    /// The mean length, if this many ports stay idle in a cycle and packets in transit take the rest.
    /// </summary>
    /// <remarks>
    /// Each packet that enters follows from one that was delivered here, which freed a port. So a long queue does not
    /// wander freely, but follows the recent peaks of what the node's servers hold. Those grow as their swing times the
    /// logarithm of the time between idle ports.
    /// </remarks>
    public double Mean(double idlePorts)
    {
        double swing = LeastSwing + Waiting;
        return swing * Math.Log(1 + (IndependentMean(idlePorts) / swing));
    }

    /// <summary>
    /// The mean of Q' = max(0, Q + X - k), where X counts the processor, the memory and the k inputs, each sending
    /// independently. Q rises by 2 at most, so its law is a mixture of two geometric ones. Their ratios s are the roots
    /// in (-1, 1) of s^2 = the product of (p + (1 - p) s) over the senders' chances p.
    /// </summary>
    public double IndependentMean(double idlePorts)
    {
        double passing = (Radix - idlePorts - Requests - Replies) / Radix;
        if (passing <= 0 || Requests + Replies <= 0)
        {
            return 0;
        }

        if (idlePorts < NearlyFull)
        {
            return (Variance(Requests) + Variance(Replies) + (Radix * Variance(passing))) / (2 * idlePorts);
        }

        double positive = Root(passing, end: 1);
        double negative = Root(passing, end: -1);
        return Math.Max(0, (positive / (1 - positive)) + (negative / (1 - negative)));
    }

    private static double Variance(double chance) => chance * (1 - chance);

    private static double Factor(double chance, double ratio) => chance + ((1 - chance) * ratio);

    /// <summary>By bisection, between 0 and the end.</summary>
    private double Root(double passing, double end)
    {
        const int Halvings = 60;
        double inner = 0;
        double outer = end;
        for (int i = 0; i < Halvings; i++)
        {
            double ratio = (inner + outer) / 2;
            double product = Factor(Requests, ratio) * Factor(Replies, ratio) * Math.Pow(Factor(passing, ratio), Radix);
            (inner, outer) = product > ratio * ratio ? (ratio, outer) : (inner, ratio);
        }

        return inner;
    }
}
