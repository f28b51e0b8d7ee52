using System.Numerics;
using Multistage.Chains;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>What a plan costs in each number type, from its sizes alone. Counts are floats, as they may be huge.</summary>
/// <param name="plan">The queues.</param>
/// <param name="lengths">Those that a link tells apart.</param>
internal sealed class StationPrice(StationPlan plan, int lengths)
{
    // In operations: a queue, one of its places, a tap, a multiply-add in vector lanes, and one outside them.
    private const double QueueCost = 5000;
    private const double PlaceCost = 100;
    private const double TapCost = 100;
    private const double LaneCost = 0.25;
    private const double FloatCost = 3;

    // Setting up a length of a joint chain, and the moves of one link from one phase.
    private const double LevelCost = 2000;
    private const double MoveCost = 500;

    // The memory of one reported probability, without its digits.
    private const double QuantityBytes = 200;

    // An operation on fractions, and each squared bit of its gcd.
    private const double FractionCost = 2000;
    private const double SquaredBitCost = 2e-3;

    // Lifting finds so many bits of each unknown at a time, at this cost for a squared digit.
    private const double DigitBits = 14;
    private const double SquaredDigitCost = 10;

    // Simplifying and printing a formula, and an operation on rational functions for each term and degree.
    private const double FormulaCost = 2e7;
    private const double TermCost = 2000;

    // A queue reports other numbers besides its probabilities, which cost as much as this many more.
    private const double OtherEntries = 8;

    // Past this length, a common denominator is priced without being worked out.
    private const long MostMeasuredBits = 4096;

    public (double Operations, double Bytes) InFloats()
    {
        double operations = TapCost * plan.Directions.Sum(Taps);
        double mostBytes = 0;
        double keptBytes = QuantityBytes * plan.System.Network.Stages * Entries(Widest);
        foreach (PlannedDirection queue in plan.Queues)
        {
            double entries = Entries(queue.Channels);
            operations += QueueCost + (PlaceCost * entries);
            keptBytes += sizeof(double) * entries;
            if (IsJoint(queue))
            {
                double phases = Phases(queue);
                double square = phases * (phases + SquareMatrix.Block);
                double links = queue.Feeds.Sum(feed => Math.Min(feed.Count, lengths));
                operations += MoveCost * phases * links;
                operations += entries * (LevelCost + (square * ((FloatCost * (4 + links)) + (LaneCost * phases))));
                mostBytes = Math.Max(mostBytes, sizeof(double) * (entries + 2) * square);
            }
        }

        return (operations, mostBytes + keptBytes);
    }

    public void RequireFloats(Budget budget)
    {
        (double operations, double bytes) = InFloats();
        budget.Require("solving these queues in floats", operations, bytes);
    }

    public void RequireFractions(Budget budget)
    {
        double operations = 0;
        double bytes = QuantityBytes * plan.System.Network.Stages * Entries(Widest);
        double allBits = 0;
        foreach ((PlannedDirection queue, double rateBits, double lawBits) in Sizes(Bits, SourceBits()))
        {
            double states = Entries(queue.Channels) * Phases(queue);
            operations += 3 * Taps(queue) * Cost(plan.CanOverflow ? lawBits : rateBits);
            operations += (states * (IsJoint(queue) ? 4 : 1) + OtherEntries) * Cost(lawBits);
            bytes += (states + queue.Streams) * lawBits;
            if (IsJoint(queue))
            {
                double digits = lawBits / DigitBits;
                operations += states * states * ((states / 3) + digits);
                operations += SquaredDigitCost * digits * digits * states;
            }

            // The sums over queues have all their denominators.
            allBits += lawBits;
            operations += (Entries(queue.Channels) + OtherEntries) * SquaredBitCost * allBits * lawBits;
        }

        budget.Require("solving these queues in fractions", operations, bytes);

        static double Cost(double bits) => FractionCost + (SquaredBitCost * bits * bits);
    }

    /// <summary>With Poisson links, rates have names, so that every queue's formulas are about as long.</summary>
    public void RequireFormulas(int listed, Budget budget)
    {
        double entries = plan.Queues.Sum(queue => (plan.Buffer * (double)queue.Channels ?? listed) + OtherEntries);
        double taps = TermCost * plan.Directions.Sum(Taps);
        budget.Require("solving these queues in closed form", (FormulaCost * entries) + taps);
    }

