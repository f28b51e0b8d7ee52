using CsCheck;

namespace Multistage.Tests.Typesetting;

/// <summary>
/// A random expression, and its value at <see cref="Point"/>, worked out beside it in plain fractions.
/// </summary>
internal sealed record RandomFormula(Expr Form, Fraction Value)
{
    private const int N = 3;
    private const int Deepest = 5;

    public static readonly (string Name, Fraction Value)[] Point =
    [
        ("n", N),
        ("a", Fraction.Of(2, 7)),
        ("Q", Fraction.Of(-5, 3)),
        ("p_12", Fraction.Of(11, 4)),
        ("rho", Fraction.Of(1, 13)),
    ];

    private enum Operation
    {
        Add,
        Subtract,
        Multiply,
        Divide,
        WholePower,
        SymbolicPower,
        Negate,
    }

    public static Gen<RandomFormula> Any => Gen.Int[1, Deepest].SelectMany(OfDepth);

    /// <summary>The same formulas in every run, for a program that is too slow to start once for each.</summary>
    public static RandomFormula[] Sample(int count, uint seed) =>
        Any.Array[count].Generate(new PCG(1, seed), null, out _);

    private static Gen<RandomFormula> Leaf()
    {
        Gen<RandomFormula> numbers = Gen.Select(Gen.Int[-9, 9], Gen.Int[1, 3], (top, bottom) =>
                Fraction.Of(top, bottom)
            )
            .Select(number => new RandomFormula(number, number));
        Gen<RandomFormula> symbols = Gen.OneOfConst(Point)
            .Select(symbol => new RandomFormula(Expr.Symbol(symbol.Name), symbol.Value));
        return Gen.Frequency((1, numbers), (2, symbols));
    }

    private static Gen<RandomFormula> OfDepth(int depth)
    {
        if (depth == 0)
        {
            return Leaf();
        }

        Gen<RandomFormula> right = Gen.Int[0, depth - 1].SelectMany(OfDepth);
        return Gen.Select(
            Gen.Enum<Operation>(),
            OfDepth(depth - 1),
            right,
            Gen.Int[-3, 3],
            Gen.OneOfConst(1, -1),
            Combine
        );
    }

    /// <summary>An operation that would be undefined becomes an addition.</summary>
    private static RandomFormula Combine(
        Operation operation,
        RandomFormula left,
        RandomFormula right,
        int whole,
        int sign
    ) =>
        operation switch
        {
            Operation.Subtract => new(left.Form - right.Form, left.Value - right.Value),
            Operation.Multiply => new(left.Form * right.Form, left.Value * right.Value),
            Operation.Divide when !right.Value.IsZero => new(left.Form / right.Form, left.Value / right.Value),
            Operation.WholePower when !left.Value.IsZero => new(left.Form.Pow(whole), left.Value.Pow(whole)),
            Operation.SymbolicPower when !left.Value.IsZero => left.ToLinearPower(sign, whole / 2),
            Operation.Negate => new(-left.Form, -left.Value),
            _ => new(left.Form + right.Form, left.Value + right.Value),
        };

    private RandomFormula ToLinearPower(int slope, int offset) =>
        new(Form.Pow((slope * Expr.Symbol("n")) + offset), Value.Pow((slope * N) + offset));
}
