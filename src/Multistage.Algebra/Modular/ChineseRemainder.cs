using System.Numerics;
using System.Runtime.Intrinsics;

namespace Multistage.Algebra;

/// <summary>
/// Rebuilds a whole number from its residues as the sum of r_i w_i M/p_i, where w_i inverts M/p_i modulo p_i. Setting
/// up costs n^2/8 vector products for n primes; each number then costs a tree of big multiplications.
/// </summary>
internal sealed class ChineseRemainder
{
    private readonly int[] primes;
    private readonly long[] weights;

    // A binary tree in heap order: each node is the product of the primes below it.
    private readonly BigInteger[] products;

    public ChineseRemainder(int[] primes)
    {
        this.primes = primes;
        weights = Weights(primes);
        products = new BigInteger[4 * primes.Length];
        Multiply(1, 0, primes.Length);
    }

    /// <summary>The number nearest to zero with these residues, which may be negative.</summary>
    public BigInteger Rebuild(ReadOnlySpan<int> residues)
    {
        BigInteger modulus = products[1],
            value = Combine(residues, 1, 0, primes.Length) % modulus;
        return BigInteger.Abs(value) << 1 > modulus ? value - (value.Sign * modulus) : value;
    }

    private static long[] Weights(int[] primes)
    {
        long[] weights = new long[primes.Length];
        Span<double> own = stackalloc double[PrimeLanes.Width];
        for (int start = 0; start < primes.Length; start += own.Length)
        {
            for (int lane = 0; lane < own.Length; lane++)
            {
                own[lane] = primes[Math.Min(start + lane, primes.Length - 1)];
            }

            var lanes = new PrimeLanes(own);
            Vector512<double> cofactor = Vector512<double>.One,
                ownPrimes = Vector512.Create<double>(own);
            foreach (int prime in primes)
            {
                Vector512<double> factor = Vector512.Create((double)prime);
                cofactor = lanes.Multiply(
                    cofactor,
                    Vector512.ConditionalSelect(Vector512.Equals(factor, ownPrimes), Vector512<double>.One, factor)
                );
            }

            for (int i = start; i < Math.Min(start + own.Length, primes.Length); i++)
            {
                weights[i] = SmallPrimes.Inverse((long)cofactor[i - start], primes[i]);
            }
        }

        return weights;
    }

    private BigInteger Multiply(int node, int from, int to) =>
        products[node] =
            to - from == 1
                ? primes[from]
                : Multiply(2 * node, from, (from + to) / 2) * Multiply((2 * node) + 1, (from + to) / 2, to);

    private BigInteger Combine(ReadOnlySpan<int> residues, int node, int from, int to) =>
        to - from == 1
            ? residues[from] * weights[from] % primes[from]
            : (Combine(residues, 2 * node, from, (from + to) / 2) * products[(2 * node) + 1])
                + (Combine(residues, (2 * node) + 1, (from + to) / 2, to) * products[2 * node]);
}
