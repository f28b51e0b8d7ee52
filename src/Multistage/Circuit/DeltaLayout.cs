namespace Multistage.Circuit;

/// <summary>
/// The paper's partial shuffle, built without a graph. After s stages, a block of inputs shares the output pins of its
/// subnetwork, and a pin is the first s digits of the destination. Sink 0 is the hot spot.
/// </summary>
internal sealed class DeltaLayout : Layout
{
    private readonly Fraction? hotSpot;
    private readonly DeltaClasses classes;

    public DeltaLayout(Shape shape, Fraction? hotSpot)
    {
        Shape = shape;
        this.hotSpot = hotSpot;
        classes = new(shape.Stages, HasHotSpot);
        Classes = [.. classes.All.Select(one => Class(one.Stage, one.Left))];
    }

    public Shape Shape { get; }

    public bool HasHotSpot => hotSpot is not null;

    public override int Inputs => (int)Shape.Inputs;

    public override long Links => Classes.Sum(links => links.Count);

    public override int LongestPath => Shape.Stages + 1;

    // The nodes of a stage share one table, and each stage's is at most half as long as the one before.
    public override long Turns => 3 * Shape.Outputs;

    public override IReadOnlyList<LinkClass> Classes { get; }

    public override SinkChoice[] Destinations()
    {
        int outputs = (int)Shape.Outputs;
        Fraction[]? chances = null;
        if (hotSpot is { } hot)
        {
            chances = [hot, .. Enumerable.Repeat((1 - hot) / (outputs - 1), outputs - 1)];
        }

        return [.. Enumerable.Repeat(new SinkChoice([.. Enumerable.Range(0, outputs)], chances), Inputs)];
    }

    public override Wiring Build()
    {
        var links = new Link[Links];
        int fanIn = (int)Shape.FanIn;
        int fanOut = (int)Shape.FanOut;

        // The first table is that of the inputs, which have one link for all sinks.
        List<int> turns = [.. Enumerable.Repeat(0, (int)Shape.Outputs)];
        int first = 0;
        for (int stage = 0; stage <= Shape.Stages; stage++)
        {
            int pins = (int)Shape.Pins(stage);
            int count = (int)Blocks(stage) * pins;
            int sinksOfPin = (int)Shape.Outputs / pins;
            int table = turns.Count;
            if (stage < Shape.Stages)
            {
                turns.AddRange(Enumerable.Range(0, sinksOfPin).Select(sink => sink / (sinksOfPin / fanOut)));
            }

            for (int link = 0; link < count; link++)
            {
                (int block, int pin) = Math.DivRem(link, pins);
                int nextLinks = first + count + (((block / fanIn * pins) + pin) * fanOut);
                Junction end = stage < Shape.Stages ? new(nextLinks, table - (pin * sinksOfPin)) : Junction.Sink;
                links[first + link] = new Link(end, Place: 1, classes.Index(stage, LeftAt(stage, pin)));
            }

            first += count;
        }

        return new([.. Enumerable.Range(0, Inputs).Select(input => new Junction(input, Table: 0))], links, [.. turns]);
    }

    private long Blocks(int stage) => Shape.Inputs / Shape.Block(stage);

    /// <summary>The stage of a pin's first digit that is not 0.</summary>
    private int LeftAt(int stage, int pin)
    {
        if (!HasHotSpot || pin == 0)
        {
            return DeltaClasses.Hot;
        }

        int left = stage;
        for (long rest = pin / Shape.FanOut; rest > 0; rest /= Shape.FanOut)
        {
            left--;
        }

        return left;
    }

    private LinkClass Class(int stage, int left)
    {
        long pins = (HasHotSpot, left) switch
        {
            (false, _) => Shape.Pins(stage),
            (true, DeltaClasses.Hot) => 1,
            _ => (Shape.FanOut - 1) * Shape.Pins(stage - left),
        };
        return new(classes.Name(stage, left), stage, Blocks(stage) * pins);
    }
}
