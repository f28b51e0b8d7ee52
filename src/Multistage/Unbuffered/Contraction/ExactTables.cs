using System.Numerics;
using System.Runtime.Intrinsics;

namespace Multistage.Unbuffered;

/// <summary>
/// Runs a computation exactly, without fractions. Each gate's table is scaled to whole numbers, so a result is scaled
/// by the product D of the scales below it, and its entries sum to D. The gates' bounds fix in advance how many primes,
/// and with symbols how many points, determine those entries. Each vector lane takes one prime and one point.
/// </summary>
internal sealed class ExactTables
{
    // In multiply-adds of floats: one of vectors, a residue that is rebuilt, a step of interpolation, a squared bit of
    // a gcd, and a fraction in a gate's table.
    private const double VectorCost = 4,
        RebuildCost = 300,
        InterpolationCost = 8,
        ReductionCost = 1e-3,
        GateEntryCost = 1000;

    // Passes whose tables are smaller than this run side by side; larger ones each use all the threads.
    private const double CacheBytes = 4e6;

    private readonly Computation computation;
    private readonly SolveOptions options;
    private readonly Expr[] variables;
    private readonly ScaledGate?[] gates;
    private readonly int[] lastUses,
        primes;
    private readonly Grid grid;
    private readonly double passBytes;

    private ExactTables(Computation computation, int[] wanted, SolveOptions options)
    {
        (this.computation, this.options) = (computation, options);
        variables =
        [
            .. computation
                .Probabilities.Where(p => p is not Number)
                .SelectMany(p => RationalFunction.Of(p).Variables)
                .Distinct(),
        ];
        string work =
            variables.Length == 0 ? "solving this network in fractions" : "finding this network's polynomials";
        options.Budget.Require(
            work,
            computation.Steps.Sum(step => step.Gate?.Size ?? 0) * GateEntryCost,
            qualifier: "at least"
        );
        gates =
        [
            .. computation.Steps.Select(step =>
                step.Gate is null ? null : ScaledGate.Of(step.Gate, computation, variables)
            ),
        ];
        grid = new Grid([
            .. variables.Select((_, i) => (int)Math.Min(Limits.NumberBits, Bound(gate => gate.Degrees[i]))),
        ]);

        // One bit for the sign, and one against the rounding of the logarithms.
        double bits = Bound(gate => gate.Bits) + 2,
            entries = wanted.Sum(step => computation.Steps[step].Size);
        double primeCount = Math.Ceiling(bits / SmallPrimes.Bits),
            passes = Math.Ceiling(primeCount * grid.Points / PrimeLanes.Width);
        double perEntry =
            (grid.Points * ((primeCount * RebuildCost) + (bits * bits * ReductionCost)))
            + (primeCount * grid.Products * InterpolationCost);
        lastUses = computation.LastUses(wanted);
        passBytes = computation.PeakEntries(lastUses) * Vector512<byte>.Count;
        options.Budget.Require(
            work,
            (passes * computation.Operations * VectorCost) + (entries * perEntry),
            passBytes + (entries * grid.Points * bits)
        );
        primes = SmallPrimes.Covering(bits);

        double Bound(Func<ScaledGate, double> ofGate)
        {
            double[] bounds = computation.Fold(step => ofGate(gates[step]!), (left, right) => left + right);
            return wanted.Max(step => bounds[step]);
        }
    }

    /// <summary>The PMF at each of the <paramref name="wanted"/> steps.</summary>
    public static Dictionary<int, Expr[]> Compute(Computation computation, int[] wanted, SolveOptions options)
    {
        var solver = new ExactTables(computation, wanted, options);
        Dictionary<int, int[][]> residues = solver.Residues(wanted);
        var remainders = new ChineseRemainder(solver.primes);
        var tables = new Expr[wanted.Length][];
        options.ForEach(wanted.Length, i =>
            tables[i] = solver.Normalize(
                Array.ConvertAll(residues[wanted[i]], entry => solver.Rebuild(entry, remainders))
            )
        );
        return Enumerable.Range(0, wanted.Length).ToDictionary(i => wanted[i], i => tables[i]);
    }

    /// <summary>By step and entry, then by prime and point.</summary>
    private Dictionary<int, int[][]> Residues(int[] wanted)
    {
        int points = (int)grid.Points,
            jobs = primes.Length * points,
            passes = ((jobs - 1) / PrimeLanes.Width) + 1;
        SolveOptions serial = options with { Threads = 1 };
        (SolveOptions across, SolveOptions within) =
            passes >= options.Threads && passBytes < CacheBytes ? (options, serial) : (serial, options);
        Action<double>? advance = options.Meter(passes * computation.Operations);
        Dictionary<int, int[][]> residues = wanted.ToDictionary(
            step => step,
            step => Enumerable.Range(0, (int)computation.Steps[step].Size).Select(_ => new int[jobs]).ToArray()
        );
        across.ForEach(passes, pass =>
        {
            int[] own =
            [
                .. Enumerable.Range(pass * PrimeLanes.Width, PrimeLanes.Width).Select(job => Math.Min(job, jobs - 1)),
            ];
            var lanes = new PrimeLanes(Array.ConvertAll(own, job => (double)primes[job / points]));
            var point = new Vector512<double>[variables.Length];
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = Vector512.Create(Array.ConvertAll(own, job => (double)grid.Coordinates(job % points)[i]));
            }

            Vector512<double>[][] tables = new Kernel<Vector512<double>, ResidueArithmetic>(
                new(lanes),
                within,
                advance
            ).Run(computation, lastUses, step => gates[step]!.At(lanes, point));
            foreach ((int step, int[][] entries) in residues)
            {
                for (int i = 0; i < entries.Length * own.Length; i++)
                {
                    entries[i / own.Length][own[i % own.Length]] = (int)tables[step][i / own.Length][i % own.Length];
                }
            }
        });
        return residues;
    }

    /// <summary>One entry's coefficients, by point of the grid.</summary>
    private BigInteger[] Rebuild(int[] residues, ChineseRemainder remainders)
    {
        var coefficients = new BigInteger[(int)grid.Points];
        for (int i = 0; i < primes.Length && variables.Length > 0; i++)
        {
            grid.Interpolate(residues.AsSpan(i * coefficients.Length, coefficients.Length), primes[i]);
        }

        for (int point = 0; point < coefficients.Length; point++)
        {
            coefficients[point] = remainders.Rebuild([
                .. primes.Select((_, i) => residues[(i * coefficients.Length) + point]),
            ]);
        }

        return coefficients;
    }

    private Expr[] Normalize(BigInteger[][] entries)
    {
        if (variables.Length == 0)
        {
            BigInteger scale = entries.Aggregate(BigInteger.Zero, (sum, entry) => sum + entry[0]);
            return Array.ConvertAll(entries, entry => (Expr)Fraction.Of(entry[0], scale));
        }

        Polynomial[] scaled = Array.ConvertAll(entries, entry => new Polynomial(
            variables,
            entry.Select((value, point) => new Term(grid.Coordinates(point), value))
        ));
        RationalFunction total = Polynomial.Total(scaled);
        return Array.ConvertAll(scaled, entry => ((RationalFunction)entry / total).ToExpr());
    }
}
