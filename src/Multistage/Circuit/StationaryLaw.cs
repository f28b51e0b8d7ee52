using System.Numerics;
using System.Runtime.CompilerServices;

namespace Multistage.Circuit;

/// <summary>
/// Exact means under a Markov chain's stationary law, by Dixon's lifting (1982): the balance equations are factored
/// once modulo a prime, at n^3/3 operations, and each further digit in that base costs n^2. Hadamard's bound says how
/// many digits fix the fractions.
/// </summary>
internal sealed class StationaryLaw
{
    // In operations: one entry of the sparse equations for one digit, and each squared digit of a mean.
    private const double EntryCost = 80,
        DigitCost = 10;

    // A prime fails only if it divides the determinant.
    private const int PrimesTried = 8;

    private readonly SolveOptions options;

    // The unknown of a state is its probability over its scale, which makes its column whole. Row 0 says that the
    // probabilities sum to 1.
    private readonly BigInteger[] scales;
    private readonly (int Row, BigInteger Value)[][] columns;

    /// <summary><paramref name="rates"/> has, for each state, the rate to each state that can follow it.</summary>
    public StationaryLaw(List<Dictionary<int, Fraction>> rates, SolveOptions options)
    {
        this.options = options;
        scales =
        [
            .. rates.Select(leaving =>
                leaving.Values.Aggregate(BigInteger.One, (scale, rate) => Integers.Lcm(scale, rate.Denominator))
            ),
        ];
        columns =
        [
            .. rates.Select(
                (leaving, state) =>
                {
                    Dictionary<int, Fraction> column = new(leaving)
                    {
                        [state] = leaving.GetValueOrDefault(state) - leaving.Values.Total(),
                        [0] = 1,
                    };
                    return column.Select(entry => (entry.Key, (entry.Value * scales[state]).Numerator)).ToArray();
                }
            ),
        ];
    }

    /// <summary>
    /// The work for this many states if their rates are short: a factoring, and about a digit for every two states.
    /// </summary>
    public static double LeastOperations(double states) => states * states * states;

    /// <summary>The mean of each reward, which is a whole number from 0 up for each state.</summary>
    public Fraction[] Means(int[][] rewards)
    {
        double size = columns.Length;
        double bits = columns.Sum(column =>
            BigInteger.Log(column.Aggregate(BigInteger.One, (sum, entry) => sum + (entry.Value * entry.Value)), 2) / 2
        );
        int bound = (int)Math.Min(Limits.NumberBits, bits + Math.Log2(1 + rewards.Max(reward => reward.Max())) + 1);
        int digits = (((2 * bound) + 1) / SmallPrimes.Bits) + 1;
        double entries = columns.Sum(column => column.Sum(entry => 1 + (entry.Value.GetBitLength() / 512.0)));
        options.Budget.Require(
            "the Markov chain of this system",
            (size * size * size / 3)
                + (digits * ((size * size) + (entries * EntryCost) + (DigitCost * digits * rewards.Length))),
            size * size * sizeof(long)
        );
        Limits.Require(2.0 * bound, Limits.NumberBits, "bits in an exact result");

        Factors factors = SmallPrimes
            .Covering(PrimesTried * SmallPrimes.Bits)
            .Select(Factor)
            .FirstOrDefault(found => found is not null)
            ?? throw new LimitException("the Markov chain of this system has no single steady state");
        BigInteger[] sums = Lift(factors, rewards, digits);
        BigInteger modulus = BigInteger.Pow(factors.Prime, digits),
            known = 1;
        return Array.ConvertAll(sums, sum =>
        {
            // All denominators divide the determinant, so those found so far leave little to find.
            Fraction rest = Rebuild(sum * known % modulus, modulus, bound),
                mean = rest / known;
            known *= rest.Denominator;
            return mean;
        });
    }

