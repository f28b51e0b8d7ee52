namespace Multistage.Circuit;

/// <summary>
/// Gives one key to the states of a <see cref="DeltaLayout"/> that differ only in names: the subnetworks of a block may
/// be swapped, and so may the outputs of a switch, but for the one towards a hot spot. The inputs are sorted by what
/// does not depend on names, and the outputs are numbered as they are then met. Where the sorting ties, every order is
/// tried and the least key wins. It tells <paramref name="charge"/> of each input that it handles.
/// </summary>
internal sealed class Symmetry(Shape shape, bool hotSpot, Action<double> charge)
{
    private static readonly Comparer<int[]> Lexical = Comparer<int[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));

    /// <summary>The same key for equivalent states.</summary>
    public int[] Key(PinState[] state)
    {
        List<int[]> orders = shape.Stages == 1 ? [CrossbarOrder(state)] : Sort(state, 0, state.Length).Orders;
        return orders.Select(order => Renamed(state, order)).Min(Lexical)!;
    }

    /// <summary>
    /// A crossbar's inputs line by line: the hot spot's line first, the others by the queues in them.
    /// </summary>
    private int[] CrossbarOrder(PinState[] state)
    {
        const int Idle = -1;
        IEnumerable<IGrouping<int, int>> lines = Enumerable
            .Range(0, state.Length)
            .OrderBy(input => state[input].Followers)
            .ThenBy(input => state[input].Queue)
            .GroupBy(input => state[input].Pins is [int output] ? output : Idle);
        return [.. lines.OrderBy(Looks, Lexical).SelectMany(line => line)];

        int[] Looks(IGrouping<int, int> line)
        {
            int rank = hotSpot && line.Key == 0 ? 0 : 1;
            return [rank, .. line.Select(input => state[input].Queue), .. line.Select(input => state[input].Followers)];
        }
    }

    /// <summary>Sorts the subnetworks of a block of inputs by their looks. Ties go both ways.</summary>
    private Block Sort(PinState[] state, int firstInput, int size)
    {
        if (size == 1)
        {
            PinState input = state[firstInput];
            int[] onlyOrder = [firstInput];
            return new Block([input.Queue, input.Followers, input.Pins.Length], [onlyOrder]);
        }

        int partSize = size / (int)shape.FanIn;
        Block[] parts =
        [
            .. Enumerable
                .Range(0, (int)shape.FanIn)
                .Select(part => Sort(state, firstInput + (part * partSize), partSize))
                .OrderBy(part => part.Looks, Lexical),
        ];
        List<int[]> orders = [Array.Empty<int>()];
        foreach (Block part in parts)
        {
            // Idle subnetworks are alike in every way, so their order cannot matter.
            List<int[]> candidates = part.IsIdle ? part.Orders : [.. parts.Where(part.LooksLike).SelectMany(Orders)];
            charge((double)orders.Count * candidates.Count * partSize);
            orders = Extended(orders, candidates);
        }

        return new Block([.. parts.SelectMany(part => part.Looks)], orders);

        static List<int[]> Orders(Block block) => block.Orders;
    }

    /// <summary>Each order, followed by each candidate for the next subnetwork that it does not hold yet.</summary>
    private static List<int[]> Extended(List<int[]> orders, List<int[]> candidates)
    {
        List<int[]> longer = [];
        foreach (int[] order in orders)
        {
            foreach (int[] candidate in candidates)
            {
                if (!order.Contains(candidate[0]))
                {
                    longer.Add([.. order, .. candidate]);
                }
            }
        }

        return longer;
    }

    /// <summary>The inputs in this order, with each switch's outputs numbered as they are first met.</summary>
    private int[] Renamed(PinState[] state, int[] order)
    {
        charge(state.Length);
        var names = new PinNames(shape, hotSpot);
        List<int> key = [];
        for (int i = 0; i < order.Length; i++)
        {
            PinState input = state[order[i]];
            int[] pins = names.Rename(input.Pins);

            // The last pin holds the digits of all before it.
            key.AddRange([input.Queue, input.Followers, pins.Length, pins.LastOrDefault()]);
        }

        return [.. key];
    }

    /// <summary>The inputs of a subnetwork.</summary>
    /// <param name="Looks">What can be said of them without names.</param>
    /// <param name="Orders">Every order of them that is sorted by looks at each level.</param>
    private sealed record Block(int[] Looks, List<int[]> Orders)
    {
        public bool IsIdle => Array.TrueForAll(Looks, number => number == 0);

        public bool LooksLike(Block other) => Lexical.Compare(Looks, other.Looks) == 0;
    }

    /// <summary>Numbers each switch's outputs as they are first met. The one towards a hot spot stays 0.</summary>
    private sealed class PinNames(Shape shape, bool hotSpot)
    {
        private readonly int fanOut = (int)shape.FanOut;

        // By stage and old pin.
        private readonly int?[,] newTurns = new int?[shape.Stages, shape.Outputs];

        // By stage and switch, which is the new pin of the stage before.
        private readonly int[,] turnsNamed = new int[shape.Stages, shape.Outputs];

        public int[] Rename(int[] path)
        {
            int[] renamed = new int[path.Length];
            int atSwitch = 0;
            for (int stage = 0; stage < path.Length; stage++)
            {
                ref int? turn = ref newTurns[stage, path[stage]];
                turn ??= NewTurn(stage, atSwitch, path[stage]);
                renamed[stage] = (atSwitch * fanOut) + turn.Value;
                atSwitch = renamed[stage];
            }

            return renamed;
        }

        private int NewTurn(int stage, int atSwitch, int oldPin)
        {
            bool onHotPath = hotSpot && atSwitch == 0;
            if (onHotPath && oldPin == 0)
            {
                return 0;
            }

            int firstFree = onHotPath ? 1 : 0;
            int turn = firstFree + turnsNamed[stage, atSwitch];
            turnsNamed[stage, atSwitch]++;
            return turn;
        }
    }
}
