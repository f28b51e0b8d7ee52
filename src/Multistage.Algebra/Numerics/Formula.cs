namespace Multistage.Algebra;

/// <summary>
/// An expression as a function of its symbols; see <see cref="Expr.Compile"/>. It may be called from several threads.
/// </summary>
/// <param name="values">A finite value for each symbol, in the order in which they were listed.</param>
/// <returns>The value, with a relative error of at most 1e-13.</returns>
public delegate double Formula(params ReadOnlySpan<double> values);

/// <summary>
/// Runs in doubles with a running error bound, and again in balls if the bound shows that digits were lost.
/// </summary>
internal sealed class CompiledFormula
{
    private const double Tolerance = 1e-13;
    private const int StackRegisters = 1024;

    private readonly string[] symbols;
    private readonly Tape tape;
    private readonly Estimate[] loaded;

    public CompiledFormula(Expr expression, string[] symbols)
    {
        this.symbols = [.. symbols];
        tape = new Tape(expression, symbols);
        loaded = tape.Load(default(EstimateArithmetic));
    }

    public double Evaluate(params ReadOnlySpan<double> values)
    {
        if (values.Length != symbols.Length)
        {
            throw new InputException(
                $"the formula takes one value for each of ({string.Join(", ", symbols)}), but got {values.Length}"
            );
        }

        Span<Estimate> registers =
            loaded.Length <= StackRegisters ? stackalloc Estimate[loaded.Length] : new Estimate[loaded.Length];
        loaded.CopyTo(registers);
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                throw new InputException($"{symbols[i]} must be a finite number");
            }

            registers[i] = new(values[i], 0);
        }

        double work = 0;
        (double value, double error) = tape.Run(default(EstimateArithmetic), registers, ref work);
        return double.IsFinite(value) && error <= Tolerance * Math.Abs(value)
            ? value
            : Evaluation.ToDouble(tape, Array.ConvertAll(values.ToArray(), Rounding.ToFraction));
    }
}
