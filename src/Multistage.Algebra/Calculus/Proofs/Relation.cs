namespace Multistage.Algebra;

/// <summary>
/// What a claim says of its two sides. With symbols, <see cref="NotEqual"/> says that they are different functions.
/// </summary>
internal enum Relation
{
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

internal static class Relations
{
    /// <summary>Whether it holds where left - right has this sign.</summary>
    public static bool Admits(this Relation relation, int sign) =>
        relation switch
        {
            Relation.Equal => sign == 0,
            Relation.NotEqual => sign != 0,
            Relation.Less => sign < 0,
            Relation.AtMost => sign <= 0,
            Relation.Greater => sign > 0,
            _ => sign >= 0,
        };
}
