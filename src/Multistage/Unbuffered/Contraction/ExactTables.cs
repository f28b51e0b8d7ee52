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
    private const double VectorCost = 4;
    private const double RebuildCost = 300;
    private const double InterpolationCost = 8;
    private const double ReductionCost = 1e-3;
    private const double GateEntryCost = 1000;

    // Passes whose tables are smaller than this run side by side; larger ones each use all the threads.
    private const double CacheBytes = 4e6;

    private readonly Computation computation;
    private readonly SolveOptions options;
    private readonly int[] wanted;
    private readonly Expr[] variables;

    // By step; null for a join.
    private readonly ScaledGate?[] gates;
    private readonly int[] lastUses;

    // A job is one prime and one point of the grid, and jobs are numbered by prime, then by point. A pass over the
    // steps does a vector of jobs.
    private readonly int[] primes;
    private readonly Grid grid;
    private readonly double passBytes;

    /// <summary>Finds the primes and the points, if the budget allows for them.</summary>
    private ExactTables(Computation computation, int[] wanted, SolveOptions options)
    {
        this.computation = computation;
        this.wanted = wanted;
        this.options = options;
        IEnumerable<Expr> formulas = computation.Probabilities.Where(chance => chance is not Number);
        variables = [.. formulas.SelectMany(formula => RationalFunction.Of(formula).Variables).Distinct()];

        double gateEntries = computation.Steps.OfType<GateStep>().Sum(step => step.Size);
        options.Budget.Require(Work, gateEntries * GateEntryCost, qualifier: "at least");
        gates = [.. computation.Steps.Select(Scaled)];
        grid = new Grid([.. variables.Select((_, variable) => Degree(variable))]);
        lastUses = computation.LastUses(wanted);
        passBytes = computation.PeakEntries(lastUses) * Vector512<byte>.Count;

        // One bit for the sign, and one against the rounding of the logarithms.
        double bits = Bound(gate => gate.Bits) + 2;
        RequireWithinBudget(bits);
        primes = SmallPrimes.Covering(bits);

        ScaledGate? Scaled(Step step) => step is GateStep own ? ScaledGate.Of(own.Gate, computation, variables) : null;

        int Degree(int variable) => (int)Math.Min(Limits.NumberBits, Bound(gate => gate.Degrees[variable]));
    }

    private string Work =>
        variables.Length == 0 ? "solving this network in fractions" : "finding this network's polynomials";

    private int Points => (int)grid.Points;

    private int Jobs => primes.Length * Points;

    /// <summary>The PMF at each of the <paramref name="wanted"/> steps.</summary>
    public static Dictionary<int, Expr[]> Compute(Computation computation, int[] wanted, SolveOptions options) =>
        new ExactTables(computation, wanted, options).Solve();

    private Dictionary<int, Expr[]> Solve()
    {
        Dictionary<int, int[][]> residues = Residues();
        var remainders = new ChineseRemainder(primes);
        var tables = new Expr[wanted.Length][];
        options.ForEach(wanted.Length, i => tables[i] = Pmf(residues[wanted[i]]));
        return Enumerable.Range(0, wanted.Length).ToDictionary(i => wanted[i], i => tables[i]);

        Expr[] Pmf(int[][] entries) => Normalize(Array.ConvertAll(entries, entry => Rebuild(entry, remainders)));
    }

    /// <summary>The greatest, over the wanted steps, of a measure that adds up when tables are joined.</summary>
    private double Bound(Func<ScaledGate, double> ofGate)
    {
        double[] bounds = computation.Fold(step => ofGate(gates[step]!), (left, right) => left + right);
        return wanted.Max(step => bounds[step]);
    }

    private void RequireWithinBudget(double bits)
    {
        double primeCount = Math.Ceiling(bits / SmallPrimes.Bits);
        double passes = Math.Ceiling(primeCount * grid.Points / PrimeLanes.Width);
        double entries = wanted.Sum(step => computation.Steps[step].Size);
        double perCoefficient = (primeCount * RebuildCost) + (bits * bits * ReductionCost);
        double perEntry = (grid.Points * perCoefficient) + (primeCount * grid.Products * InterpolationCost);
        double operations = (passes * computation.Operations * VectorCost) + (entries * perEntry);
        options.Budget.Require(Work, operations, passBytes + (entries * grid.Points * bits));
    }

    /// <summary>By wanted step, entry and job.</summary>
    private Dictionary<int, int[][]> Residues()
    {
        int passes = ((Jobs - 1) / PrimeLanes.Width) + 1;
        bool sideBySide = passes >= options.Threads && passBytes < CacheBytes;
        SolveOptions serial = options with { Threads = 1 };
        SolveOptions across = sideBySide ? options : serial;
        SolveOptions within = sideBySide ? serial : options;
        Action<double>? advance = options.Meter(passes * computation.Operations);
        Dictionary<int, int[][]> residues = wanted.ToDictionary(step => step, RoomFor);
        across.ForEach(passes, pass => RunPass(pass, residues, within, advance));
        return residues;

        int[][] RoomFor(int step) =>
            [.. Enumerable.Range(0, (int)computation.Steps[step].Size).Select(_ => new int[Jobs])];
    }

    private void RunPass(int pass, Dictionary<int, int[][]> residues, SolveOptions within, Action<double>? advance)
    {
        // By lane. Lanes that are left over repeat the last job.
        int[] jobs =
        [
            .. Enumerable.Range(pass * PrimeLanes.Width, PrimeLanes.Width).Select(job => Math.Min(job, Jobs - 1)),
        ];
        var lanes = new PrimeLanes(Array.ConvertAll(jobs, job => (double)primes[job / Points]));
        var point = new Vector512<double>[variables.Length];
        for (int i = 0; i < point.Length; i++)
        {
            point[i] = Vector512.Create(Array.ConvertAll(jobs, job => (double)grid.Coordinates(job % Points)[i]));
        }

        var kernel = new Kernel<Vector512<double>, ResidueArithmetic>(new(lanes), within, advance);
        Vector512<double>[][] tables = kernel.Run(computation, lastUses, step => gates[step]!.At(lanes, point));
        foreach ((int step, int[][] entries) in residues)
        {
            for (int entry = 0; entry < entries.Length; entry++)
            {
                for (int lane = 0; lane < jobs.Length; lane++)
                {
                    entries[entry][jobs[lane]] = (int)tables[step][entry][lane];
                }
            }
        }
    }

    /// <summary>One entry's coefficients, by point of the grid.</summary>
    private BigInteger[] Rebuild(int[] residues, ChineseRemainder remainders)
    {
        if (variables.Length > 0)
        {
            for (int prime = 0; prime < primes.Length; prime++)
            {
                grid.Interpolate(residues.AsSpan(prime * Points, Points), primes[prime]);
            }
        }

        var coefficients = new BigInteger[Points];
        for (int point = 0; point < Points; point++)
        {
            int[] byPrime = [.. primes.Select((_, prime) => residues[(prime * Points) + point])];
            coefficients[point] = remainders.Rebuild(byPrime);
        }

        return coefficients;
    }

    /// <summary>Divides the entries by their sum, which is the scale D.</summary>
    private Expr[] Normalize(BigInteger[][] entries)
    {
        if (variables.Length == 0)
        {
            // An entry's only coefficient is its constant.
            BigInteger scale = entries.Aggregate(BigInteger.Zero, (sum, entry) => sum + entry[0]);
            return Array.ConvertAll(entries, entry => (Expr)Fraction.Of(entry[0], scale));
        }

        Polynomial[] scaled = Array.ConvertAll(entries, ToPolynomial);
        RationalFunction total = Polynomial.Total(scaled);
        return Array.ConvertAll(scaled, entry => ((RationalFunction)entry / total).ToExpr());
    }

    private Polynomial ToPolynomial(BigInteger[] coefficients) =>
        new(variables, coefficients.Select((value, point) => new Term(grid.Coordinates(point), value)));
}
