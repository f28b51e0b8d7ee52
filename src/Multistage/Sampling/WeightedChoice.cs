namespace Multistage.Sampling;

/// <summary>
/// Draws one of some items with given weights, in constant time: Walker's alias method. Each item has a slot, and all
/// slots are equally likely. A light item fills its own up to a threshold, and a heavy one, its alias, fills the rest.
/// </summary>
internal sealed class WeightedChoice
{
    private readonly int[] items;
    private readonly int[] aliases;
    private readonly double[] thresholds;

    /// <summary>Items of weight 0 are never drawn. If all are, there is nothing to draw.</summary>
    public WeightedChoice(IEnumerable<(int Item, double Weight)> choices)
    {
        (int Item, double Weight)[] possible = [.. choices.Where(choice => choice.Weight > 0)];
        double total = possible.Aggregate(0.0, (sum, choice) => sum + choice.Weight);
        items = Array.ConvertAll(possible, choice => choice.Item);
        aliases = [.. items];
        thresholds = Array.ConvertAll(possible, choice => choice.Weight / total * items.Length);
        Stack<int> light = new(Enumerable.Range(0, items.Length).Where(i => thresholds[i] < 1));
        Stack<int> heavy = new(Enumerable.Range(0, items.Length).Except(light));
        while (light.TryPop(out int filled) && heavy.TryPop(out int giver))
        {
            aliases[filled] = items[giver];
            thresholds[giver] -= 1 - thresholds[filled];
            Stack<int> pile = thresholds[giver] < 1 ? light : heavy;
            pile.Push(giver);
        }
    }

    public int Draw(ref RandomStream random)
    {
        double place = random.NextDouble() * items.Length;
        int slot = (int)place;
        return place - slot < thresholds[slot] ? items[slot] : aliases[slot];
    }
}
