namespace Multistage.Circuit;

/// <summary>The steady state of the flow-equivalent server, at a service rate of 1.</summary>
/// <param name="Throughput">Which is also the mean number of busy outputs.</param>
/// <param name="Probabilities">By active inputs, over the same numbers as the rates that it was found from.</param>
/// <param name="Idle">The chance that no input is active.</param>
/// <param name="Tasks">The mean number of tasks at the inputs.</param>
internal sealed record ServerLaw<T>(T Throughput, T[] Probabilities, T Idle, T Tasks)
    where T : IScalar<T>
{
    /// <summary>Of a value for each number of active inputs, which is 0 if none is.</summary>
    public T Mean(IEnumerable<T> values) => Probabilities.Zip(values, (chance, value) => chance * value).Total();
}
