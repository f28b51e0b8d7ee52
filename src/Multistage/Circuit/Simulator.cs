using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Circuit;

/// <summary>
/// Runs the protocol, one completion a step. With m tasks transmitting, each is as likely to finish next and the wait has mean 1/m.
/// The clock takes that mean rather than a draw, which gives the same averages with less noise.
/// </summary>
internal sealed class Simulator : ISteadySimulator
{
    // In operations and bytes.
    private const double StageCost = 25, LinkBytes = 16;

    // For each input, the completions in which a stage forgets its state. A queue of mean length m also wanders for about m^2.
    private const double StageMemory = 10;

    // Longer queues mix too slowly to wait for, and are so seldom empty that it matters little.
    private const double LongestMixedQueue = 32;

    // A rate seen for fewer completions has no trustworthy interval.
    private const double LeastCompletions = 200;

    // The counters are pairs, of completions and of time: one for each number of active inputs from the first listed.
    private readonly int firstListed, lastRow;
    private readonly Protocol protocol;
    private Dice dice;

    private Simulator(Shape shape, ClosedSystem system, long? population, int rows, RandomStream random)
    {
        (firstListed, lastRow) = (population is null ? (int)shape.Inputs : 1, rows - 1);
        protocol = new Protocol(shape, population is null, system.Order);

        // Cuts at random places share the tasks out much as the steady state does.
        long[] cuts = new long[shape.Inputs + 1];
        for (int i = 1; i < cuts.Length; i++)
        {
            cuts[i] = population is not { } tasks ? i : i == shape.Inputs ? tasks : Math.Min(tasks, (long)(random.NextDouble() * tasks));
        }

        Array.Sort(cuts);
        dice = new Dice(random, (int)shape.FanOut, Array.ConvertAll(system.HotTurns(shape), turn => turn.ToDouble()));
        for (int input = 0; input < shape.Inputs; input++)
        {
            if (cuts[input + 1] > cuts[input])
            {
                protocol.Fill(input, cuts[input + 1] - cuts[input]);
                protocol.Start(input, ref dice);
            }
        }
    }

    public static CircuitAnalysis Estimate(ClosedSystem system, SolveOptions options)
    {
        Shape shape = system.Shape(Limits.SimulatedPorts, "a simulation");
        double rate = Quantity.Float(ClosedSystem.Float(system.ServiceRate)).Value!.Value;
        long? population = system.Population is null ? null
            : Guard.Whole(Scalars.Convert<Fraction>(system.Population), 1, long.MaxValue, "population");
        double busiest = Math.Min(shape.Inputs, population ?? long.MaxValue), queue = (double)(population ?? 0) / shape.Inputs;
        bool listed = population is null || busiest <= Limits.ActiveInputRows;
        int rows = population is not null && listed ? (int)busiest : 1;
        var steady = new SteadySystem(
            random => new Simulator(shape, system, population, rows, random),
            2 * rows,
            StageCost * (shape.Stages + 1),
            busiest * ((StageMemory * (shape.Stages + 1)) + Math.Pow(Math.Min(queue, LongestMixedQueue), 2)),
            LinkBytes * Math.Max(shape.Inputs, shape.Outputs) * (shape.Stages + 2))
        {
            Restless = queue <= LongestMixedQueue ? null
                : $"queues this long may not mix within it, which hides how often an input is idle: about 1 part in {Limits.Describe(queue)}",
        };

        // An input that has run dry does so again about as often as the queues are long.
        double burst = Math.Clamp(queue, 1, LongestMixedQueue);
        Measure throughput = Completions("throughput", counters => Total(counters, 0), counters => Total(counters, 1), busiest, burst);
        return SteadyRun.Estimate(steady, options, run => run.Of(throughput), run =>
        {
            ActiveInputs[] table = listed ? Table(run, rows, population is null ? shape.Inputs : 1, rate, burst) : [];
            return new CircuitAnalysis(run.Of(throughput).Affine(0, rate).Quantity, table)
            {
                Notes = table.Length < rows ? ["Numbers of active inputs that were seldom seen are not listed."] : [],
            };
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long steps, Span<double> counters)
    {
        (Dice own, Protocol network) = (dice, protocol);
        for (long step = 0; step < steps; step++)
        {
            int at = 2 * Math.Min(network.Active - firstListed, lastRow);
            counters[at]++;
            counters[at + 1] += 1.0 / network.Transmitting;
            network.Complete(own.Among(network.Transmitting), ref own);
        }

        dice = own;
    }

    /// <summary>Completions in a mean transmission time. Some task always transmits, and at most one for each active input.</summary>
    private static Measure Completions(string name, Func<double[], double> count, Func<double[], double> time, double active, double burst) =>
        new(name, count, time, burst) { Least = 1, Most = active };

    private static double Total(double[] counters, int first)
    {
        double sum = 0;
        for (int i = first; i < counters.Length; i += 2)
        {
            sum += counters[i];
        }

        return sum;
    }

    private static ActiveInputs[] Table(BatchMeans run, int rows, long first, double rate, double burst)
    {
        Dictionary<double[], double> times = [];
        return [.. Enumerable.Range(0, rows).Where(row => run.Total(counters => counters[2 * row]) >= LeastCompletions).Select(Row)];

        ActiveInputs Row(int row)
        {
            Func<double[], double> count = counters => counters[2 * row], time = counters => counters[(2 * row) + 1];
            Interval probability = rows == 1 ? Interval.Certain(1) : run.Of(Measure.Share("probability", time, Time, burst));
            Interval completions = run.Of(Completions("rate", count, time, first + row, burst));
            return new ActiveInputs(first + row, probability.Quantity, completions.Affine(0, rate).Quantity);
        }

        double Time(double[] batch) => times.TryGetValue(batch, out double time) ? time : times[batch] = Total(batch, 1);
    }

    private struct Dice(RandomStream random, int fanOut, double[] hotTurns) : IChance
    {
        private RandomStream random = random;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Among(int count) => random.Below(count);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Turn(int stage, bool onHotPath) => hotTurns.Length == 0 || !onHotPath ? random.Below(fanOut)
            : random.NextDouble() < hotTurns[stage] ? 0
            : 1 + random.Below(fanOut - 1);
    }
}
