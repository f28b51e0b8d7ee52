namespace Multistage.Algebra;

/// <summary>
/// Computes a value for each distinct subterm once, so a walk is linear in the shared size and not in the printed one.
/// </summary>
internal static class Rewriter
{
    /// <summary><paramref name="rule"/> gets a node, and a function that gives the value of any other.</summary>
    public static T Fold<T>(this Expr root, Func<Expr, Func<Expr, T>, T> rule)
    {
        Dictionary<Expr, T> known = [];
        return Visit(root);

        T Visit(Expr node)
        {
            if (!known.TryGetValue(node, out T? value))
            {
                value = rule(node, Visit);
                known[node] = value;
            }

            return value;
        }
    }

    /// <summary>Whether the expression or any subterm of it is <paramref name="wanted"/>.</summary>
    public static bool HasPart(this Expr root, Func<Expr, bool> wanted) =>
        root.Fold<bool>((node, hasPart) => wanted(node) || node.Operands.Any(hasPart));

    /// <summary>The node with <paramref name="change"/> applied to each operand.</summary>
    public static Expr Map(this Expr node, Func<Expr, Expr> change) =>
        node.Operands.Length == 0 ? node : node.With(Array.ConvertAll(node.Operands, operand => change(operand)));
}
