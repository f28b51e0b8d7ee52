namespace Multistage.Circuit;

/// <summary>The checked parameters. A crossbar is one stage of one switch.</summary>
internal sealed class ClosedSystem
{
    public ClosedSystem(CircuitNetwork model)
    {
        if ((model.Inputs ?? model.Outputs) is { } side)
        {
            RefuseDeltaSizes(model);
            Stages = 1;
            FanOut = model.Outputs is null ? side : Whole(model.Outputs, 1, "outputs");
            FanIn = Whole(side, 1, "inputs");
        }
        else if (model.Stages is not null)
        {
            LeastPorts = 2;
            Stages = Whole(model.Stages, 1, "stages");
            FanIn = Whole(model.Radix ?? 2, LeastPorts, "radix");
            FanOut = FanIn;
        }
        else
        {
            throw new InputException("stages", "is needed, or `Inputs` and `Outputs` for a crossbar");
        }

        Limits.Require(Stages.AsFraction?.ToDouble() ?? 1, Limits.CircuitStages, "stages");
        Tasks = model.Tasks.Checked();
        if (model.HotSpotChance is { } chance)
        {
            if (FanOut.AsFraction == 1)
            {
                throw new InputException("hot-spot", "needs at least 2 outputs");
            }

            HotSpot = new Workloads.HotSpot(chance).Chance;
            Guard.NotACount(HotSpot, "hot-spot", Population ?? 1);
        }
    }

    public Expr Stages { get; }

    /// <summary>The inputs of one switch.</summary>
    public Expr FanIn { get; }

    /// <summary>The outputs of one switch.</summary>
    public Expr FanOut { get; }

    /// <summary>The fewest inputs or outputs that a switch of this kind of network may have.</summary>
    public int LeastPorts { get; } = 1;

    public CircuitTasks Tasks { get; }

    /// <summary>Null for a saturated system.</summary>
    public Expr? Population => Tasks.Population;

    /// <summary>The chance that a task wants the first output; null for even traffic.</summary>
    public Expr? HotSpot { get; }

    public Expr ServiceRate => Tasks.ServiceRate;

    public Expr Inputs => FanIn.Pow(Stages);

    public bool IsCrossbar => Stages.AsFraction == 1;

    public bool IsBinary => FanIn.AsFraction == 2 && FanOut.AsFraction == 2;

    /// <summary>Whether all is a number but the service rate, where that only scales the results.</summary>
    public bool IsNumeric =>
        Stages is Number
        && FanIn is Number
        && FanOut is Number
        && HotSpot is null or Number
        && Tasks.IsNumericButForScale;

    /// <summary>For a number of stages.</summary>
    public DeltaClasses Classes => new((int)Float(Stages), HotSpot is not null);

    /// <summary>For the chain or the simulator.</summary>
    public DeltaLayout Layout(long mostPorts, string purpose) =>
        new(Shape(mostPorts, purpose), HotSpot is null ? null : Workloads.HotSpot.Number(HotSpot));

    /// <summary>The sizes as machine numbers, if neither side has more than <paramref name="mostPorts"/>.</summary>
    public Shape Shape(long mostPorts, string purpose)
    {
        double stages = Float(Stages);
        double fanIn = Float(FanIn);
        double fanOut = Float(FanOut);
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
        if (HotSpot is null)
        {
            return [];
        }

        Fraction hot = Workloads.HotSpot.Number(HotSpot);
        Fraction eachOther = (1 - hot) / (shape.Outputs - 1);
        return [.. Enumerable.Range(0, shape.Stages).Select(stage => TrafficBelow(stage + 1) / TrafficBelow(stage))];

        Fraction TrafficBelow(int stage)
        {
            Fraction outputs = ((Fraction)shape.FanOut).Pow(shape.Stages - stage);
            return hot + ((outputs - 1) * eachOther);
        }
    }

    public static double Float(Expr value) => Scalars.Convert<Real>(value).Value;

    private static void RefuseDeltaSizes(CircuitNetwork crossbar)
    {
        if (crossbar.Stages is not null || crossbar.Radix is not null)
        {
            throw new InputException(
                crossbar.Stages is null ? "radix" : "stages",
                "is for a delta network, and `Inputs` and `Outputs` are for a crossbar: give one kind"
            );
        }
    }

    /// <summary>A symbol, or a whole number of any size from <paramref name="least"/> up.</summary>
    public static Expr Whole(Expr value, long least, string parameter)
    {
        if (value.AsFraction is { } number && !(number.IsInteger && number >= least))
        {
            // It fails, in the words that every model uses.
            Guard.Whole(number, least, long.MaxValue, parameter);
        }

        return value;
    }
}
