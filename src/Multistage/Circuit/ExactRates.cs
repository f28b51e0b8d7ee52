using System.Numerics;

namespace Multistage.Circuit;

/// <summary>
/// The rates mu_1 to mu_most of a delta network under even traffic, in fractions (eqs 17-20). Each stage averages over
/// the ways that the active inputs can fall into its subnetworks, taking ways that differ only in order together.
/// </summary>
internal sealed class ExactRates(Shape shape, long most)
{
    // In operations: one input's term of one way, and each bit of it times each bit of the sum that it joins.
    private const double TermCost = 5_000;
    private const double BitCost = 0.05;

    /// <summary>The bits of all the rates together, and the work. A sum is about as long as all of its terms.</summary>
    public (double Bits, double Operations) Forecast()
    {
        double rateBits = Math.Log2(shape.FanIn) + 1;
        double operations = 0;
        for (int stage = 2; stage <= shape.Stages; stage++)
        {
            double mostInPart = Math.Min(most, shape.Block(stage - 1));
            double parts = Math.Min(most, shape.FanIn);
            double counts = Math.Min(most, shape.Block(stage));
            double ways = MostWays(parts, mostInPart, counts);
            double termBits = parts * rateBits;
            rateBits = (ways * termBits / counts) + Math.Log2(shape.Block(stage));
            operations += ways * parts * (TermCost + (BitCost * termBits * rateBits));
        }

        return (rateBits * most, operations);
    }

    /// <summary>
    /// By stage from 0, and by the network's active inputs from 1: the chance that a link is held. The last stage's,
    /// times the outputs, are the rates.
    /// </summary>
    public Fraction[][] Compute(SolveOptions options)
    {
        // Before the first stage, a link is held just if its input is active.
        Fraction[] held = [0, 1];
        List<Fraction[]> stages = [];
        for (int stage = 1; stage <= shape.Stages; stage++)
        {
            options.Reach((stage - 1.0) / shape.Stages);
            stages.Add(InWholeNetwork(held, shape.Block(stage - 1), options.Cancellation));
            held = Stage(held, shape.Block(stage - 1), options.Cancellation);
        }

        return [.. stages, held[1..]];
    }

    /// <summary>From the active inputs of a link's own subnetwork to those of the network, by eq 17.</summary>
    private Fraction[] InWholeNetwork(Fraction[] held, long block, CancellationToken cancellation)
    {
        // Over one denominator the sums need no reducing.
        BigInteger common = held.Aggregate(BigInteger.One, (all, one) =>
            all * Fraction.Of(all, one.Denominator).Denominator
        );
        BigInteger[] inside =
        [
            .. held.Select(
                (chance, i) => Integers.Binomial(block, i) * chance.Numerator * (common / chance.Denominator)
            ),
        ];
        BigInteger[] outside =
        [
            .. Enumerable
                .Range(0, (int)most)
                .Select(i => i > shape.Inputs - block ? 0 : Integers.Binomial(shape.Inputs - block, i)),
        ];
        var chances = new Fraction[most];
        for (int active = 1; active <= most; active++)
        {
            cancellation.ThrowIfCancellationRequested();
            BigInteger sum = 0;
            for (int own = 1; own <= Math.Min(active, held.Length - 1); own++)
            {
                sum += inside[own] * outside[active - own];
            }

            chances[active - 1] = Fraction.Of(sum, common * Integers.Binomial(shape.Inputs, active));
        }

        return chances;
    }

    /// <summary>
    /// The ways for all counts together: at most C(mostInPart + parts, parts), and at most their partitions. A count n
    /// has under exp(pi sqrt(2n/3))/n of those, so the counts up to n have about sqrt(n) times as many.
    /// </summary>
    private static double MostWays(double parts, double mostInPart, double counts)
    {
        double binomial = 1;
        for (int i = 1; i <= Math.Min(parts, mostInPart) && double.IsFinite(binomial); i++)
        {
            binomial *= (Math.Max(parts, mostInPart) + i) / i;
        }

        double partitions = Math.Exp(Math.PI * Math.Sqrt(2 * counts / 3)) / Math.Sqrt(counts);
        return Math.Min(binomial, partitions);
    }

    /// <summary>
    /// From the chance that a subnetwork's output is held, by its active inputs, to that of the stage after it.
    /// </summary>
    private Fraction[] Stage(Fraction[] held, long block, CancellationToken cancellation)
    {
        long inputs = block * shape.FanIn;
        var sums = new Fraction[Math.Min(most, inputs) + 1];
        List<EqualParts> way = [];
        Visit(largest: held.Length - 1, free: shape.FanIn, total: 0, arrangements: 1);
        return [.. sums.Select((sum, active) => sum / Integers.Binomial(inputs, active))];

        // Counts the way that leaves the free subnetworks empty, then gives some of them a count smaller than any so
        // far.
        void Visit(int largest, long free, int total, BigInteger arrangements)
        {
            cancellation.ThrowIfCancellationRequested();
            sums[total] += arrangements * OutputHeld(way, held);
            for (int active = 1; active <= largest; active++)
            {
                long mostCopies = Math.Min(free, (sums.Length - 1 - total) / active);
                for (int copies = 1; copies <= mostCopies; copies++)
                {
                    BigInteger whichParts = Integers.Binomial(free, copies);
                    BigInteger whichInputs = BigInteger.Pow(Integers.Binomial(block, active), copies);
                    way.Add(new EqualParts(active, copies));
                    Visit(
                        active - 1,
                        free - copies,
                        total + (copies * active),
                        arrangements * whichParts * whichInputs
                    );
                    way.RemoveAt(way.Count - 1);
                }
            }
        }
    }

    /// <summary>The chance that an output of a switch is held, if the active inputs fall this way.</summary>
    private Fraction OutputHeld(List<EqualParts> way, Fraction[] held)
    {
        Fraction all = way.Select(parts => parts.Copies * held[parts.Active]).Total();
        return way.Select(parts => parts.Copies * HeldBy(held[parts.Active])).Total();

        Fraction HeldBy(Fraction input) => FlowEquivalent.Held<Fraction>(input, all - input, shape.FanOut);
    }

    /// <summary>Subnetworks with the same number of active inputs.</summary>
    private sealed record EqualParts(int Active, long Copies);
}
