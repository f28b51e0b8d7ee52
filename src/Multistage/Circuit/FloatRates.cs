using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Multistage.Circuit;

/// <summary>
/// The rates mu_n of a delta network under even traffic, in floats (eqs 17-20). By symmetry a stage of radix b gives b
/// E[x/(b + S)], for one subnetwork's x and the sum S of the others'. Past radix 2 the ways to spread the active inputs
/// are too many to list, but 1/(b + S) is the integral of exp(-t (b + S)), which has one factor for each subnetwork: so
/// groups of subnetworks join by doubling, in about log b joins.
/// </summary>
internal sealed class FloatRates
{
    // The integrand varies so little (b + S is within a third of 3b/2) that this Gauss-Laguerre rule errs by about
    // 5^-24.
    private const int Nodes = 12;

    private readonly Shape shape;

    // From the last stage to the second.
    private readonly List<Stage> stages = [];

    // The numbers of active inputs that a switch of the first stage may have.
    private readonly Window firstStage;

    // From the first stage on: the chance that a link is held, by the active inputs of its subnetwork.
    private readonly List<Profile> heldByStage = [];

    /// <summary>Plans backwards from the <paramref name="counts"/> wanted, to those that each group needs.</summary>
    public FloatRates(Shape shape, Window counts)
    {
        this.shape = shape;
        for (int number = shape.Stages; number > 1; number--)
        {
            Stage stage = Plan(shape.Block(number - 1), counts);
            stages.Add(stage);
            counts = stage.SubnetworkCounts;
        }

        firstStage = counts;
    }

    public double Operations
    {
        get
        {
            int meansOfTerm = shape.FanIn == 2 ? 1 : Nodes;
            double termCost = Hypergeometric.ChanceCost + (Hypergeometric.MeanCost * meansOfTerm);
            return stages.Sum(stage => stage.Terms) * termCost;
        }
    }

    public Profile Compute(SolveOptions options)
    {
        double radix = shape.FanIn;
        Profile held = firstStage.Tabulate(active => FlowEquivalent.CrossbarRate<Real>(radix, active).Value / radix);
        Node[] rule = shape.FanIn == 2 ? [] : Quadrature(centre: 1.5 * radix);
        for (int done = 0; done < stages.Count; done++)
        {
            options.Reach((double)done / shape.Stages);
            Stage stage = stages[^(done + 1)];
            heldByStage.Add(held);

            // The mean of 1/(b + S), by the active inputs of the other subnetworks.
            Profile reciprocal =
                shape.FanIn == 2
                    ? held.Map(other => FlowEquivalent.Held<Real>(1, other, radix).Value)
                    : MeanReciprocal(held, stage.Others, rule, options.Cancellation);
            Profile byOneInput = stage.OneAndOthers.Means([held], [reciprocal], options.Cancellation)[0];
            held = byOneInput.Map(mean => radix * mean);
        }

        long outputs = shape.Outputs;
        return held.Map(chance => chance * outputs);
    }

    /// <summary>
    /// After <see cref="Compute"/>, the chance that a link is held in each stage but the last (Proposition 5.5), under
    /// a law of the network's active inputs.
    /// </summary>
    public double[] InnerStages(Profile law, CancellationToken cancellation)
    {
        double[] held = new double[stages.Count];
        for (int fromLast = 1; fromLast <= held.Length; fromLast++)
        {
            law = stages[fromLast - 1].OneAndOthers.LeftLaw(law, cancellation);
            held[^fromLast] = heldByStage[^fromLast].Mean(law);
        }

        return held;
    }

    /// <summary>Sets one subnetwork apart. The others are halved while even in number, and else lose one.</summary>
    private Stage Plan(long block, Window counts)
    {
        long group = shape.FanIn - 1;
        var oneAndOthers = new Hypergeometric(block, group * block, counts);
        Window groupCounts = oneAndOthers.Right;
        Window singleCounts = oneAndOthers.Left;
        List<Join> joins = [];
        while (group > 1)
        {
            long part = group % 2 == 0 ? group / 2 : 1;
            group -= part;
            var join = new Join(new Hypergeometric(part * block, group * block, groupCounts), Doubles: part > 1);
            joins.Add(join);
            if (join.Doubles)
            {
                groupCounts = join.Law.Right.Union(join.Law.Left);
            }
            else
            {
                groupCounts = join.Law.Right;
                singleCounts = singleCounts.Union(join.Law.Left);
            }
        }

        joins.Reverse();
        return new Stage(oneAndOthers, joins, singleCounts.Union(groupCounts));
    }

    /// <summary>Builds the mean of exp(-t S) at each node, from one subnetwork up, and integrates it.</summary>
    private static Profile MeanReciprocal(Profile held, List<Join> joins, Node[] rule, CancellationToken cancellation)
    {
        Profile[] single = Array.ConvertAll(rule, node => held.Map(chance => Math.Exp(-node.Time * chance)));
        Profile[] group = single;
        foreach (Join join in joins)
        {
            group = join.Law.Means(join.Doubles ? group : single, group, cancellation);
        }

        double[] integrals = new double[group[0].Values.Length];
        for (int node = 0; node < rule.Length; node++)
        {
            for (int i = 0; i < integrals.Length; i++)
            {
                integrals[i] += rule[node].Weight * group[node].Values[i];
            }
        }

        return new Profile(group[0].First, integrals);
    }

    /// <summary>
    /// Times and weights for which 1/(b + S) is the sum of weight exp(-time S), by Golub and Welsch's method:
    /// Laguerre's nodes are the eigenvalues of a tridiagonal matrix, and his weights the squares of its eigenvectors'
    /// first entries. They are scaled to be exact where b + S is at the <paramref name="centre"/>.
    /// </summary>
    private Node[] Quadrature(double centre)
    {
        Evd<double> eigen = Matrix<double>.Build.Dense(Nodes, Nodes, JacobiEntry).Evd(Symmetricity.Symmetric);
        var rule = new Node[Nodes];
        for (int i = 0; i < Nodes; i++)
        {
            double root = eigen.EigenValues[i].Real;
            double laguerreWeight = Math.Pow(eigen.EigenVectors[0, i], 2);
            double weight = laguerreWeight * Math.Exp(root * (1 - (shape.FanIn / centre))) / centre;
            rule[i] = new Node(root / centre, weight);
        }

        return rule;
    }

    private static double JacobiEntry(int row, int column) =>
        Math.Abs(row - column) switch
        {
            0 => (2 * row) + 1,
            1 => Math.Max(row, column),
            _ => 0,
        };

    private sealed record Node(double Time, double Weight);

    /// <summary>A group of subnetworks is joined by as many again, or else by a single one.</summary>
    private sealed record Join(Hypergeometric Law, bool Doubles);

    /// <summary>The plan for the switches of one stage.</summary>
    /// <param name="OneAndOthers">How the active inputs fall to one subnetwork and to all the others.</param>
    /// <param name="Others">The joins that build those others from a single one.</param>
    /// <param name="SubnetworkCounts">The numbers of active inputs that a subnetwork may have.</param>
    private sealed record Stage(Hypergeometric OneAndOthers, List<Join> Others, Window SubnetworkCounts)
    {
        public double Terms => OneAndOthers.Terms + Others.Sum(join => join.Law.Terms);
    }
}
