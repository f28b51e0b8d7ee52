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
        GeometricTerm[][] stages =
        [
            .. new StageChain<Real>(network, options).Queues().Select((queue, i) => Terms(i + 1, radix, queue)),
        ];
        int missing = stages.Count(terms => terms.Length == 0);
        return new GeometricMixture([.. stages.SelectMany(terms => terms)])
        {
            Method = Method.Float,
            Notes =
                missing == 0 ? []
                : network.Load.IsZero ? ["At load 0 every root is 0, and there are no geometric terms."]
                :
                [
                    $"The roots of {missing} of {stages.Length} stages are left out: "
                        + "in floats, their terms do not add up to 10 digits of the pmf.",
                ],
        };
    }

    private static GeometricTerm[] Terms(int stage, int radix, OutputQueue<Real> queue)
    {
        Arrivals<Real> arrivals = Arrivals.Of(radix, queue.Load);
        double[] climbs = Array.ConvertAll(arrivals.Climbs, climb => climb.Value);
        if (climbs.Length < radix - 1 || climbs[^1] < Real.Smallest)
        {
            return [];
        }

        // In units of the roots' geometric mean, the coefficients are of like size. They go from the constant term up.
        double unit = Math.Pow(climbs[^1], 1.0 / climbs.Length);
        double[] f = [.. climbs.Select((climb, d) => -climb / Math.Pow(unit, d + 1)).Reverse(), 1];
        double[] slope = [.. f.Select((coefficient, power) => power * coefficient).Skip(1)];
        (Complex Root, Complex Weight)[] terms =
        [
            .. FindRoots
                .Polynomial(f)
                .Select(Polished)
                .Select(root => (Root: root * unit, Weight: Power(root, radix - 2) / At(slope, root)))
                .OrderByDescending(term => term.Root.Magnitude)
                .ThenByDescending(term => term.Root.Imaginary),
        ];
        bool accurate = OutputQueue
            .Weights(arrivals, 1 - queue.Load, radix + Compared)
            .Index()
            .Where(u => u.Item.Value >= Real.Smallest)
            .All(u =>
                (
                    terms.Aggregate(Complex.Zero, (sum, term) => sum + (term.Weight * Power(term.Root, u.Index)))
                    - u.Item.Value
                ).Magnitude
                <= Tolerance * u.Item.Value
            );
        double first = (queue.Pmf[0] + queue.Pmf[1]).Value;
        return accurate
            ? Array.ConvertAll(terms, term => new GeometricTerm(stage, term.Root, term.Weight * first))
            : [];

        Complex Polished(Complex root) =>
            Enumerable.Range(0, NewtonSteps).Aggregate(root, (y, _) => y - (At(f, y) / At(slope, y)));
    }

    private static Complex At(double[] coefficients, Complex y) =>
        MathNet.Numerics.Polynomial.Evaluate(y, coefficients);

    // Complex.Pow goes through an angle, which gives a real number an imaginary part.
    private static Complex Power(Complex y, int exponent) =>
        Enumerable.Repeat(y, exponent).Aggregate(Complex.One, Complex.Multiply);
}
