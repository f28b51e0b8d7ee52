using static System.FormattableString;

namespace Multistage.Circuit;

/// <summary>
/// The rates mu_n of a network of 2 by 2 switches with a hot spot (Section 6). The release-time ratios are those at
/// which the outputs carry the traffic that is sent to them. Each step multiplies a ratio by the odds of the hot turn
/// that result over the odds wanted, which needs no damping factor.
/// </summary>
/// <remarks>
/// Outputs that are held equally often form a class. Class 0 is the hot spot, and class k > 0 has the 2^(k-1) outputs
/// whose paths leave the hot one k stages from the end.
/// </remarks>
internal sealed class HotSpotRates(Shape shape, Fraction[] hotTurns, SolveOptions options)
{
    // The odds must be met this closely, which is a little above their rounding noise.
    private const double Tolerance = 5e-14;

    // For pricing only.
    private const double UsualSteps = 40;
    private const double ProfileCost = 200;
    private const double CountCost = 20;

    private const int HotClass = 0;
    private const int NeighbourClass = 1;

    // For each stage, the chances that a task on the hot path stays on it, and that it leaves.
    private readonly double[] hot = Array.ConvertAll(hotTurns, turn => turn.ToDouble());
    private readonly double[] cool = Array.ConvertAll(hotTurns, turn => (1 - turn).ToDouble());

    /// <summary>The most steps for one number of active inputs.</summary>
    public int Steps { get; init; } = Limits.FixedPointSteps;

    // With so little traffic for the other outputs that floats cannot hold it, they have no release times.
    private bool HasRatios => cool.All(chance => chance * Tolerance * Tolerance > double.Epsilon);

    public ServerRate[] Compute(Window counts)
    {
        Price(counts);
        Action<double>? advance = options.Meter(counts.Length);
        var rates = new ServerRate[counts.Length];
        double[] ratios = [.. hot.Select(_ => 1.0)];
        for (int i = 0; i < rates.Length; i++)
        {
            // Each count starts from the ratios of the one before.
            rates[i] = Converge(counts.First + i, ratios);
            advance?.Invoke(1);
        }

        return rates;
    }

    private void Price(Window counts)
    {
        // The laws are widest when half of the inputs are active.
        Hypergeometric[] widest = Plan(Math.Clamp(shape.Inputs / 2, counts.First, counts.Last));
        double stepCost = 0;
        for (int stage = 0; stage < widest.Length; stage++)
        {
            Hypergeometric law = widest[stage];
            int classes = stage + 1;
            stepCost += classes * (ProfileCost + (law.Terms * Hypergeometric.MeanCost) + (law.Left.Length * CountCost));
        }

        double bytes = widest.Sum(law => law.Terms) * sizeof(double);
        options.Budget.Require("the hot-spot fixed point", counts.Length * UsualSteps * stepCost, bytes);
    }

    /// <summary>For each stage, how the active inputs fall to the two subnetworks before a switch.</summary>
    private Hypergeometric[] Plan(long active)
    {
        var laws = new Hypergeometric[shape.Stages];
        var counts = new Window(active, active);
        for (int stage = shape.Stages - 1; stage >= 0; stage--)
        {
            laws[stage] = new Hypergeometric(shape.Block(stage), shape.Block(stage), counts);
            counts = laws[stage].Left.Union(laws[stage].Right);
        }

        return laws;
    }

    /// <summary>Moves the ratios to their fixed point, and gives the server there.</summary>
    private ServerRate Converge(long active, double[] ratios)
    {
        Hypergeometric[] laws = Array.ConvertAll(Plan(active), law => law.Keep());
        double residual = double.PositiveInfinity;
        for (int step = 0; step < Steps; step++)
        {
            List<Profile[]> stages = Outputs(laws, ratios);
            Profile[] classes = stages[^1];

            // From the last switch of the hot path backwards: the busy outputs behind its hot turn and its cool one.
            double busy = classes[HotClass][active] + classes[NeighbourClass][active];
            residual = 0;
            for (int k = NeighbourClass + 1; k < classes.Length; k++)
            {
                int stage = shape.Stages - k;
                double busyInClass = Math.ScaleB(classes[k][active], k - 1);
                double excess = HasRatios ? busy * cool[stage] / (busyInClass * hot[stage]) : 1;
                ratios[stage] *= excess;
                residual = Math.Max(residual, Math.Abs(excess - 1));
                busy += busyInClass;
            }

            if (residual <= Tolerance)
            {
                return new ServerRate(busy, HasRatios ? [.. ratios] : []) { Links = Links(active, laws, stages) };
            }
        }

        string cause = Invariant($"did not converge in {Steps} steps: its residual is {residual:0.#e0}");
        throw new NotConvergedException(Invariant($"the hot-spot fixed point for {active} active inputs {cause}"));
    }

    /// <summary>
    /// By <see cref="DeltaClasses"/>, the chance that a link is held with so many active inputs in all.
    /// </summary>
    private double[] Links(long active, Hypergeometric[] laws, List<Profile[]> stages)
    {
        var all = new DeltaClasses(shape.Stages, HasHotSpot: true);
        double[] held = new double[all.Count];
        var law = new Profile(active, [1]);
        for (int stage = shape.Stages; stage >= 0; stage--)
        {
            for (int k = HotClass; k <= stage; k++)
            {
                int left = k == HotClass ? DeltaClasses.Hot : stage + 1 - k;
                held[all.Index(stage, left)] = stages[stage][k].Mean(law);
            }

            law = stage > 0 ? laws[stage - 1].LeftLaw(law, options.Cancellation) : law;
        }

        return held;
    }

    /// <summary>
    /// By stage from 0, the chance that an output of each class is held (Theorem 6.6 and Corollary 6.5, corrected).
    /// </summary>
    private List<Profile[]> Outputs(Hypergeometric[] laws, double[] ratios)
    {
        // Before the first stage, a link is held just if its input is active.
        Profile[] classes = [new(0, [0, 1])];
        List<Profile[]> stages = [classes];
        for (int stage = 0; stage < laws.Length; stage++)
        {
            // A task on the hot path's switch holds one output or the other for these shares of its time.
            double time = hot[stage] + (cool[stage] * ratios[stage]);
            double onHot = hot[stage] / time;
            double onCool = cool[stage] * ratios[stage] / time;
            double clash = (onHot * onHot) + (onCool * onCool);

            // An input is slowed as it would be in an even switch with 1/clash outputs.
            var slowed = new Profile[classes.Length];
            for (int k = 0; k < slowed.Length; k++)
            {
                double outputs = k == HotClass ? 1 / clash : 2;
                slowed[k] = classes[k].Map(other => 2 * FlowEquivalent.Held<Real>(1, other, outputs).Value);
            }

            Profile[] means = laws[stage].Means(classes, slowed, options.Cancellation);

            // The hot class divides in two, and each other class moves up by one.
            Profile hotOutput = means[HotClass].Map(mean => onHot * mean / clash);
            Profile neighbour = means[HotClass].Map(mean => onCool * mean / clash);
            classes = [hotOutput, neighbour, .. means.AsSpan(NeighbourClass)];
            stages.Add(classes);
        }

        return stages;
    }
}
