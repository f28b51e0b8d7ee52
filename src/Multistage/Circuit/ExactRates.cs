using System.Numerics;

namespace Multistage.Circuit;

/// <summary>
/// The rates mu_1 to mu_most of a delta network under even traffic, in fractions (eqs 17-20). Each stage averages over
/// the ways that the active inputs can fall into its subnetworks, taking ways that differ only in order together.
/// </summary>
internal sealed class ExactRates(Shape shape, long most)
{
    // In operations: one input's term of one way, and each bit of it times each bit of the sum that it joins.
    private const double TermCost = 5_000,
        BitCost = 0.05;

    /// <summary>The bits of all the rates together, and the work. A sum is about as long as all of its terms.</summary>
    public (double Bits, double Operations) Forecast()
    {
        double each = Math.Log2(shape.FanIn) + 1,
            operations = 0;
        for (int stage = 2; stage <= shape.Stages; stage++)
        {
            double block = Math.Min(most, shape.Block(stage - 1)),
                parts = Math.Min(most, shape.FanIn);
            double counts = Math.Min(most, shape.Block(stage)),
                ways = 1;

            // At most C(block + parts, parts), and at most the partitions of each count, by the bound exp(pi sqrt(2
            // n/3))/n.
            for (int i = 1; i <= Math.Min(parts, block) && double.IsFinite(ways); i++)
            {
                ways *= (Math.Max(parts, block) + i) / i;
            }

            ways = Math.Min(ways, Math.Exp(Math.PI * Math.Sqrt(2 * counts / 3)) / Math.Sqrt(counts));
            double term = parts * each;
            each = (ways * term / counts) + Math.Log2(shape.Block(stage));
            operations += ways * parts * (TermCost + (BitCost * term * each));
        }

        return (each * most, operations);
    }

    public Fraction[] Compute(SolveOptions options)
    {
        Fraction[] held = [0, 1];
        for (int stage = 1; stage <= shape.Stages; stage++)
        {
            options.Reach((stage - 1.0) / shape.Stages);
            held = Stage(held, shape.Block(stage - 1), options.Cancellation);
        }

        return [.. held.Skip(1).Select(chance => chance * shape.Outputs)];
    }

    /// <summary>
    /// From the chance that a subnetwork's output is held, by its active inputs, to that of the stage after it.
    /// </summary>
    private Fraction[] Stage(Fraction[] held, long block, CancellationToken cancellation)
    {
        var sums = new Fraction[Math.Min(most, block * shape.FanIn) + 1];
        List<(int Active, long Copies)> way = [];
        Visit(held.Length - 1, shape.FanIn, 0, 1);
        return [.. sums.Select((sum, active) => sum / Integers.Binomial(block * shape.FanIn, active))];

        // Counts the way that leaves the free subnetworks empty, then gives some of them a count smaller than any so
        // far.
        void Visit(int largest, long free, int total, BigInteger arrangements)
        {
            cancellation.ThrowIfCancellationRequested();
            Fraction all = way.Select(part => part.Copies * held[part.Active]).Total();
            sums[total] +=
                arrangements
                * way.Select(part =>
                        part.Copies
                        * FlowEquivalent.Held<Fraction>(held[part.Active], all - held[part.Active], shape.FanOut)
                    )
                    .Total();
            for (int active = 1; active <= largest; active++)
            {
                for (int copies = 1; copies <= free && total + ((long)copies * active) < sums.Length; copies++)
                {
                    way.Add((active, copies));
                    BigInteger choices =
                        Integers.Binomial(free, copies) * BigInteger.Pow(Integers.Binomial(block, active), copies);
                    Visit(active - 1, free - copies, total + (copies * active), arrangements * choices);
                    way.RemoveAt(way.Count - 1);
                }
            }
        }
    }
}
