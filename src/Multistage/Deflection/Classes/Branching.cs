using System.Runtime.CompilerServices;

namespace Multistage.Deflection.Classes;

/// <summary>
/// The chances of the ports of one switch, for any radix k. Inputs, and the ports that they take, count as independent,
/// as in the paper, whose eqs 14-15 and 17-18 these are at k = 2. O(k^4).
/// </summary>
/// <remarks>
/// A packet comes from an input or, as source k, from the injection queue. It wishes for a port or, as wish k, for any.
/// </remarks>
internal sealed class Branching(ClassLayout layout)
{
    private readonly int radix = layout.Radix;

    // Working space: the chances of some rivals, the law of their number, and by port the chance that none asks for it.
    private readonly double[] rivals = new double[layout.Radix];
    private readonly double[] law = new double[layout.Radix + 1];
    private readonly double[] unasked = new double[layout.Radix];

    /// <summary>The doubles of one switch: by wish, source and port.</summary>
    public int Size => (radix + 1) * (radix + 1) * radix;

    /// <summary>Eq 9.</summary>
    public static double AllTaken(ReadOnlySpan<double> taken)
    {
        double product = 1;
        foreach (double chance in taken)
        {
            product *= chance;
        }

        return product;
    }

    public void Fill(Span<double> contention, int row, Span<double> chances)
    {
        for (int input = 0; input < radix; input++)
        {
            FillInTransit(contention, row, input, chances);
        }

        for (int wish = 0; wish <= radix; wish++)
        {
            FillInjected(layout.Taken(contention, row), wish, Ports(chances, wish, source: radix));
        }
    }

    private Span<double> Ports(Span<double> chances, int wish, int source) =>
        chances.Slice(((wish * (radix + 1)) + source) * radix, radix);

    /// <summary>
    /// A packet that loses its port takes another, in proportion to the chance that nobody asks for it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillInTransit(Span<double> contention, int row, int input, Span<double> chances)
    {
        for (int port = 0; port < radix; port++)
        {
            for (int other = 0; other < radix; other++)
            {
                rivals[other] = other == input ? 0 : layout.Asked(contention, row, other)[port];
            }

            Ports(chances, port, input)[port] = ChanceOfWinning();
            unasked[port] = law[0];
        }

        Span<double> withoutWish = Ports(chances, wish: radix, input);
        for (int wish = 0; wish < radix; wish++)
        {
            Span<double> ports = Ports(chances, wish, input);
            double won = ports[wish];
            double others = Flows.Sum(unasked.AsSpan(0, wish)) + Flows.Sum(unasked.AsSpan(wish + 1));
            for (int port = 0; port < radix; port++)
            {
                ports[port] = port == wish ? won : (1 - won) * unasked[port] / others;
            }

            // As in eq 18, a port gains as much as it is less asked for than the others.
            withoutWish[wish] = (1 + unasked[wish] - (others / (radix - 1))) / radix;
        }
    }

    /// <summary>It waits until a port is free, and then takes the right one if it can, or any that is free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillInjected(ReadOnlySpan<double> taken, int wish, Span<double> ports)
    {
        double someFree = 1 - AllTaken(taken);
        double mustPick = wish == radix ? 1 : taken[wish];
        for (int port = 0; port < radix; port++)
        {
            for (int other = 0; other < radix; other++)
            {
                rivals[other] = other == port || other == wish ? 0 : 1 - taken[other];
            }

            double picked = port == wish ? 1 : mustPick * ChanceOfWinning();
            ports[port] = (1 - taken[port]) * picked / someFree;
        }
    }

    /// <summary>The mean of 1 / (1 + n), where n of the <see cref="rivals"/> turn up. Leaves the law of n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ChanceOfWinning()
    {
        Array.Clear(law);
        law[0] = 1;
        for (int rival = 0; rival < radix; rival++)
        {
            double chance = rivals[rival];
            for (int n = rival; n >= 0; n--)
            {
                law[n + 1] += law[n] * chance;
                law[n] *= 1 - chance;
            }
        }

        double mean = 0;
        for (int n = 0; n <= radix; n++)
        {
            mean += law[n] / (1 + n);
        }

        return mean;
    }
}
