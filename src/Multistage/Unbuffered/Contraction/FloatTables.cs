using Multistage.Loads;

namespace Multistage.Unbuffered;

/// <summary>
/// Runs a computation in doubles. It only adds and multiplies probabilities, so even tiny entries keep their digits.
/// </summary>
internal static class FloatTables
{
    /// <summary>The PMF at each of the <paramref name="wanted"/> steps.</summary>
    public static Dictionary<int, Real[]> Compute(Computation computation, int[] wanted, SolveOptions options)
    {
        int[] lastUses = computation.LastUses(wanted);
        double bytes = computation.PeakEntries(lastUses) * sizeof(double);
        options.Budget.Require("solving this network in floats", computation.Operations, bytes);
        var kernel = new Kernel<Real, ScalarArithmetic<Real>>(new(), options, options.Meter(computation.Operations));
        Real[][] tables = kernel.Run(computation, lastUses, step => computation.GateOf(step).Table(Coin));

        // Every gate's rounding scales the whole table by about 1 + 1e-16; dividing by the total takes that out again.
        return wanted.ToDictionary(step => step, step => tables[step].Normalized());

        Load<Real> Coin(int number)
        {
            Fraction chance = Scalars.Convert<Fraction>(computation.Probability(number));
            return new([Real.From(1 - chance), Real.From(chance)]);
        }
    }
}
