namespace Multistage.Unbuffered;

/// <summary>The result whose error decides when an <see cref="Estimator"/> stops.</summary>
internal abstract record Watch
{
    /// <summary>One of <see cref="UnbufferedModel.Results"/>.</summary>
    public sealed record Total(string Name) : Watch;

    /// <summary>The chance of one pattern of a joint PMF.</summary>
    public sealed record Pattern(int Loads) : Watch;
}
