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

        // A part inside a sum or an iteration may depend on its bound symbol, which a label would hide.
        Expr Labelled(Expr side) =>
            side.Fold<Expr>(
                (node, of) =>
                    node switch
                    {
                        Definition part => Label(of(part.Body)),
                        Call { Bound: not null } => node,
                        _ => node.Map(of),
                    }
            );

        Expr Label(Expr body)
        {
            if (body is Variable)
            {
                return body;
            }

            var form = RationalFunction.Of(body);
            return labels.TryGetValue(form, out Expr? label) ? label : labels[form] = new Variable($"#{labels.Count}");
        }
    }
}
