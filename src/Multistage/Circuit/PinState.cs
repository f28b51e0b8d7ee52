using System.Numerics;

namespace Multistage.Circuit;

/// <summary>One input of a <see cref="DeltaLayout"/>, in terms that do not name its links.</summary>
/// <param name="Queue">Its tasks; 1 if the system is saturated.</param>
/// <param name="Followers">
/// How many tasks are behind its first one at the last link that it asked for, or <see cref="Resting"/>.
/// </param>
/// <param name="Pins">The links asked for, stage by stage, each as the leading digits of the destination.</param>
internal sealed record PinState(int Queue, int Followers, int[] Pins)
{
    public const int Resting = -1;

    public static PinState[] Of(InputState[] inputs, Shape shape)
    {
        return Array.ConvertAll(inputs, input => new PinState(input.Queue, Followers(input), Pins(input.Aim, shape)));

        int Followers(InputState input) =>
            input.Activity switch
            {
                Activity.Transmitting => Waiters(input.Path[^1]),
                Activity.Waiting => Waiters(input.Line) - 1 - input.Ahead,
                Activity.Resting => Resting,
                _ => 0,
            };

        int Waiters(int link) => inputs.Count(input => input.Activity == Activity.Waiting && input.Line == link);

        static int[] Pins(ulong aim, Shape shape)
        {
            List<int> pins = [];
            int possible = BitOperations.PopCount(aim);
            int lowest = BitOperations.TrailingZeroCount(aim);
            long sinksOfPin = shape.Outputs / shape.FanOut;
            while (possible > 0 && pins.Count < shape.Stages && sinksOfPin >= possible)
            {
                pins.Add((int)(lowest / sinksOfPin));
                sinksOfPin /= shape.FanOut;
            }

            return [.. pins];
        }
    }
}
