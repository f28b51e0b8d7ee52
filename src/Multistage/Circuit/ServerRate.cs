namespace Multistage.Circuit;

/// <summary>The flow-equivalent server at one number n of active inputs, in floats.</summary>
/// <param name="BusyOutputs">The mean number of outputs that are held, which is mu_n at a service rate of 1.</param>
/// <param name="ReleaseRatios">As in <see cref="ActiveInputs.ReleaseRatios"/>.</param>
internal sealed record ServerRate(double BusyOutputs, double[] ReleaseRatios)
{
    /// <summary>With a hot spot, the chance that a link of each of the <see cref="DeltaClasses"/> is held.</summary>
    public double[] Links { get; init; } = [];
}