    /// <summary>
    /// The one fraction with this residue whose parts have at most so many bits, by Euclid's algorithm.
    /// </summary>
    private static Fraction Rebuild(BigInteger residue, BigInteger modulus, int bits)
    {
        (BigInteger a, BigInteger b, BigInteger x, BigInteger y) = (modulus, residue, 0, 1);
        while (b.GetBitLength() > bits)
        {
            BigInteger quotient = BigInteger.DivRem(a, b, out BigInteger remainder);
            (a, b, x, y) = (b, remainder, y, x - (quotient * y));
        }

        return Fraction.Of(b, y);
    }

    /// <summary>Each mean modulo prime^digits.</summary>
    private BigInteger[] Lift(Factors factors, int[][] rewards, int digits)
    {
        BigInteger[] residual = new BigInteger[columns.Length],
            sums = new BigInteger[rewards.Length];
        BigInteger place = residual[0] = 1;
        Action<double>? advance = options.Meter(digits);
        for (int digit = 0; digit < digits; digit++, place *= factors.Prime)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            long[] solution = factors.Solve(Array.ConvertAll(residual, value => Residue(value, factors.Prime)));
            var parts = new BigInteger[rewards.Length];
            for (int state = 0; state < solution.Length; state++)
            {
                foreach ((int row, BigInteger value) in columns[state])
                {
                    residual[row] -= value * solution[state];
                }

                for (int i = 0; i < parts.Length; i++)
                {
                    parts[i] +=
                        rewards[i][state] == 0
                            ? BigInteger.Zero
                            : scales[state] * (solution[state] * rewards[i][state]);
                }
            }

            residual = Array.ConvertAll(residual, value => value / factors.Prime);
            sums = [.. sums.Zip(parts, (sum, part) => sum + (part * place))];
            advance?.Invoke(1);
        }

        return sums;
    }

    private static long Residue(BigInteger value, int prime) => ((long)(value % prime) + prime) % prime;

    /// <summary>
    /// Gaussian elimination. Sums are reduced only when they are read: 2^15 products of residues fit in a long.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Factors? Factor(int prime)
    {
        long[][] rows = [.. columns.Select(_ => new long[columns.Length])];
        int[] order = [.. Enumerable.Range(0, rows.Length)];
        for (int state = 0; state < rows.Length; state++)
        {
            foreach ((int row, BigInteger value) in columns[state])
            {
                rows[row][state] = Residue(value, prime);
            }
        }

        for (int k = 0; k < rows.Length; k++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            int column = k,
                found = Array.FindIndex(rows, k, row => row[column] % prime != 0);
            if (found < 0)
            {
                return null;
            }

            (rows[k], rows[found], order[k], order[found]) = (rows[found], rows[k], order[found], order[k]);
            long[] pivot = rows[k] = Array.ConvertAll(rows[k], value => value % prime);
            pivot[k] = SmallPrimes.Inverse(pivot[k], prime);
            foreach (long[] row in rows.AsSpan(k + 1))
            {
                long factor = row[k] = (prime - (row[k] % prime)) * pivot[k] % prime;
                for (int j = k + 1; factor != 0 && j < row.Length; j++)
                {
                    row[j] += factor * pivot[j];
                }
            }
        }

        return new Factors(prime, rows, order);
    }

    /// <summary>
    /// Below the diagonal, the multiples of earlier rows that were added; on it, the inverses of the pivots.
    /// </summary>
    private sealed record Factors(int Prime, long[][] Rows, int[] Order)
    {
        public long[] Solve(long[] right)
        {
            long[] x = Array.ConvertAll(Order, row => right[row]);
            for (int i = 0; i < x.Length; i++)
            {
                x[i] = (x[i] + Dot(Rows[i].AsSpan(0, i), x)) % Prime;
            }

            for (int i = x.Length - 1; i >= 0; i--)
            {
                x[i] = (x[i] + Prime - (Dot(Rows[i].AsSpan(i + 1), x.AsSpan(i + 1)) % Prime)) * Rows[i][i] % Prime;
            }

            return x;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static long Dot(ReadOnlySpan<long> row, ReadOnlySpan<long> x)
        {
            long sum = 0;
            for (int j = 0; j < row.Length; j++)
            {
                sum += row[j] * x[j];
            }

            return sum;
        }
    }
}
