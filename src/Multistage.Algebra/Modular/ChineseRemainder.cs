using System.Numerics;
using System.Runtime.Intrinsics;

namespace Multistage.Algebra;

/// <summary>
/// Rebuilds a whole number from its residues as the sum of r_i w_i M/p_i, where w_i inverts M/p_i modulo p_i. Setting
/// up costs n^2/8 vector products for n primes; each number then costs a tree of big multiplications.
/// </summary>
internal sealed class ChineseRemainder
{
    private const int Root = 1;

    private readonly int[] primes;
    private readonly long[] weights;

    // A binary tree in heap order: each node is the product of the primes below it.
    private readonly BigInteger[] products;

    public ChineseRemainder(int[] primes)
    {
        this.primes = primes;
        weights = Weights(primes);
        products = new BigInteger[4 * primes.Length];
        FillProducts(Root, 0, primes.Length);
    }

    /// <summary>The number nearest to zero with these residues, which may be negative.</summary>
    public BigInteger Rebuild(ReadOnlySpan<int> residues)
    {
        BigInteger modulus = products[Root];
        return Integers.Balanced(Combine(residues, Root, 0, primes.Length) % modulus, modulus);
    }

    // Each lane multiplies all the other primes modulo its own, which gives M/p_i.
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
            Vector512<double> cofactor = Vector512<double>.One;
            Vector512<double> ownPrimes = Vector512.Create<double>(own);
            foreach (int prime in primes)
            {
                Vector512<double> factor = Vector512.Create((double)prime);
                Vector512<double> isOwn = Vector512.Equals(factor, ownPrimes);
                cofactor = lanes.Multiply(cofactor, Vector512.ConditionalSelect(isOwn, Vector512<double>.One, factor));
            }

            for (int i = start; i < Math.Min(start + own.Length, primes.Length); i++)
            {
                weights[i] = SmallPrimes.Inverse((long)cofactor[i - start], primes[i]);
            }
        }

        return weights;
    }

    private void FillProducts(int node, int from, int to)
    {
        if (to - from == 1)
        {
            products[node] = primes[from];
            return;
        }

        int middle = (from + to) / 2;
        int left = 2 * node;
        int right = left + 1;
        FillProducts(left, from, middle);
        FillProducts(right, middle, to);
        products[node] = products[left] * products[right];
    }

    // The sum over the primes below a node, with the node's product in place of M.
    private BigInteger Combine(ReadOnlySpan<int> residues, int node, int from, int to)
    {
        if (to - from == 1)
        {
            return residues[from] * weights[from] % primes[from];
        }

        int middle = (from + to) / 2;
        int left = 2 * node;
        int right = left + 1;
        BigInteger leftSum = Combine(residues, left, from, middle);
        BigInteger rightSum = Combine(residues, right, middle, to);
        return (leftSum * products[right]) + (rightSum * products[left]);
    }
}