    public void RequireQuotients(Budget budget)
    {
        Scenario scenario = plan.System.Scenario;
        Expr[] parameters = [.. scenario.Loads, .. scenario.Weights, plan.System.Switches.ServiceRate];
        int symbols = parameters.Distinct().SelectMany(value => value.Symbols).Distinct().Count();
        double operations = 0;
        double allDegrees = 0;
        foreach ((PlannedDirection queue, _, double degree) in Sizes(value => value is Number ? 0 : 1, ofSources: 1))
        {
            allDegrees += degree;
            operations += ((Entries(queue.Channels) * Phases(queue)) + Taps(queue)) * Cost(degree);
            operations += (Entries(queue.Channels) + OtherEntries) * (FormulaCost + Cost(allDegrees));
        }

        budget.Require("solving the refined model in closed form, unlike the conserving one,", operations);

        double Cost(double degree) => TermCost * Multisets(degree + 1, symbols) * (degree + 1);
    }

    private int Widest => plan.System.Queues.Select(site => site.Channels.Length).DefaultIfEmpty(1).Max();

    private static double Bits(Expr value) => value.AsFraction!.Value.Bits / 2.0;

    private static double Taps(PlannedDirection direction) =>
        direction.Mix.Length + direction.Feeds.Sum(feed => (double)feed.Taps.Length);

    private static double Multisets(double states, int count)
    {
        double number = 1;
        for (int i = 1; i <= count; i++)
        {
            number = Math.Round(number * (states + i - 1) / i);
        }

        return number;
    }

    private double Entries(int servers) =>
        (plan.Buffer * (double)servers) + 1 ?? Math.Max(servers, Stations.ListedOfUnlimited);

    private bool IsJoint(PlannedDirection queue) => lengths > 1 && plan.IsBehindQueue(queue);

    private double Phases(PlannedDirection queue) =>
        queue
            .Feeds.Where(feed => plan.Directions[feed.From].IsQueue)
            .Aggregate(1.0, (product, feed) => product * Multisets(lengths, feed.Count));

    /// <summary>About the length of the sources' rates over their common denominator.</summary>
    private double SourceBits()
    {
        PlannedDirection[] sources = [.. plan.Directions.Where(direction => direction.IsSource)];
        IEnumerable<Fraction> loads = sources.Select(source => (source.Load * source.Turn).AsFraction!.Value);
        return CommonBits(loads) + CommonBits(sources.SelectMany(source => source.Mix));

        static double CommonBits(IEnumerable<Fraction> values)
        {
            BigInteger common = 1;
            double longest = 0;
            double unmeasured = 0;
            HashSet<BigInteger> seen = [];
            foreach (Fraction value in values)
            {
                longest = Math.Max(longest, value.Numerator.GetBitLength());
                if (!seen.Add(value.Denominator))
                {
                    continue;
                }

                BigInteger missing = value.Denominator / BigInteger.GreatestCommonDivisor(common, value.Denominator);
                if (common.GetBitLength() < MostMeasuredBits)
                {
                    common *= missing;
                }
                else
                {
                    unmeasured += missing.GetBitLength();
                }
            }

            return Math.Max(longest, common.GetBitLength() + unmeasured);
        }
    }

    /// <summary>
    /// How long each queue's rates and law are, in bits or in degrees. A law is a determinant, and so about as long as
    /// one rate from each state together. What queues without losses hand on stays as short as the sources' rates.
    /// </summary>
    private IEnumerable<(PlannedDirection Queue, double Rate, double Law)> Sizes(
        Func<Expr, double> lengthOf,
        double ofSources
    )
    {
        double[] ofLinks = new double[plan.Directions.Count];
        foreach ((int place, PlannedDirection direction) in plan.Directions.Index())
        {
            if (!direction.IsQueue)
            {
                ofLinks[place] = ofSources;
                continue;
            }

            double[] ofFeeds = Array.ConvertAll(direction.Feeds, feed => ofLinks[feed.From] + lengthOf(feed.Share));
            bool hasUnlikeDenominators = plan.CanOverflow && plan.IsBehindQueue(direction);
            double rate = hasUnlikeDenominators ? ofFeeds.Sum() : ofFeeds.Max();
            double law = plan.IsIdle ? rate : rate * Steps(direction) * Phases(direction);

            // A queue with Poisson arrivals hands on a chain that has their rate.
            bool keepsRate = !plan.CanOverflow || (lengths > 1 && !IsJoint(direction) && direction.Streams == 1);
            ofLinks[place] = keepsRate ? rate : law;
            yield return (direction, rate, law);
        }
    }

    /// <summary>The degree of a queue's results in its arrival rate.</summary>
    private double Steps(PlannedDirection queue)
    {
        bool hasOneMore = IsJoint(queue) || plan.System.Switches.Variant == QueueingVariant.Published;
        return Entries(queue.Channels) - (hasOneMore ? 0 : 1);
    }
}
