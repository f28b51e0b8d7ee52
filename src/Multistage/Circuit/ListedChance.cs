using Multistage.Chains;

namespace Multistage.Circuit;

/// <summary>
/// The protocol's choices, listed. A task settles its destination only as far as the node in hand asks, which gives the
/// same paths as drawing it at once, and leaves fewer states. It needs at most 64 sinks.
/// </summary>
internal sealed class ListedChance(Wiring wiring, SinkChoice[] destinations) : IChance
{
    private readonly Dictionary<(int Input, Junction At, ulong Aim), Fork> forks = [];

    public Choices<Fraction> Choices { get; set; } = new();

    /// <summary>By input, as in <see cref="InputState.Aim"/>.</summary>
    public ulong[] Aims { get; } = new ulong[destinations.Length];

    public int Among(int count) => Choices.Among(count);

    public void Aim(int input) => Aims[input] = Bits(destinations[input].Sinks);

    public int Direction(int input, Junction at)
    {
        if (!forks.TryGetValue((input, at, Aims[input]), out Fork? fork))
        {
            fork = ForkAt(at, destinations[input], Aims[input]);
            forks[(input, at, Aims[input])] = fork;
        }

        int chosen = Choices.ByPositive(fork.Chances);
        Aims[input] = fork.Aims[chosen];
        return fork.Directions[chosen];
    }

    private static ulong Bits(IEnumerable<int> sinks) => sinks.Aggregate(0UL, (bits, sink) => bits | (1UL << sink));

    private Fork ForkAt(Junction at, SinkChoice choice, ulong aim)
    {
        IGrouping<int, int>[] ways =
        [
            .. Enumerable
                .Range(0, choice.Sinks.Length)
                .Where(place => (aim & (1UL << choice.Sinks[place])) != 0)
                .GroupBy(place => Wiring.Direction(wiring.Turns, at, choice.Sinks[place]))
                .Where(places => !Weight(places).IsZero),
        ];
        return new(
            Array.ConvertAll(ways, places => places.Key),
            Array.ConvertAll(ways, places => Bits(places.Select(place => choice.Sinks[place]))),
            Array.ConvertAll(ways, Weight).Normalized()
        );

        Fraction Weight(IEnumerable<int> places) => places.Select(place => choice.Chances?[place] ?? 1).Total();
    }

    /// <summary>The directions that a task may take, and for each its aim from there on and its chance.</summary>
    private sealed record Fork(int[] Directions, ulong[] Aims, Fraction[] Chances);
}
