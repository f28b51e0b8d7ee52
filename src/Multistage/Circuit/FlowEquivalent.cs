namespace Multistage.Circuit;

/// <summary>
/// The formulas of the flow-equivalent server, at a service rate of 1. The network is replaced by one server whose
/// rate mu_n depends only on the number n of active inputs, which makes n a birth and death process with a law p_n.
/// Numbers refer to Harrison and Patel (1990).
/// </summary>
internal static class FlowEquivalent
{
    public const string Approximates =
        "The flow-equivalent server only approximates the system; "
        + "`Method.Simulate`, or chain for a small one, shows by how much.";

    /// <summary>
    /// One input's part in the chance that an output is held, from the inputs' chances (Corollary 5.2, for any radix).
    /// </summary>
    public static T Held<T>(T input, T others, T outputs)
        where T : IScalar<T> => input / (outputs + others);

    /// <summary>The mean number of busy outputs of a crossbar with this many active inputs (eq 16).</summary>
    public static T CrossbarRate<T>(T outputs, T active)
        where T : IScalar<T> => outputs * (active * Held<T>(1, active - 1, outputs));

    /// <summary>
    /// Corollary 4.3. With t_n = mu_n p_n, Theorem 3.2 gives G/H for G = sum t_n and H = sum t_n/n. Since 1/mu_n is
    /// affine in 1/n, the boundary condition sum t_n/mu_n = 1 reads G/mu_(G/H) = 1: the throughput G is the rate at G/H
    /// active inputs.
    /// </summary>
    public static T CrossbarThroughput<T>(T inputs, T outputs, T population)
        where T : IScalar<T> => CrossbarRate(outputs, inputs / ((inputs + population - 1) / population));

    /// <summary>
    /// One stage of a saturated delta network, whose inputs are all held with the same chance (Corollary 5.8).
    /// </summary>
    public static T SaturatedStage<T>(T held, T radix)
        where T : IScalar<T> => radix * Held(held, (radix - 1) * held, radix);

    /// <summary>t_(n+1)/t_n, by the balance of the birth and death process (eq 12).</summary>
    public static T Growth<T>(T inputs, T population, T active)
        where T : IScalar<T> => (inputs - active) * (population - active) / (active * active);

    /// <summary>Theorem 3.1, from weights in proportion to t_n and the rates mu_n. Every term is positive.</summary>
    public static ServerLaw<T> Balance<T>(T[] weights, T[] rates, T tasks)
        where T : IScalar<T>
    {
        T[] times = [.. weights.Zip(rates, (weight, rate) => weight / rate)];
        T total = times.Total();
        return new(weights.Total() / total, Array.ConvertAll(times, time => time / total), Idle: 0, tasks);
    }

    /// <summary>
    /// The mean number of active inputs of a crossbar, over its throughput. As n/mu_n is (a + n - 1)/a, it needs only
    /// the mean of n - 1 at a completion, which is hypergeometric.
    /// </summary>
    public static T CrossbarActivePerCompletion<T>(T inputs, T outputs, T population)
        where T : IScalar<T>
    {
        T pairs = (inputs - 1) * (population - 1);
        T scale = outputs * (inputs + population - 2);
        return pairs.IsZero ? 1 : (scale + pairs) / scale;
    }

    /// <summary>
    /// mu_2 of one 2 by 2 switch with a hot spot. This is Corollary 6.5 with both inputs held, and with equal release
    /// times since no stage follows.
    /// </summary>
    public static T HotSwitchRate<T>(T hot)
        where T : IScalar<T> => 1 / (1 - (hot * (1 - hot)));
}
