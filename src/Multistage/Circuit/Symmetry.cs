namespace Multistage.Circuit;

/// <summary>
/// Picks one state from each set that differ only in names: the subnetworks of a block may be swapped, and so may the
/// outputs of a switch, but for the one towards a hot spot. It tells <paramref name="charge"/> of each input that it
/// handles.
/// </summary>
internal sealed class Symmetry(Shape shape, bool hotSpot, Action<double> charge)
{
    private static readonly Comparer<int[]> Lexical = Comparer<int[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));

    /// <summary>The same key for equivalent states, and one of them.</summary>
    public (int[] Key, InputState[] State) Canonical(InputState[] state) =>
        (shape.Stages == 1 ? [Lines(state)] : Orders(state, 0, state.Length).Orders)
            .Select(order => Renamed(state, order))
            .MinBy(candidate => candidate.Key, Lexical);

    /// <summary>A crossbar's inputs line by line, with the lines sorted by the queues in them.</summary>
    private int[] Lines(InputState[] state) =>
        [
            .. Enumerable
                .Range(0, state.Length)
                .OrderBy(input => state[input].Followers)
                .GroupBy(input => state[input].Pins is [int pin] ? pin : -1)
                .OrderBy(
                    line => (int[])[hotSpot && line.Key == 0 ? 0 : 1, .. line.Select(input => state[input].Queue)],
                    Lexical
                )
                .SelectMany(line => line),
        ];

    /// <summary>
    /// Every order of a block that sorts its subnetworks by their looks, which do not depend on names. Ties go both
    /// ways.
    /// </summary>
    private (int[] Looks, List<int[]> Orders) Orders(InputState[] state, int first, int size)
    {
        if (size == 1)
        {
            return (
                [state[first].Queue, state[first].Followers, state[first].Pins.Length],
                [
                    [first],
                ]
            );
        }

        int each = size / (int)shape.FanIn;
        (int[] Looks, List<int[]> Orders)[] parts =
        [
            .. Enumerable
                .Range(0, size / each)
                .Select(part => Orders(state, first + (part * each), each))
                .OrderBy(part => part.Looks, Lexical),
        ];
        List<int[]> orders =
        [
            [],
        ];
        foreach ((int[] looks, List<int[]> own) in parts)
        {
            // Idle subnetworks are alike in every way, so their order cannot matter.
            IEnumerable<int[]> choices = looks.Any(number => number != 0)
                ? parts.Where(part => Lexical.Compare(part.Looks, looks) == 0).SelectMany(part => part.Orders)
                : own;
            charge((double)orders.Count * choices.Count() * size / shape.FanIn);
            orders =
            [
                .. orders.SelectMany(order =>
                    choices.Where(next => !order.Contains(next[0])).Select(next => (int[])[.. order, .. next])
                ),
            ];
        }

        return ([.. parts.SelectMany(part => part.Looks)], orders);
    }

    /// <summary>The inputs in this order, with each switch's outputs numbered as they are first met.</summary>
    private (int[] Key, InputState[] State) Renamed(InputState[] state, int[] order)
    {
        charge(state.Length);
        int fanOut = (int)shape.FanOut,
            width = (int)shape.Outputs;
        int[] names = new int[shape.Stages * width],
            used = new int[names.Length];
        List<int> key = [];
        var renamed = new InputState[state.Length];
        for (int i = 0; i < order.Length; i++)
        {
            int[] pins = [.. state[order[i]].Pins];
            for (int stage = 0, before = 0; stage < pins.Length; before = pins[stage++])
            {
                // A name is stored plus 1, so that 0 means none yet.
                ref int name = ref names[(stage * width) + pins[stage]];
                bool hotSwitch = hotSpot && before == 0;
                name =
                    name > 0 ? name
                    : hotSwitch && pins[stage] == 0 ? 1
                    : ++used[(stage * width) + before] + (hotSwitch ? 1 : 0);
                pins[stage] = (before * fanOut) + name - 1;
            }

            renamed[i] = state[order[i]] with { Pins = pins };
            key.AddRange([renamed[i].Queue, renamed[i].Followers, pins.Length, pins is [.., int pin] ? pin : 0]);
        }

        return ([.. key], renamed);
    }
}
