namespace Multistage.Deflection.Classes;

/// <summary>
/// Eq 22 for memories. While one is more than fully used, the classes that use it are slowed, each by as much as it
/// does, until it is just full. They wait there.
/// </summary>
internal sealed class MemoryBound(ClassLayout layout)
{
    private const double Rounding = 1e-13;

    private readonly DeflectionNetwork network = layout.Network;

    /// <summary>By memory.</summary>
    public double[] Utilizations(Round[] rounds) =>
        [.. Enumerable.Range(0, layout.Nodes).Select(memory => Demands(rounds, memory).Sum())];

    /// <summary>Slowing only relieves the other memories, so each needs one turn at most.</summary>
    public Round[] Impose(Round[] rounds)
    {
        for (int turn = 0; turn < layout.Nodes; turn++)
        {
            (int busiest, double utilization) = Utilizations(rounds).Index().MaxBy(memory => memory.Item);
            if (utilization <= 1 + Rounding)
            {
                break;
            }

            double[] uses = Column(busiest);
            int[] alike = [.. Enumerable.Range(0, layout.Nodes).Where(memory => Column(memory).SequenceEqual(uses))];
            double wait = Wait(Demands(rounds, busiest), uses);
            rounds = [.. rounds.Zip(uses, (round, use) => round.HeldAt(alike, wait * use, network))];
        }

        return rounds;
    }

    /// <summary>
    /// The w at which the demands, each over 1 + w use, sum to 1. The sum is convex, so Newton's steps rise to it.
    /// </summary>
    private static double Wait(double[] demands, double[] uses)
    {
        double wait = 0;
        while (true)
        {
            double[] slowed = [.. demands.Zip(uses, (demand, use) => demand / (1 + (wait * use)))];
            double excess = slowed.Sum() - 1;
            if (!(excess > Rounding))
            {
                return wait;
            }

            wait += excess / slowed.Zip(uses, (demand, use) => demand * use / (1 + (wait * use))).Sum();
        }
    }

    /// <summary>By class: the chance that a request goes to this memory.</summary>
    private double[] Column(int memory) =>
        [.. Enumerable.Range(0, layout.Classes).Select(customer => network.Chance(customer, memory))];

    /// <summary>By class: how busy it keeps this memory, along with the classes that it stands for.</summary>
    private double[] Demands(Round[] rounds, int memory)
    {
        double work = (double)network.MemoryTime * layout.Nodes / layout.Classes;
        return [.. rounds.Zip(Column(memory), (round, chance) => round.Rate * chance * work)];
    }
}
