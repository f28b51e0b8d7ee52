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
        int perInput = entries.Length / (gate.Inputs + 1);
        for (int start = 0; start < entries.Length; start += perInput)
        {
            BigInteger sum = 0;
            for (int i = start; i < start + perInput; i++)
            {
                foreach (Term term in entries[i])
                {
                    sum += BigInteger.Abs(term.Coefficient);
                    for (int variable = 0; variable < variables; variable++)
                    {
                        Degrees[variable] = Math.Max(Degrees[variable], term.Exponents[variable]);
                    }
                }
            }

            Bits = Math.Max(Bits, BigInteger.Log(sum, 2));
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
        Term[][] entries =
            variables.Length == 0 ? ScaledNumbers(gate, computation) : ScaledPolynomials(gate, computation, variables);
        return new ScaledGate(gate, entries, variables.Length);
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

    private static Term[][] ScaledNumbers(Gate gate, Computation computation)
    {
        // Numbers as expressions: generic code over a class is precompiled, and over Fraction it is not.
        Number[] table = Array.ConvertAll(gate.Table(Coin), entry => entry as Number ?? (Number)entry.Expand());
        BigInteger common = table.Aggregate(BigInteger.One, (lcm, entry) => Integers.Lcm(lcm, entry.Value.Denominator));
        return Array.ConvertAll(table, Scaled);

        Load<Expr> Coin(int number) => new([1 - computation.Probability(number), computation.Probability(number)]);

        Term[] Scaled(Number entry) => [new Term([], (entry.Value * common).Numerator)];
    }

    /// <summary>Clears the denominators that are polynomials, and then those of the coefficients.</summary>
    private static Term[][] ScaledPolynomials(Gate gate, Computation computation, Expr[] variables)
    {
        RationalFunction[] table = gate.Table(Coin);
        Polynomial below = table.Aggregate((Polynomial)1, (lcm, entry) => Lcm(lcm, entry.Denominator));
        Polynomial[] cleared = Array.ConvertAll(table, entry => entry.Numerator * (below / entry.Denominator));
        BigInteger common = cleared.Aggregate(BigInteger.One, (lcm, entry) => Integers.Lcm(lcm, entry.Denominator));
        return Array.ConvertAll(cleared, Scaled);

        Load<RationalFunction> Coin(int number)
        {
            Expr chance = computation.Probability(number);
            return new([RationalFunction.Of(1 - chance), RationalFunction.Of(chance)]);
        }

        Term[] Scaled(Polynomial entry)
        {
            // An entry may lack some of the variables, and have the others in an order of its own.
            int[] places = Array.ConvertAll(variables, variable => Array.IndexOf(entry.Variables, variable));
            BigInteger factor = common / entry.Denominator;
            return Array.ConvertAll(entry.Terms, term => new Term(Exponents(term, places), term.Coefficient * factor));
        }

        static int[] Exponents(Term term, int[] places) =>
            Array.ConvertAll(places, place => place < 0 ? 0 : term.Exponents[place]);

        static Polynomial Lcm(Polynomial a, Polynomial b) => a / Polynomial.Gcd(a, b) * b;
    }
}
