using Multistage.Chains;

namespace Multistage.Buffered;

/// <summary>What a layout costs in each number type, from its sizes alone.</summary>
internal static class ModelPrice
{
    /// <summary>The least operations for one queue.</summary>
    public const double QueueCost = 2e4;

    // In operations: a multiply-add in vector lanes, one outside them, and setting up a level.
    private const double LaneCost = 0.2;
    private const double FloatCost = 3;
    private const double LevelCost = 200;
    private const double LevelBytes = 300;

    // An operation on fractions, and each squared bit of its gcd.
    private const double FractionCost = 1000;
    private const double SquaredBitCost = 2e-3;

    // Lifting finds so many bits of each unknown at a time, at these costs for a rate and for a squared digit.
    private const double DigitBits = 14;
    private const double RateCost = 80;
    private const double RateBits = 512;
    private const double SquaredDigitCost = 10;

    // An operation on rational functions for each term and degree, and printing one in a short form.
    private const double TermCost = 2000;
    private const double FormulaCost = 2e7;

    // Past this many arrivals, their chance underflows unless the queue is overloaded.
    private const int MostFloatArrivals = 180;

    private const string FloatWork = "solving these queues in floats";

    public static (double Operations, double Bytes) InFloats(ModelLayout layout)
    {
        double operations = 0;
        double mostBytes = 0;
        double keptBytes = 0;
        foreach ((Feeder queue, FeederSize size) in Queues(layout))
        {
            operations += FloatOperations(queue, size);
            mostBytes = Math.Max(mostBytes, FloatBytes(queue, size));
            keptBytes += sizeof(double) * (size.Places + (size.States * size.States));
        }

        return (operations, mostBytes + keptBytes);
    }

    public static bool FitsInFloats(ModelLayout layout, Budget budget)
    {
        (double operations, double bytes) = InFloats(layout);
        return operations <= budget.Operations && bytes <= budget.Bytes;
    }

    public static void RequireFloats(ModelLayout layout, Budget budget)
    {
        (double operations, double bytes) = InFloats(layout);
        budget.Require(FloatWork, operations, bytes);
    }

    public static void RequireFloats(Feeder queue, FeederSize size, Budget budget) =>
        budget.Require(FloatWork, FloatOperations(queue, size), FloatBytes(queue, size));

    public static void RequireFractions(ModelLayout layout, Budget budget)
    {
        double operations = 0;
        double bytes = 0;
        double allBits = 0;
        foreach ((Feeder queue, FeederSize size, double rateBits, double lawBits) in Lengths(layout, Bits))
        {
            double states = size.Places * size.Phases;
            double rates = states * size.Phases * (queue.InputCount + 1);
            operations += (rates + Squared(queue.InputCount)) * Cost(rateBits);
            operations += LawOperations(queue, size) * Cost(lawBits);
            bytes += (states * lawBits) + (rates * rateBits / 4);
            if (size.Phases > 1)
            {
                double digits = lawBits / DigitBits;
                double eachDigit = (states * states) + (rates * RateCost * (1 + (rateBits / RateBits)));
                operations += (states * states * states / 3) + (digits * eachDigit);
                operations += SquaredDigitCost * digits * digits * states;
            }

            // The sums over queues have all their denominators.
            allBits += lawBits;
            operations += (size.Places + 4) * (FractionCost + (SquaredBitCost * allBits * lawBits));
        }

        budget.Require("solving these queues in fractions", operations, bytes);

        static double Bits(Expr value) => value.AsFraction!.Value.Bits / 2.0;

        static double Cost(double bits) => FractionCost + (SquaredBitCost * bits * bits);
    }

    public static void RequireSymbols(ModelLayout layout, int symbols, Budget budget)
    {
        double operations = 0;
        double allDegrees = 0;
        foreach ((Feeder queue, FeederSize size, _, double degree) in Lengths(layout, Degree))
        {
            allDegrees += degree;
            operations += LawOperations(queue, size) * Cost(degree);
            operations += (size.Places + 4) * (FormulaCost + Cost(allDegrees));
        }

        budget.Require("solving these queues in closed form", operations);

        static double Degree(Expr value) => value is Number ? 0 : 1;

        double Cost(double degree)
        {
            // The terms of a polynomial of this degree in all the symbols.
            double terms = 1;
            for (int i = 1; i <= symbols; i++)
            {
                terms *= (degree + i) / i;
            }

            return TermCost * terms * (degree + 1);
        }
    }

    private static double Squared(double value) => value * value;

    private static IEnumerable<(Feeder Queue, FeederSize Size)> Queues(ModelLayout layout) =>
        layout.Plan.Feeders.Zip(layout.Sizes).Where(pair => pair.First.Stage > 0);

    /// <summary>The sums and products that turn a law into results and a link.</summary>
    private static double LawOperations(Feeder queue, FeederSize size) =>
        size.Phases * ((2 * size.Phases) + (size.Places * (queue.InputCount + 2.0) * size.Onward.Moods));

    /// <summary>
    /// How long each queue's rates and law are, in bits or in degrees. A law is a determinant, and so about as long as
    /// one rate from each state together.
    /// </summary>
    private static IEnumerable<(Feeder Queue, FeederSize Size, double Rate, double Law)> Lengths(
        ModelLayout layout,
        Func<Expr, double> lengthOf
    )
    {
        List<double> ofLinks = [];
        foreach ((Feeder feeder, FeederSize size) in layout.Plan.Feeders.Zip(layout.Sizes))
        {
            double turn = lengthOf(feeder.Turn);
            if (feeder.Load is { } load)
            {
                ofLinks.Add(turn + lengthOf(load) + lengthOf(layout.Plan.Burst ?? 1));
                continue;
            }

            double rate = layout.Plan.IsIdle
                ? turn
                : feeder.Inputs.Sum(input => input.Count * (turn + ofLinks[input.Feeder]));
            double law = rate * size.Places * size.Phases;

            // The chain of a queue with one phase has the chances of its arrivals, and an unlimited one keeps its load.
            bool keepsRates = size.Phases == 1 && size.States > 1;
            bool keepsLoad = layout.Buffer is null && size.States == 1;
            double onward = keepsRates ? rate : law;
            ofLinks.Add(keepsLoad ? rate / feeder.InputCount : onward);
            yield return (feeder, size, rate, law);
        }
    }

    private static double FloatOperations(Feeder queue, FeederSize size)
    {
        double phases = size.Phases;
        double arrivals = Math.Min(queue.InputCount, MostFloatArrivals);
        double rises = Math.Min(arrivals, size.Places);
        double joining = queue.InputCount * phases * (phases + queue.InputCount);
        double summing = size.Places * phases * (rises + 1) * (size.Onward.Moods + (phases > 1 ? rises : 0));
        double squares = size.Places * phases * Width(phases) * (rises + 4);
        double cubes = phases * phases * Width(phases) * (((size.Places - 1) * rises) + size.Places);
        double reducing = phases > 1 ? squares + (LaneCost * cubes) : 0;
        return QueueCost + (LevelCost * size.Places) + (FloatCost * (joining + summing)) + reducing;
    }

    private static double FloatBytes(Feeder queue, FeederSize size)
    {
        double matrices = (2.0 * size.Places) + Math.Min(queue.InputCount, size.Places) + 3;
        double entries = size.Phases > 1 ? matrices * size.Phases * Width(size.Phases) : 0;
        return (LevelBytes * size.Places) + (sizeof(double) * entries);
    }

    private static double Width(double phases) => phases < int.MaxValue / 2 ? SquareMatrix.Padded((int)phases) : phases;
}
