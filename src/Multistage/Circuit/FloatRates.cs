using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Multistage.Circuit;

/// <summary>
/// The rates mu_n of a delta network under even traffic, in floats (eqs 17-20). By symmetry a stage of radix b gives b
/// E[x/(b + S)], for one subnetwork's x and the sum S of the others'. Past radix 2 the ways to split are too many to
/// list, but 1/(b + S) is the integral of exp(-t (b + S)), which has one factor for each subnetwork: so groups of
/// subnetworks join by doubling, in about log b splits.
/// </summary>
internal sealed class FloatRates
{
    // The integrand varies so little (b + S is within a third of 3b/2) that this Gauss-Laguerre rule errs by about
    // 5^-24.
    private const int Nodes = 12;

    private readonly Shape shape;

    // From the last stage to the second, and in each from the whole switch down to one subnetwork.
    private readonly List<List<(Split Split, bool Halves)>> stages = [];
    private readonly Window firstStage;

    public FloatRates(Shape shape, Window counts)
    {
        this.shape = shape;
        for (int stage = shape.Stages; stage > 1; stage--)
        {
            List<(Split Split, bool Halves)> splits = [];
            long block = shape.Block(stage - 1);
            for (long group = shape.FanIn, part; group > 1; group -= part)
            {
                part = splits.Count > 0 && group % 2 == 0 ? group / 2 : 1;
                var split = new Split(part * block, (group - part) * block, counts);
                splits.Add((split, part > 1));
                counts = part > 1 ? split.Right.Union(split.Left) : split.Right;
            }

            counts = splits.Where(step => !step.Halves).Aggregate(counts, (all, step) => all.Union(step.Split.Left));
            stages.Add(splits);
        }

        firstStage = counts;
    }

    public double Operations =>
        stages.Sum(splits => splits.Sum(step => step.Split.Terms))
        * (Split.ChanceCost + (Split.MeanCost * (shape.FanIn == 2 ? 1 : Nodes)));

    public Profile Compute(SolveOptions options)
    {
        double radix = shape.FanIn;
        Profile held = firstStage.Tabulate(active => FlowEquivalent.CrossbarRate<Real>(radix, active).Value / radix);
        (double Time, double Weight)[] rule = shape.FanIn == 2 ? [] : Quadrature(1.5 * radix);
        foreach ((int done, List<(Split Split, bool Halves)> splits) in Enumerable.Reverse(stages).Index())
        {
            options.Reach((double)done / shape.Stages);
            Profile input = held;
            Profile[] one = rule is []
                ? [input.Map(other => FlowEquivalent.Held<Real>(1, other, radix).Value)]
                : [.. rule.Select(node => input.Map(other => Math.Exp(-node.Time * other)))];
            Profile[] others = splits
                .Skip(1)
                .Reverse()
                .Aggregate(one, (group, step) =>
                    step.Split.Means(step.Halves ? group : one, group, options.Cancellation)
                );
            Profile all = rule is [] ? others[0] : Integrate(others, rule);
            held = splits[0].Split.Means([input], [all], options.Cancellation)[0].Map(mean => radix * mean);
        }

        long outputs = shape.Outputs;
        return held.Map(chance => chance * outputs);
    }

    private static Profile Integrate(Profile[] values, (double Time, double Weight)[] rule) =>
        values[0] with
        {
            Values =
            [
                .. values[0].Values.Select((_, i) => values.Zip(rule, (at, node) => node.Weight * at.Values[i]).Sum()),
            ],
        };

    /// <summary>
    /// Times and weights for which 1/(b + S) is the sum of weight exp(-time S), by Golub and Welsch's method.
    /// </summary>
    private (double Time, double Weight)[] Quadrature(double centre)
    {
        Evd<double> jacobi = Matrix<double>
            .Build.Dense(Nodes, Nodes, (i, j) => i == j ? (2 * i) + 1
                : Math.Abs(i - j) == 1 ? Math.Max(i, j)
                : 0)
            .Evd(Symmetricity.Symmetric);
        return
        [
            .. jacobi.EigenValues.Select(
                (root, i) =>
                    (
                        root.Real / centre,
                        Math.Pow(jacobi.EigenVectors[0, i], 2)
                            * Math.Exp(root.Real * (1 - (shape.FanIn / centre)))
                            / centre
                    )
            ),
        ];
    }
}
