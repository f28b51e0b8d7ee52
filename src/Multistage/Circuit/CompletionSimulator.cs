using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Circuit;

/// <summary>
/// Runs the protocol, one completion a step. With m tasks transmitting, each is as likely to finish next and the wait
/// has mean 1/m. The clock takes that mean rather than a draw, which gives the same averages with less noise.
/// </summary>
internal sealed class CompletionSimulator : ISteadySimulator
{
    private readonly CompletionCounters at;
    private readonly Protocol protocol;
    private Dice dice;

    public CompletionSimulator(
        Shape shape,
        ClosedSystem system,
        long? population,
        CompletionCounters at,
        RandomStream random
    )
    {
        this.at = at;
        protocol = new Protocol(shape, population is null, system.Order);
        long[] queues = population is { } tasks
            ? DealOut(tasks, shape.Inputs, ref random)
            : [.. Enumerable.Repeat(1L, (int)shape.Inputs)];
        double[] hotTurns = Array.ConvertAll(system.HotTurns(shape), turn => turn.ToDouble());
        dice = new Dice(random, (int)shape.FanOut, hotTurns);
        for (int input = 0; input < queues.Length; input++)
        {
            if (queues[input] > 0)
            {
                protocol.Fill(input, queues[input]);
                protocol.Start(input, ref dice);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long steps, Span<double> counters)
    {
        // Local copies stay in registers.
        Dice own = dice;
        Protocol network = protocol;
        for (long step = 0; step < steps; step++)
        {
            int row = at.RowOf(network.Active);
            counters[CompletionCounters.Completions(row)]++;
            counters[CompletionCounters.Time(row)] += 1.0 / network.Transmitting;
            network.Complete(own.Among(network.Transmitting), ref own);
        }

        dice = own;
    }

    /// <summary>By input, its tasks. Cuts at random places share them out much as the steady state does.</summary>
    private static long[] DealOut(long tasks, long inputs, ref RandomStream random)
    {
        long[] cuts = new long[inputs + 1];
        for (int i = 1; i < inputs; i++)
        {
            cuts[i] = Math.Min(tasks, (long)(random.NextDouble() * tasks));
        }

        cuts[^1] = tasks;
        Array.Sort(cuts);
        return [.. cuts.Zip(cuts.Skip(1), (from, to) => to - from)];
    }

    private struct Dice(RandomStream random, int fanOut, double[] hotTurns) : IChance
    {
        private RandomStream random = random;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Among(int count) => random.Below(count);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Turn(int stage, bool onHotPath)
        {
            if (hotTurns.Length == 0 || !onHotPath)
            {
                return random.Below(fanOut);
            }

            return random.NextDouble() < hotTurns[stage] ? 0 : 1 + random.Below(fanOut - 1);
        }
    }
}
