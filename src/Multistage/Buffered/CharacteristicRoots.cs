using System.Numerics;
using MathNet.Numerics;

namespace Multistage.Buffered;

/// <summary>
/// Eqs 5 to 7. With F monic, the recurrence's solution that starts from 1 is the sum of R^(k-2) / F'(R) * R^(j-1) over
/// the roots R, by partial fractions, so the weights need no linear system. Cubic in the radix.
/// </summary>
internal static class CharacteristicRoots
{
    // The terms are given only if they rebuild this many of the recurrence's values past the radix, each to this
    // relative error.
    private const int Compared = 8;
    private const double Tolerance = 1e-10;

    private const int NewtonSteps = 4;

    public static GeometricMixture Of(BufferedNetwork network, SolveOptions options)
    {
        int radix = (int)Scalars.Convert<Real>(network.Radix).Value;
        Limits.Require(radix, Limits.RootsRadix, "inputs of a switch for its characteristic roots");
        IEnumerable<OutputQueue<Real>> queues = new StageChain<Real>(network, options).Queues();
        GeometricTerm[][] stages = [.. queues.Select((queue, i) => Terms(stage: i + 1, radix, queue))];
        return new GeometricMixture([.. stages.SelectMany(terms => terms)])
        {
            Method = Method.Float,
            Notes = Notes(network, stages),
        };
    }

    private static string[] Notes(BufferedNetwork network, GeometricTerm[][] stages)
    {
        int missing = stages.Count(terms => terms.Length == 0);
        if (missing == 0)
        {
            return [];
        }

        if (network.Load.IsZero)
        {
            return ["At load 0 every root is 0, and there are no geometric terms."];
        }

        return
        [
            $"The roots of {missing} of {stages.Length} stages are left out: "
                + "in floats, their terms do not add up to 10 digits of the pmf.",
        ];
    }

    /// <summary>None if floats cannot give them accurately.</summary>
    private static GeometricTerm[] Terms(int stage, int radix, OutputQueue<Real> queue)
    {
        Arrivals<Real> arrivals = Arrivals.Of(radix, queue.Load);
        double[] climbs = Array.ConvertAll(arrivals.Climbs, climb => climb.Value);
        if (climbs.Length < radix - 1 || climbs[^1] < Real.Smallest)
        {
            return [];
        }

        GeometricTerm[] terms = TermsFromOne(stage, radix, climbs);
        Real[] recurrence = OutputQueue.Weights(arrivals, 1 - queue.Load, radix + Compared);
        if (!AddUpTo(terms, recurrence))
        {
            return [];
        }

        double first = (queue.Pmf[0] + queue.Pmf[1]).Value;
        return Array.ConvertAll(terms, term => term with { Weight = term.Weight * first });
    }

    /// <summary>The terms of the solution that starts from 1, the largest root first.</summary>
    private static GeometricTerm[] TermsFromOne(int stage, int radix, double[] climbs)
    {
        // In units of the roots' geometric mean, the coefficients are of like size. They go from the constant term up.
        double unit = Math.Pow(climbs[^1], 1.0 / climbs.Length);
        double[] f = [.. climbs.Select((climb, d) => -climb / Math.Pow(unit, d + 1)).Reverse(), 1];
        double[] slope = [.. f.Select((coefficient, power) => power * coefficient).Skip(1)];
        IEnumerable<GeometricTerm> terms = FindRoots.Polynomial(f).Select(Term);
        return [.. terms.OrderByDescending(term => term.Root.Magnitude).ThenByDescending(term => term.Root.Imaginary)];

        GeometricTerm Term(Complex root)
        {
            for (int step = 0; step < NewtonSteps; step++)
            {
                root -= At(f, root) / At(slope, root);
            }

            return new(stage, root * unit, Power(root, radix - 2) / At(slope, root));
        }
    }

    private static bool AddUpTo(GeometricTerm[] terms, Real[] recurrence)
    {
        for (int j = 0; j < recurrence.Length; j++)
        {
            Complex sum = Complex.Zero;
            foreach (GeometricTerm term in terms)
            {
                sum += term.Weight * Power(term.Root, j);
            }

            double wanted = recurrence[j].Value;
            bool isClose = (sum - wanted).Magnitude <= Tolerance * wanted;
            if (wanted >= Real.Smallest && !isClose)
            {
                return false;
            }
        }

        return true;
    }

    private static Complex At(double[] coefficients, Complex y) =>
        MathNet.Numerics.Polynomial.Evaluate(y, coefficients);

    // Complex.Pow goes through an angle, which gives a real number an imaginary part.
    private static Complex Power(Complex y, int exponent) =>
        Enumerable.Repeat(y, exponent).Aggregate(Complex.One, Complex.Multiply);
}
