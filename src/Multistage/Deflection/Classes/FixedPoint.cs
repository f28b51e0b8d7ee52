using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Multistage.Deflection.Classes;

/// <summary>A map of states whose entries are never negative.</summary>
internal interface IFixedPointMap
{
    /// <summary>Fills <paramref name="next"/>. The last <paramref name="residual"/> tells how accurately.</summary>
    void Apply(double[] state, double[] next, double residual);

    /// <summary>What a change to an entry of this size is measured against.</summary>
    double Scale(int index, double size);
}

/// <summary>Solves x = G(x) by Anderson acceleration (1965), with damped steps to fall back on.</summary>
internal sealed class FixedPoint(IFixedPointMap map, SolveOptions options)
{
    public const int Depth = 20;

    private const double Tolerance = 1e-11;

    // Keeps the least squares solvable when the history is nearly dependent.
    private const double Ridge = 1e-12;

    // Mixing may pass below zero by this share of the residual, as it does on the way to an entry that is zero.
    private const double Undershoot = 0.01;

    // Mixing can stall at a kink of the map, or where a root has only just vanished. Damped steps get past both, and
    // then it tries again. The last phase is long because unlike classes in a saturated network trade customers slowly,
    // and mixing leads them back.
    private static readonly (double Step, bool Mixes, int Steps)[] Phases =
    [
        (0.5, true, 120),
        (0.2, false, 60),
        (0.2, true, 150),
        (0.05, false, 200),
        (0.05, true, 200),
        (0.5, false, 1200),
    ];

    private readonly List<(double[] Moved, double[] Change)> history = [];
    private readonly List<double[]> columns = [];

    /// <summary>The largest scaled change that the last step asked for.</summary>
    public double Residual { get; private set; }

    /// <summary>
    /// Moves <paramref name="state"/> to a fixed point, which is then the last that the map was applied to.
    /// </summary>
    /// <exception cref="LimitException">It found none in this many steps.</exception>
    public void Solve(double[] state, int steps)
    {
        if (!TrySolve(state, steps))
        {
            throw new NotConvergedException(
                $"the model did not converge in {Limits.Describe(steps)} steps: "
                    + string.Create(
                        CultureInfo.InvariantCulture,
                        $"its residual is {Residual:0.#e0}, and must fall to {Tolerance:0e0}"
                    )
            );
        }
    }

    /// <summary>As <see cref="Solve"/>, but tells whether it found one.</summary>
    public bool TrySolve(double[] state, int steps)
    {
        double[] next = new double[state.Length],
            weights = new double[state.Length];
        Residual = 1;
        for (int phase = 0; steps > 0; phase++)
        {
            (double step, bool mixes, int length) = Phases[phase % Phases.Length];
            history.Clear();
            for (; length > 0 && steps > 0; length--, steps--)
            {
                // The share of the wanted digits that have settled.
                options.Reach(Residual < 1 ? Math.Log(Residual, Tolerance) : 0);
                map.Apply(state, next, Residual);
                Step(state, next, step, weights);
                if (!(Residual > Tolerance))
                {
                    return Residual <= Tolerance;
                }

                if (!mixes || (history.Count > 1 && !TryMix(state, weights)))
                {
                    history.Clear();
                }
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(double[] left, double[] right)
    {
        (Lanes sums, double rest, int i) = (Lanes.Zero, 0, 0);
        for (; i <= left.Length - Lanes.Count; i += Lanes.Count)
        {
            sums += Vector256.Create(left, i) * Vector256.Create(right, i);
        }

        for (; i < left.Length; i++)
        {
            rest += left[i] * right[i];
        }

        return LaneSum.Of(sums) + rest;
    }

    /// <summary>Takes a damped step and records it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(double[] state, double[] next, double step, double[] weights)
    {
        (double[] moved, double[] change) =
            history.Count > Depth ? history[0] : (new double[state.Length], new double[state.Length]);
        history.RemoveRange(0, history.Count > Depth ? 1 : 0);
        history.Add((moved, change));
        double residual = 0;
        for (int i = 0; i < state.Length; i++)
        {
            weights[i] = 1 / map.Scale(i, Math.Max(state[i], next[i]));
            change[i] = next[i] - state[i];
            residual = Math.Max(residual, Math.Abs(change[i]) * weights[i]);
            moved[i] = state[i] += step * change[i];
        }

        Residual = residual;
    }

    /// <summary>
    /// Takes the combination of the recorded steps whose changes come nearest to cancelling, unless it leaves the
    /// domain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryMix(double[] state, double[] weights)
    {
        int count = history.Count - 1;
        (double[] moved, double[] change) = history[count];
        while (columns.Count <= count)
        {
            columns.Add(new double[state.Length]);
        }

        for (int k = 0; k <= count; k++)
        {
            (double[] column, double[] earlier, double share) = (columns[k], history[k].Change, k < count ? 1 : 0);
            for (int i = 0; i < state.Length; i++)
            {
                column[i] = (change[i] - (share * earlier[i])) * weights[i];
            }
        }

        Matrix<double> gram = Matrix<double>.Build.Dense(count, count);
        for (int j = 0; j < count; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                gram[j, k] = gram[k, j] = Dot(columns[j], columns[k]) * (j == k ? 1 + Ridge : 1);
            }
        }

        var shares = gram.LU().Solve(CreateVector.Dense(count, k => Dot(columns[k], columns[count])));
        for (int k = 0; k < count; k++)
        {
            (double[] earlier, double share) = (history[k].Moved, shares[k]);
            for (int i = 0; i < state.Length; i++)
            {
                state[i] += share * (earlier[i] - moved[i]);
            }
        }

        for (int i = 0; i < state.Length; i++)
        {
            if (!(double.IsFinite(state[i]) && state[i] * weights[i] >= -Undershoot * Residual))
            {
                moved.CopyTo(state, 0);
                return false;
            }

            state[i] = state[i] < 0 ? moved[i] : state[i];
        }

        return true;
    }
}
