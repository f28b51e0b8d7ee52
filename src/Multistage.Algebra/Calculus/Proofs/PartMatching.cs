namespace Multistage.Algebra;

/// <summary>
/// Compares nested forms one stage at a time: parts whose bodies are the same function of the same earlier parts share
/// a label.
/// </summary>
internal static class PartMatching
{
    private const double Steps = 200_000_000;

    public static bool Match(Expr left, Expr right)
    {
        Dictionary<RationalFunction, Expr> labels = [];
        return Effort.Try(Steps, () => Label(Labelled(left)) - Label(Labelled(right))) is { IsZero: true };

        Expr Labelled(Expr side) => side.Fold<Expr>(LabelParts);

        Expr LabelParts(Expr node, Func<Expr, Expr> of) =>
            node switch
            {
                Definition part => Label(of(part.Body)),

                // A part inside a sum or an iteration may depend on its bound symbol, which a label would hide.
                Call { Bound: not null } => node,
                _ => node.Map(of),
            };

        Expr Label(Expr body)
        {
            if (body is Variable)
            {
                return body;
            }

            var form = RationalFunction.Of(body);
            if (!labels.TryGetValue(form, out Expr? label))
            {
                label = new Variable($"#{labels.Count}");
                labels[form] = label;
            }

            return label;
        }
    }
}
