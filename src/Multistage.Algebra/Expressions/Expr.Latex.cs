namespace Multistage.Algebra;

public abstract partial class Expr
{
    /// <summary>
    /// LaTeX for mathematics mode with amsmath, on one line: <c>p_{1}^{2} + \frac{\rho}{2}</c>.
    /// The named parts of a nested form follow, after "where".
    /// </summary>
    public string ToLatex()
    {
        var printer = new LatexPrinter();
        Expr whole = Definition.WithDistinctNames(this);
        string[] parts = [.. Definition.In([whole]).Select(Equation)];
        string formula = printer.Print(whole).Tex;
        return parts.Length == 0 ? formula : formula + @" \quad\text{where}\quad " + string.Join(@", \quad ", parts);

        string Equation(Definition part) => $"{LatexText.Name(part.Name).Tex} = {printer.Print(part.Body).Tex}";
    }
}
