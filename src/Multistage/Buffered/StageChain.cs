namespace Multistage.Buffered;

/// <summary>
/// The paper's Algorithm I in numbers: each stage is fed by independent sources as busy as the queues of the stage
/// before.
/// </summary>
internal sealed class StageChain<T>(BufferedNetwork network, SolveOptions options)
    where T : IScalar<T>
{
    // In operations: a term of the recurrence in floats and in fractions, and a squared bit of a gcd.
    private const double FloatCost = 3,
        FractionCost = 2000,
        SquaredBitCost = 2e-3;

    // A probability that is worked out or reported costs as much as this many terms, and takes this memory without its
    // digits.
    private const double TermsPerProbability = 8,
        ProbabilityBytes = 200;

    // Past this many arrivals, their chance underflows.
    private const int MostFloatArrivals = 180;

    private readonly int radix = (int)Scalars.Convert<Real>(network.Radix).Value;

    public BufferedAnalysis Analyze() =>
        StageChain.Report(network, Queues(), OutputQueue.ListedOfUnlimited, Quantity.Of);

    public IEnumerable<OutputQueue<T>> Queues()
    {
        (T load, T slack) = (Scalars.Convert<T>(network.Load), Scalars.Convert<T>(1 - network.Load));
        RequireWithinBudget();
        for (int stage = 0; stage < network.Stages; stage++)
        {
            options.Reach((double)stage / network.Stages);
            OutputQueue<T> queue = OutputQueue.Of(Arrivals.Of(radix, load), slack, network.Buffer);
            yield return queue;
            (load, slack) = network.Buffer is null ? (load, slack) : (queue.Busy, queue.Pmf[0]);
        }
    }

    /// <summary>
    /// A stage's fractions are about radix * places times as long as its load, and a finite buffer hands them on.
    /// </summary>
    private void RequireWithinBudget()
    {
        double places = network.Buffer ?? OutputQueue.ListedOfUnlimited,
            operations = 0,
            bytes = 0;
        double bits = network.Load.AsFraction!.Value.Bits;
        bool floats = T.Kind == NumberKind.Floats;
        double terms =
            places * (Math.Min(Math.Min(radix, places), floats ? MostFloatArrivals : radix) + TermsPerProbability);
        for (int stage = 0; stage < network.Stages; stage++)
        {
            double arriving = floats || network.Load.IsZero ? 0 : (bits + Math.Log2(radix)) * radix,
                longest = arriving * places;
            operations += floats
                ? FloatCost * terms
                : (terms * Cost(longest)) + (radix * TermsPerProbability * Cost(arriving));
            bytes += places * (ProbabilityBytes + longest);
            bits = network.Buffer is null ? bits : longest;
        }

        options.Budget.Require($"solving these queues in {(floats ? "floats" : "fractions")}", operations, bytes);

        static double Cost(double length) => FractionCost + (SquaredBitCost * length * length);
    }
}

/// <summary>The whole network's results from its stages, in any number type.</summary>
internal static class StageChain
{
    /// <summary>The share of offered packets that some stage drops, as a sum of positive terms.</summary>
    public static T Loss<T>(IEnumerable<OutputQueue<T>> queues)
        where T : IScalar<T> => queues.Aggregate((T)0, (lost, queue) => lost + ((1 - lost) * queue.Dropped));

    public static BufferedAnalysis Report<T>(
        BufferedNetwork network,
        IEnumerable<OutputQueue<T>> solved,
        int listed,
        Func<T, Quantity> quantity
    )
        where T : IScalar<T>
    {
        OutputQueue<T>[] queues = [.. solved];
        bool underflow = false,
            lossless = network.Buffer is null;
        T loss = queues[0].Load is Expr ? 1 - (queues[^1].Busy / queues[0].Load) : Loss(queues);
        var analysis = new BufferedAnalysis(
            Show(queues[^1].Busy),
            lossless ? quantity(0) : Show(queues.Length == 1 ? queues[0].Dropped : loss),
            Show(queues.Select(queue => queue.Stay).Total()),
            Array.ConvertAll(queues, queue => new BufferedStage(
                Show(queue.Busy),
                lossless ? quantity(0) : Show(queue.Lost),
                Show(queue.MeanQueue),
                Array.ConvertAll(queue.Pmf, Show)
            ))
        );
        return analysis with { Radix = network.Radix, Notes = [.. Notes(network, listed, underflow)] };

        // At a load above 0, nothing that comes here is 0.
        Quantity Show(T value)
        {
            bool tiny = T.IsRoundedBelow(value, Real.Smallest) && !network.Load.IsZero;
            underflow |= tiny;
            return quantity(tiny ? 0 : value);
        }
    }

    private static IEnumerable<string> Notes(BufferedNetwork network, int listed, bool underflow)
    {
        if (network is { Stages: > 1, Buffer: not 1, Load.IsZero: false })
        {
            yield return "The model approximates the system: it takes the arrivals at later stages as independent from cycle to cycle, "
                + "which underrates their losses. `Method.Simulate` shows by how much.";
        }

        if (network.Buffer is null)
        {
            yield return $"Each pmf lists the first {listed} probabilities.";
        }

        if (underflow)
        {
            yield return "A probability or loss below 1e-300, the range of floats, is shown as 0 and is not 0.";
        }
    }
}
