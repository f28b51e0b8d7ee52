using Multistage.Loads;

namespace Multistage.Unbuffered;

/// <summary>
/// Runs a computation on expressions and names what leaves each stage, so that the answer is a recurrence of a few
/// lines a stage where its polynomial would have as high a degree as there are sources.
/// </summary>
internal static class NestedTables
{
    // In multiply-adds of floats: one of expressions.
    private const double ExpressionCost = 5e4;

    /// <summary>The PMF at each of the <paramref name="wanted"/> steps.</summary>
    public static Dictionary<int, Expr[]> Compute(Computation computation, int[] wanted, SolveOptions options)
    {
        options.Budget.Require("finding this network's recurrence", computation.Operations * ExpressionCost);
        var names = new StageNames();
        Expr[][] tables = new Kernel<Expr, ScalarArithmetic<Expr>>(default, options).Run(
            computation,
            computation.LastUses(wanted),
            step =>
                Array.ConvertAll(
                    computation.Steps[step].Gate!.Table(number => Load.Source(computation.Probability(number))),
                    entry => entry.Simplify()
                ),
            (step, table) =>
                !computation.StageEnds.TryGetValue(step, out bool last) ? table
                : last ? StageNames.Tidy(table)
                : names.Name(table)
        );
        return wanted.ToDictionary(
            step => step,
            step => Array.ConvertAll(tables[step], entry => names.Resolve(entry.Simplify()))
        );
    }
}
