namespace Multistage.Circuit;

/// <summary>
/// The rates mu_n of a network of 2 by 2 switches with a hot spot (Section 6). The release-time ratios are those at
/// which the outputs carry the traffic that is sent to them. Each step multiplies a ratio by the odds of the hot turn
/// that result over the odds wanted, which needs no damping factor.
/// </summary>
internal sealed class HotSpotRates(Shape shape, Fraction[] hotTurns, SolveOptions options)
{
    // The odds must be met this closely, which is a little above their rounding noise.
    private const double Tolerance = 5e-14;

    // For pricing only.
    private const double UsualSteps = 40,
        ProfileCost = 200,
        CountCost = 20;

    private readonly double[] hot = Array.ConvertAll(hotTurns, turn => turn.ToDouble());
    private readonly double[] cool = Array.ConvertAll(hotTurns, turn => (1 - turn).ToDouble());

    /// <summary>The most steps for one number of active inputs.</summary>
    public int Steps { get; init; } = Limits.FixedPointSteps;

    // With so little traffic for the other outputs that floats cannot hold it, they have no release times.
    private bool HasRatios => cool.All(share => share * Tolerance * Tolerance > double.Epsilon);

    public (double Rate, double[] Ratios)[] Compute(Window counts)
    {
        Split[] widest = Plan(Math.Clamp(shape.Inputs / 2, counts.First, counts.Last));
        double step = widest
            .Select(
                (split, stage) =>
                    (stage + 1) * (ProfileCost + (split.Terms * Split.MeanCost) + (split.Left.Length * CountCost))
            )
            .Sum();
        options.Budget.Require(
            "the hot-spot fixed point",
            counts.Length * UsualSteps * step,
            widest.Sum(split => split.Terms) * sizeof(double)
        );
        Action<double>? advance = options.Meter(counts.Length);
        var rates = new (double Rate, double[] Ratios)[counts.Length];
        double[] ratios = [.. hot.Select(_ => 1.0)];
        for (int i = 0; i < rates.Length; i++)
        {
            // Each count starts from the ratios of the one before.
            rates[i] = (Converge(counts.First + i, ratios), HasRatios ? [.. ratios] : []);
            advance?.Invoke(1);
        }

        return rates;
    }

    private Split[] Plan(long active)
    {
        var splits = new Split[shape.Stages];
        var counts = new Window(active, active);
        for (int stage = shape.Stages - 1; stage >= 0; stage--)
        {
            splits[stage] = new Split(shape.Block(stage), shape.Block(stage), counts);
            counts = splits[stage].Left.Union(splits[stage].Right);
        }

        return splits;
    }

    private double Converge(long active, double[] ratios)
    {
        Split[] splits = Array.ConvertAll(Plan(active), split => split.Keep());
        double residual = double.PositiveInfinity;
        for (int step = 0; step < Steps; step++)
        {
            // The outputs of class k > 0 are the 2^(k-1) whose paths leave the hot one k stages from the end.
            Profile[] classes = Outputs(splits, ratios);
            double busy = classes[0][active] + classes[1][active];
            residual = 0;
            for (int k = 2; k < classes.Length; k++)
            {
                int stage = shape.Stages - k;
                double branch = Math.ScaleB(classes[k][active], k - 1);
                double excess = HasRatios ? busy * cool[stage] / (branch * hot[stage]) : 1;
                ratios[stage] *= excess;
                residual = Math.Max(residual, Math.Abs(excess - 1));
                busy += branch;
            }

            if (residual <= Tolerance)
            {
                return busy;
            }
        }

        throw new NotConvergedException(
            FormattableString.Invariant(
                $"the hot-spot fixed point for {active} active inputs did not converge in {Steps} steps: its residual is {residual:0.#e0}"
            )
        );
    }

    /// <summary>The chance that an output of each class is held (Theorem 6.6 and Corollary 6.5, corrected).</summary>
    private Profile[] Outputs(Split[] splits, double[] ratios)
    {
        Profile[] classes = [new(0, [0, 1])];
        for (int stage = 0; stage < splits.Length; stage++)
        {
            // A task on the hot path's switch holds one output or the other for these shares of its time.
            double time = hot[stage] + (cool[stage] * ratios[stage]),
                upper = hot[stage] / time;
            double lower = cool[stage] * ratios[stage] / time;
            double clash = (upper * upper) + (lower * lower);

            // An input is slowed as it would be in an even switch with 1/clash outputs.
            var slowed = new Profile[classes.Length];
            for (int k = 0; k < slowed.Length; k++)
            {
                double outputs = k == 0 ? 1 / clash : 2;
                slowed[k] = classes[k].Map(other => 2 * FlowEquivalent.Held<Real>(1, other, outputs).Value);
            }

            Profile[] means = splits[stage].Means(classes, slowed, options.Cancellation);
            classes =
            [
                means[0].Map(mean => upper * mean / clash),
                means[0].Map(mean => lower * mean / clash),
                .. means.AsSpan(1),
            ];
        }

        return classes;
    }
}
