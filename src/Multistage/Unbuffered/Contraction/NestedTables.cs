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
        var kernel = new Kernel<Expr, ScalarArithmetic<Expr>>(new(), options);
        Expr[][] tables = kernel.Run(computation, computation.LastUses(wanted), GateTable, NameIfStageEnd);
        return wanted.ToDictionary(step => step, step => Array.ConvertAll(tables[step], Resolved));

        Expr[] GateTable(int step)
        {
            Expr[] table = computation.GateOf(step).Table(number => Load.Source(computation.Probability(number)));
            return Array.ConvertAll(table, entry => entry.Simplify());
        }

        Expr[] NameIfStageEnd(int step, Expr[] table)
        {
            if (!computation.StageEnds.TryGetValue(step, out bool isLastStage))
            {
                return table;
            }

            return isLastStage ? StageNames.Tidy(table) : names.Name(table);
        }

        Expr Resolved(Expr entry) => names.Resolve(entry.Simplify());
    }
}
