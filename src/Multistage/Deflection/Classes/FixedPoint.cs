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
/// <remarks>
/// A damped step moves x part of the way to G(x). Near a root G is nearly linear, so a combination of recent states has
/// the same combination of their changes G(x) - x. Mixing finds, by least squares, the combination whose change is
/// least, and goes on from there.
/// </remarks>
internal sealed class FixedPoint(IFixedPointMap map, SolveOptions options)
{
    /// <summary>How many earlier steps are mixed with the last.</summary>
    public const int Depth = 20;

    private const double Tolerance = 1e-11;

    // Keeps the least squares solvable when the history is nearly dependent.
    private const double Ridge = 1e-12;

    // Mixing may pass below zero by this share of the residual, as it does on the way to an entry that is zero.
    private const double Undershoot = 0.01;

    // Mixing can stall at a kink of the map, or where a root has only just vanished. Damped steps get past both, and
    // then it tries again. The last phase is long because unlike classes in a saturated network trade customers slowly,
    // and mixing leads them back.
    private static readonly Phase[] Phases =
    [
        new(Damping: 0.5, Mixes: true, Steps: 120),
        new(Damping: 0.2, Mixes: false, Steps: 60),
        new(Damping: 0.2, Mixes: true, Steps: 150),
        new(Damping: 0.05, Mixes: false, Steps: 200),
        new(Damping: 0.05, Mixes: true, Steps: 200),
        new(Damping: 0.5, Mixes: false, Steps: 1200),
    ];

    // Oldest first.
    private readonly List<Move> history = [];

    // Working space for the least squares.
    private readonly List<double[]> columns = [];

    /// <summary>The largest scaled change that the last step asked for.</summary>
    public double Residual { get; private set; }

    /// <summary>
    /// Moves <paramref name="state"/> to a fixed point, which is then the last that the map was applied to.
    /// </summary>
    /// <exception cref="NotConvergedException">It found none in this many steps.</exception>
    public void Solve(double[] state, int steps)
    {
        if (!TrySolve(state, steps))
        {
            string residual = Residual.ToString("0.#e0", CultureInfo.InvariantCulture);
            string tolerance = Tolerance.ToString("0e0", CultureInfo.InvariantCulture);
            throw new NotConvergedException(
                $"the model did not converge in {Limits.Describe(steps)} steps: "
                    + $"its residual is {residual}, and must fall to {tolerance}"
            );
        }
    }

    /// <summary>As <see cref="Solve"/>, but tells whether it found one.</summary>
    public bool TrySolve(double[] state, int steps)
    {
        double[] next = new double[state.Length];
        double[] weights = new double[state.Length];
        Residual = 1;
        for (int turn = 0; steps > 0; turn++)
        {
            Phase phase = Phases[turn % Phases.Length];
            int length = Math.Min(phase.Steps, steps);
            steps -= length;
            history.Clear();
            for (int step = 0; step < length; step++)
            {
                // The share of the wanted digits that have settled.
                options.Reach(Residual < 1 ? Math.Log(Residual, Tolerance) : 0);
                map.Apply(state, next, Residual);
                Step(state, next, phase.Damping, weights);
                if (Residual <= Tolerance)
                {
                    return true;
                }

                if (double.IsNaN(Residual))
                {
                    return false;
                }

                bool keepsHistory = phase.Mixes && (history.Count == 1 || TryMix(state, weights));
                if (!keepsHistory)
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
        int inVectors = left.Length - (left.Length % Lanes.Count);
        Lanes sums = Lanes.Zero;
        for (int i = 0; i < inVectors; i += Lanes.Count)
        {
            sums += Vector256.Create(left, i) * Vector256.Create(right, i);
        }

        double rest = 0;
        for (int i = inVectors; i < left.Length; i++)
        {
            rest += left[i] * right[i];
        }

        return LaneSum.Of(sums) + rest;
    }

    /// <summary>Takes a damped step and records it, with the weights that make its entries comparable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(double[] state, double[] next, double damping, double[] weights)
    {
        (double[] reached, double[] change) = NewMove(state.Length);
        double residual = 0;
        for (int i = 0; i < state.Length; i++)
        {
            weights[i] = 1 / map.Scale(i, Math.Max(state[i], next[i]));
            change[i] = next[i] - state[i];
            residual = Math.Max(residual, Math.Abs(change[i]) * weights[i]);
            state[i] += damping * change[i];
            reached[i] = state[i];
        }

        Residual = residual;
    }

    /// <summary>A place at the end of the history. A full history gives up its oldest.</summary>
    private Move NewMove(int length)
    {
        if (history.Count > Depth)
        {
            history.Add(history[0]);
            history.RemoveAt(0);
        }
        else
        {
            history.Add(new Move(new double[length], new double[length]));
        }

        return history[^1];
    }

    /// <summary>
    /// Takes the combination of the recorded steps whose changes come nearest to cancelling, unless it leaves the
    /// domain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryMix(double[] state, double[] weights)
    {
        double[] coefficients = Coefficients(weights);
        double[] last = history[^1].Reached;
        for (int k = 0; k < coefficients.Length; k++)
        {
            double[] earlier = history[k].Reached;
            double coefficient = coefficients[k];
            for (int i = 0; i < state.Length; i++)
            {
                state[i] += coefficient * (earlier[i] - last[i]);
            }
        }

        for (int i = 0; i < state.Length; i++)
        {
            bool isInDomain = double.IsFinite(state[i]) && state[i] * weights[i] >= -Undershoot * Residual;
            if (!isInDomain)
            {
                last.CopyTo(state, 0);
                return false;
            }

            if (state[i] < 0)
            {
                state[i] = last[i];
            }
        }

        return true;
    }

    /// <summary>
    /// The c that makes f - sum of c[k] (f - f[k]) least, where f is the last weighted change and f[k] are the earlier
    /// ones. By the normal equations.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Coefficients(double[] weights)
    {
        int count = history.Count - 1;
        while (columns.Count <= count)
        {
            columns.Add(new double[weights.Length]);
        }

        double[] last = history[count].Change;
        double[] goal = columns[count];
        for (int i = 0; i < goal.Length; i++)
        {
            goal[i] = last[i] * weights[i];
        }

        for (int k = 0; k < count; k++)
        {
            double[] column = columns[k];
            double[] earlier = history[k].Change;
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = (last[i] - earlier[i]) * weights[i];
            }
        }

        Matrix<double> gram = Matrix<double>.Build.Dense(count, count);
        for (int j = 0; j < count; j++)
        {
            gram[j, j] = Dot(columns[j], columns[j]) * (1 + Ridge);
            for (int k = 0; k < j; k++)
            {
                double product = Dot(columns[j], columns[k]);
                gram[j, k] = product;
                gram[k, j] = product;
            }
        }

        return gram.LU().Solve(CreateVector.Dense(count, k => Dot(columns[k], goal))).AsArray();
    }

    /// <summary>A run of steps that each go <paramref name="Damping"/> of the way from x to G(x).</summary>
    private sealed record Phase(double Damping, bool Mixes, int Steps);

    /// <summary>The state that a damped step reached, and the whole change G(x) - x that it took a part of.</summary>
    private sealed record Move(double[] Reached, double[] Change);
}
