using System.Runtime.CompilerServices;

namespace Multistage.Chains;

/// <summary>
/// The factors of I - U, where U has the chances of returning to a level in each phase before going below it. Phases
/// are removed from the last to the first. A pivot is the sum of the chances of leaving, never 1 less that of staying
/// (Grassmann, Taksar and Heyman, 1985), so nothing is subtracted. Rates in continuous time serve as well as chances.
/// </summary>
internal sealed class ReducedLevel
{
    // Left of the diagonal, the chances of going to the phases that are left. Right of it, the visits to removed ones.
    private readonly SquareMatrix factors;
    private readonly double[] pivots;

    // The phase that, once the later ones are removed, is never left; or -1.
    private readonly int closed = -1;

    /// <summary>It overwrites both arguments. <paramref name="falls"/> has the chances of going below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReducedLevel(SquareMatrix returns, double[] falls)
    {
        factors = returns;
        pivots = new double[returns.Size];
        for (int phase = returns.Size - 1; phase >= 0 && closed < 0; phase--)
        {
            Span<double> row = factors[phase];
            for (int removed = returns.Size - 1; removed > phase; removed--)
            {
                if (row[removed] != 0)
                {
                    row[removed] /= pivots[removed];
                    SquareMatrix.AddScaled(row, row[removed], factors[removed][..removed]);
                    falls[phase] += row[removed] * falls[removed];
                }
            }

            pivots[phase] = falls[phase];
            foreach (double chance in row[..phase])
            {
                pivots[phase] += chance;
            }

            closed = pivots[phase] < LevelWeights.Negligible ? phase : -1;
        }
    }

    /// <summary>Whether the queue can stay at this level or above for ever.</summary>
    public bool IsClosed => closed >= 0;

    /// <summary>Turns B into (I - U)^-1 B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(SquareMatrix exits)
    {
        int size = factors.Size;
        for (int column = 0; column < exits.Width; column += SquareMatrix.Block)
        {
            for (int phase = size - 2; phase >= 0; phase--)
            {
                exits.AddBlocks(exits[phase], factors[phase][(phase + 1)..size], phase + 1, column);
            }

            for (int phase = 0; phase < size; phase++)
            {
                exits.AddBlocks(exits[phase], factors[phase][..phase], firstRow: 0, column);
                foreach (ref double chance in exits[phase].Slice(column, SquareMatrix.Block))
                {
                    chance /= pivots[phase];
                }
            }
        }
    }

    /// <summary>Turns the flow v into the level into its weights, v (I - U)^-1.</summary>
    public void Weigh(Span<double> flow)
    {
        for (int phase = factors.Size - 1; phase >= 0; phase--)
        {
            flow[phase] /= pivots[phase];
            SquareMatrix.AddScaled(flow, flow[phase], factors[phase][..phase]);
        }

        for (int phase = 0; phase < factors.Size; phase++)
        {
            PassOn(flow, phase);
        }
    }

    /// <summary>For a level that <see cref="IsClosed"/>, weights that U keeps. None is above 1.</summary>
    public double[] Stationary()
    {
        double[] weights = new double[factors.Size];
        weights[closed] = 1;
        for (int phase = closed; phase < weights.Length; phase++)
        {
            double scale = weights[phase];
            for (int i = 0; i < weights.Length && scale > 1; i++)
            {
                weights[i] /= scale;
            }

            PassOn(weights, phase);
        }

        return weights;
    }

    private void PassOn(Span<double> weights, int phase) =>
        SquareMatrix.AddScaled(weights[(phase + 1)..], weights[phase], factors[phase][(phase + 1)..factors.Size]);
}
