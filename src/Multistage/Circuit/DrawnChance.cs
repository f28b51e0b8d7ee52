using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Circuit;

/// <summary>Draws the sink of a task.</summary>
internal sealed class SinkDie(SinkChoice choice)
{
    private readonly int[] sinks = choice.Sinks;

    private readonly WeightedChoice? uneven = choice.Chances is { } chances
        ? new(choice.Sinks.Zip(chances, (sink, chance) => (sink, chance.ToDouble())))
        : null;

    /// <summary>By input. Inputs with the same destinations share one.</summary>
    public static SinkDie[] Of(SinkChoice[] choices)
    {
        Dictionary<SinkChoice, SinkDie> dice = choices.Distinct().ToDictionary(one => one, one => new SinkDie(one));
        return Array.ConvertAll(choices, one => dice[one]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Throw(ref RandomStream random) => uneven?.Draw(ref random) ?? sinks[random.Below(sinks.Length)];
}

/// <summary>The protocol's choices, drawn. A task draws its sink as it starts.</summary>
internal struct DrawnChance(RandomStream random, Wiring wiring, SinkDie[] dice) : IChance
{
    private readonly int[] turns = wiring.Turns;
    private readonly int[] sinks = new int[dice.Length];
    private RandomStream random = random;

    /// <summary>Uniform in [0, 1).</summary>
    public double Share() => random.NextDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Among(int count) => random.Below(count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Aim(int input) => sinks[input] = dice[input].Throw(ref random);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Direction(int input, Junction at) => Wiring.Direction(turns, at, sinks[input]);
}
