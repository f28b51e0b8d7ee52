using System.Numerics;
using System.Text;

namespace Multistage.Algebra;

/// <summary>Prints <c>+ - * / ^</c> with every <c>*</c> written. What it prints parses back to the same expression.</summary>
internal class PlainPrinter
{
    public static PlainPrinter Standard { get; } = new();

    protected virtual string PowerSign => "^";

    /// <summary>Named parts print as their names.</summary>
    public string Print(Expr expression)
    {
        var text = new StringBuilder();
        Append(text, expression, Priority.Sum);
        return text.ToString();
    }

    protected virtual string Integer(BigInteger value) => DecimalDigits.Of(value);

    protected virtual string Name(string name) => name;

    protected virtual string Apply(Call call, string[] arguments) => $"{call.Name}({string.Join(", ", arguments)})";

    private void Append(StringBuilder text, Expr expression, Priority place)
    {
        bool bracket = Notation.PriorityOf(expression) < place;
        text.Append(bracket ? "(" : "");
        switch (expression)
        {
            case Variable variable:
                text.Append(Name(variable.Name));
                break;
            case Definition definition:
                text.Append(Name(definition.Name));
                break;
            case Call call:
                text.Append(Apply(call, Array.ConvertAll(call.Operands, Print)));
                break;
            case Power power when Notation.PriorityOf(power) == Priority.Power:
                Append(text, power.Base, Priority.Atom);
                text.Append(PowerSign);
                Append(text, power.Exponent, Priority.Atom);
                break;
            default:
                foreach ((int index, Expr term) in (expression is Sum sum ? Notation.Terms(sum) : [expression]).Index())
                {
                    AppendTerm(text, Notation.Split(term), index == 0);
                }

                break;
        }

        text.Append(bracket ? ")" : "");
    }

    private void AppendTerm(StringBuilder text, Quotient term, bool first)
    {
        text.Append(first ? (term.Negative ? "-" : "") : (term.Negative ? " - " : " + "));
        AppendFactors(text, term.Top, term.Above);
        int below = term.Below.Count + (term.Bottom.IsOne ? 0 : 1);
        if (below > 0)
        {
            text.Append(below > 1 ? "/(" : "/");
            AppendFactors(text, term.Bottom, term.Below);
            text.Append(below > 1 ? ")" : "");
        }
    }

    private void AppendFactors(StringBuilder text, BigInteger number, List<Expr> factors)
    {
        bool started = !number.IsOne || factors.Count == 0;
        text.Append(started ? Integer(number) : "");
        foreach (Expr factor in factors)
        {
            text.Append(started ? "*" : "");
            Append(text, factor, Priority.Power);
            started = true;
        }
    }
}
