namespace Multistage.Circuit;

/// <summary>The checked parameters. A crossbar is one stage of one switch.</summary>
internal sealed class ClosedSystem
{
    public ClosedSystem(CircuitNetwork model)
    {
        if ((model.Inputs ?? model.Outputs) is { } side)
        {
            Stages = (model.Stages ?? model.Radix) is null
                ? 1
                : throw new InputException(
                    model.Stages is null ? "radix" : "stages",
                    "is for a delta network, and `Inputs` and `Outputs` " + "are for a crossbar: give one kind"
                );
            (FanOut, FanIn) = model.Outputs is null
                ? (Whole(side, 1, "inputs"), side)
                : (Whole(model.Outputs, 1, "outputs"), Whole(side, 1, "inputs"));
        }
        else
        {
            Stages = Whole(
                model.Stages
                    ?? throw new InputException("stages", "is needed, or `Inputs` and `Outputs` for a crossbar"),
                1,
                "stages"
            );
            LeastPorts = 2;
            FanIn = FanOut = Whole(model.Radix ?? 2, LeastPorts, "radix");
        }

        Limits.Require(Stages.AsFraction?.ToDouble() ?? 1, Limits.CircuitStages, "stages");
        Population = model.Population is null ? null : Whole(model.Population, 1, "population");
        (ServiceRate, Order) = (Guard.Positive(model.ServiceRate, "service-rate"), model.Order);
        HotSpot =
            model.HotSpot is not { } share ? null
            : FanOut.AsFraction == 1 ? throw new InputException("hot-spot", "needs at least 2 outputs")
            : Guard.Probability(share, "hot-spot").AsFraction;
    }

    public Expr Stages { get; }

    /// <summary>The inputs of one switch.</summary>
    public Expr FanIn { get; }

    /// <summary>The outputs of one switch.</summary>
    public Expr FanOut { get; }

    /// <summary>The fewest inputs or outputs that a switch of this kind of network may have.</summary>
    public int LeastPorts { get; } = 1;

    public Expr? Population { get; }

    public Fraction? HotSpot { get; }

    public Expr ServiceRate { get; }

    public StartOrder Order { get; }

    public Expr Inputs => FanIn.Pow(Stages);

    public bool IsCrossbar => Stages.AsFraction == 1;

    public bool IsBinary => FanIn.AsFraction == 2 && FanOut.AsFraction == 2;

    /// <summary>Whether every size is a number. The service rate only scales the results.</summary>
    public bool IsNumeric => Stages is Number && FanIn is Number && FanOut is Number && Population is null or Number;

    /// <summary>The sizes as machine numbers, if neither side has more than <paramref name="mostPorts"/>.</summary>
    public Shape Shape(long mostPorts, string purpose)
    {
        (double stages, double fanIn, double fanOut) = (Float(Stages), Float(FanIn), Float(FanOut));
        Limits.Require(Math.Pow(Math.Max(fanIn, fanOut), stages), mostPorts, $"ports for {purpose}");
        return new Shape((int)stages, (long)fanIn, (long)fanOut);
    }

    /// <summary>
    /// For each stage, the chance that a task at a switch on the way to the hot spot takes the output towards it (eq
    /// 23, corrected): the traffic to the outputs below that link, over the traffic to those below the switch. Empty
    /// for even traffic.
    /// </summary>
    public Fraction[] HotTurns(Shape shape)
    {
        return HotSpot is null
            ? []
            : [.. Enumerable.Range(0, shape.Stages).Select(stage => Below(stage + 1) / Below(stage))];

        Fraction Below(int stage) =>
            HotSpot.Value
            + ((1 - HotSpot.Value) * (((Fraction)shape.FanOut).Pow(shape.Stages - stage) - 1) / (shape.Outputs - 1));
    }

    public static double Float(Expr value) => Scalars.Convert<Real>(value).Value;

    private static Expr Whole(Expr value, long least, string parameter)
    {
        if (value.AsFraction is { } number && !(number.IsInteger && number >= least))
        {
            Guard.Whole(number, least, long.MaxValue, parameter);
        }

        return value;
    }
}

/// <summary>A network's sizes.</summary>
internal readonly record struct Shape(int Stages, long FanIn, long FanOut)
{
    public long Inputs => Raise(FanIn, Stages);

    public long Outputs => Raise(FanOut, Stages);

    /// <summary>The inputs of a subnetwork of this many stages.</summary>
    public long Block(int stages) => Raise(FanIn, stages);

    private static long Raise(long value, int exponent) => (long)System.Numerics.BigInteger.Pow(value, exponent);
}
