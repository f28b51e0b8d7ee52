using System.Globalization;
using System.Numerics;

namespace Multistage.Cli;

/// <summary>
/// One node of an expression: its kind, its number or name if it has one, and the earlier rows that are its operands.
/// </summary>
internal sealed record FormulaRow(string Kind, string Text, int[] Of);

/// <summary>
/// Expressions as numbered rows, each distinct part once, so that a recurrence stays as small as it is in memory.
/// </summary>
internal sealed class FormulaTable
{
    private readonly Dictionary<Expr, int> rowNumbers = [];
    private readonly List<Expr> expressions = [];

    public FormulaTable(List<FormulaRow>? rows = null)
    {
        Rows = rows ?? [];
        foreach (FormulaRow row in Rows)
        {
            expressions.Add(Build(row));
        }
    }

    public List<FormulaRow> Rows { get; }

    /// <summary>The expression of a row that the table was made with.</summary>
    public Expr this[int row] => expressions[row];

    /// <summary>Reads what <see cref="Fraction.ToString"/> wrote, however long it is.</summary>
    public static Fraction ParseFraction(string text) =>
        Array.ConvertAll(text.Split('/'), part => BigInteger.Parse(part, CultureInfo.InvariantCulture)) switch
        {
            [BigInteger whole] => whole,
            [BigInteger top, BigInteger bottom] when bottom > 0 => Fraction.Of(top, bottom),
            _ => throw new FormatException(),
        };

    /// <summary>The number of the expression's row. Operands get their rows first.</summary>
    public int Add(Expr expression)
    {
        if (rowNumbers.TryGetValue(expression, out int known))
        {
            return known;
        }

        int[] operands = Array.ConvertAll(expression.Operands, Add);
        int row = Rows.Count;
        rowNumbers[expression] = row;
        Rows.Add(Describe(expression, operands));
        return row;
    }

    private static FormulaRow Describe(Expr expression, int[] operands) =>
        expression switch
        {
            Number number => new("number", number.Value.ToString(), operands),
            Variable variable => new("symbol", variable.Name, operands),
            Definition definition => new("named", definition.Name, operands),
            Product product => new("product", product.Coefficient.ToString(), operands),
            Call call => new("call", call.Name, operands),
            Sum => new("sum", "", operands),
            Power => new("power", "", operands),
            _ => throw new NotSupportedException(expression.GetType().Name),
        };

    private Expr Build(FormulaRow row)
    {
        Expr[] operands = Array.ConvertAll(row.Of, operand => expressions[operand]);
        return row.Kind switch
        {
            "number" => ParseFraction(row.Text),
            "symbol" => new Variable(row.Text),
            "named" => new Definition(row.Text, operands[0]),
            "product" => Product.Of([ParseFraction(row.Text), .. operands]),
            "call" => new Call(Enum.Parse<Function>(row.Text, ignoreCase: true), operands),
            "sum" => Sum.Of(operands),
            "power" => Power.Of(operands[0], operands[1]),
            _ => throw new FormatException(),
        };
    }
}
