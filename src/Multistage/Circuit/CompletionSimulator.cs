using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Circuit;

/// <summary>
/// Runs the protocol, one event a step. If the possible events have the total rate m, the wait has mean 1/m. The clock
/// takes that mean rather than a draw, and the completions take the chance that the event is one. That gives the same
/// averages with less noise.
/// </summary>
internal sealed class CompletionSimulator : ISteadySimulator
{
    private readonly SimulatedSystem system;
    private readonly CompletionCounters at;
    private readonly Protocol protocol;
    private DrawnChance chance;

    public CompletionSimulator(SimulatedSystem system, CompletionCounters at, RandomStream random)
    {
        this.system = system;
        this.at = at;
        protocol = new Protocol(system.Layout, system.Wiring, system.Tasks) { Thinking = system.UsualThinking };
        long[] queues = system.Population is { } tasks
            ? DealOut(tasks - protocol.Thinking, system.Layout.Inputs, ref random)
            : [.. Enumerable.Repeat(1L, system.Layout.Inputs)];
        for (int input = 0; input < queues.Length; input++)
        {
            protocol.Fill(input, queues[input]);
        }

        chance = new DrawnChance(random, system.Wiring, system.Dice);
        protocol.StartAll(ref chance);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long steps, Span<double> counters)
    {
        // Local copies stay in registers.
        DrawnChance own = chance;
        Protocol network = protocol;
        double retryRate = system.RetryRate;
        double returnRate = system.ReturnRate;
        long tasks = system.Population ?? system.Layout.Inputs;
        double taskTime = 0;
        for (long step = 0; step < steps; step++)
        {
            if (network.HasStranded)
            {
                counters[at.Losses]++;
                network.Lose(ref own);
                continue;
            }

            double ofInputs = network.Transmitting + (network.Resting * retryRate);
            double rate = ofInputs + (network.Thinking * returnRate);
            double wait = 1 / rate;
            int row = at.RowOf(network.Active);
            counters[CompletionCounters.Time(row)] += wait;
            counters[CompletionCounters.Completions(row)] += network.Transmitting * wait;
            taskTime += wait * (tasks - network.Thinking);
            network.Wait(wait);

            double place = own.Share() * rate;
            if (place < network.Transmitting)
            {
                network.Complete((int)place, ref own);
            }
            else if (place < ofInputs)
            {
                network.Retry(own.Among(network.Resting), ref own);
            }
            else
            {
                network.Return(ref own);
            }
        }

        chance = own;
        counters[at.Mark]--;
        counters[at.TaskTime] += taskTime;
        network.TakeHeldTimes(counters[at.HeldTime..]);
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
}
