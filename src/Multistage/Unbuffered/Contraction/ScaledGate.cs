using System.Numerics;
using System.Runtime.Intrinsics;
using Multistage.Loads;

namespace Multistage.Unbuffered;

/// <summary>
/// A gate's table times its common denominator: polynomials with whole coefficients, which for numbers are constants.
/// </summary>
internal sealed class ScaledGate
{
    private readonly Term[][] entries;

    private ScaledGate(Gate gate, Term[][] entries, int variables)
    {
        this.entries = entries;
        Degrees = new int[variables];
        BigInteger row = 0;
        for (int i = 0; i < entries.Length; i++)
        {
            row = i % (entries.Length / (gate.Inputs + 1)) == 0 ? 0 : row;
            foreach (Term term in entries[i])
            {
                Bits = Math.Max(Bits, BigInteger.Log(row += BigInteger.Abs(term.Coefficient), 2));
                for (int variable = 0; variable < variables; variable++)
                {
                    Degrees[variable] = Math.Max(Degrees[variable], term.Exponents[variable]);
                }
            }
        }
    }

    /// <summary>
    /// log2 of the largest sum of absolute coefficients for one input. These bounds multiply when tables are joined.
    /// </summary>
    public double Bits { get; }

    /// <summary>By variable.</summary>
    public int[] Degrees { get; }

    public static ScaledGate Of(Gate gate, Computation computation, Expr[] variables)
    {
        if (variables.Length == 0)
        {
            // Numbers as expressions: generic code over a class is precompiled, and over Fraction it is not.
            Number[] numbers =
            [
                .. gate.Table(n => new Load<Expr>([1 - computation.Probability(n), computation.Probability(n)]))
                    .Select(entry => entry as Number ?? (Number)entry.Expand()),
            ];
            BigInteger common = numbers.Aggregate(BigInteger.One, (scale, entry) =>
                Integers.Lcm(scale, entry.Value.Denominator)
            );
            return new(
                gate,
                Array.ConvertAll(numbers, entry => (Term[])[new([], (entry.Value * common).Numerator)]),
                0
            );
        }

        RationalFunction[] table = gate.Table(number => new Load<RationalFunction>([
            RationalFunction.Of(1 - computation.Probability(number)),
            RationalFunction.Of(computation.Probability(number)),
        ]));
        Polynomial below = table.Aggregate((Polynomial)1, (scale, entry) =>
            scale / Polynomial.Gcd(scale, entry.Denominator) * entry.Denominator
        );
        Polynomial[] scaled = Array.ConvertAll(table, entry => entry.Numerator * (below / entry.Denominator));
        BigInteger whole = scaled.Aggregate(BigInteger.One, (scale, entry) => Integers.Lcm(scale, entry.Denominator));
        return new(
            gate,
            Array.ConvertAll(scaled, entry =>
                Array.ConvertAll(entry.Terms, term => new Term(
                    Array.ConvertAll(variables, variable =>
                        Array.IndexOf(entry.Variables, variable) is >= 0 and var i ? term.Exponents[i] : 0
                    ),
                    term.Coefficient * (whole / entry.Denominator)
                ))
            ),
            variables.Length
        );
    }

    /// <summary>The table where each lane has its own prime and its own value of each variable.</summary>
    public Vector512<double>[] At(PrimeLanes lanes, Vector512<double>[] point)
    {
        var table = new Vector512<double>[entries.Length];
        for (int i = 0; i < table.Length; i++)
        {
            foreach (Term term in entries[i])
            {
                Vector512<double> value = lanes.Of(term.Coefficient);
                for (int variable = 0; variable < point.Length; variable++)
                {
                    for (int power = 0; power < term.Exponents[variable]; power++)
                    {
                        value = lanes.Multiply(value, point[variable]);
                    }
                }

                table[i] = lanes.Reduce(table[i] + value);
            }
        }

        return table;
    }
}
