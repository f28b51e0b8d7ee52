namespace Multistage.Unbuffered;

/// <summary>A table of a <see cref="Computation"/>. Steps that give the same table in the same way are equal.</summary>
internal abstract record Step
{
    /// <summary>The entries of the table.</summary>
    public abstract double Size { get; }
}

/// <summary>A gate's own table.</summary>
internal sealed record GateStep(Gate Gate) : Step
{
    public override double Size => Gate.Size;
}

/// <summary>The join of the tables of two earlier steps.</summary>
internal sealed record JoinStep(int Left, int Right, Join Join) : Step
{
    public override double Size => Join.Size;
}
