namespace Multistage.Chains;

/// <summary>A stationary law: each state's chance is its weight over the total.</summary>
internal sealed record Weights(Expr[] OfStates, Expr Total);

/// <summary>
/// Solves a chain whose rates are formulas. Atoms such as exp(-a) and sqrt(2) are taken as independent variables, which
/// is safe: the weights are the polynomials of the tree theorem over their common factor, so their total vanishes only
/// where the law is not unique. State reduction suits sparse chains and many symbols, but its cost cannot be foreseen.
/// So it is tried first, on a part of what the other method would cost: lifting for numbers, else interpolation.
/// </summary>
internal sealed class SymbolicChain
{
    // Within these steps reduction is always preferred, since it keeps the factors of the rates.
    private const double StepsForASmallChain = 1e7;
    private const double StepsToPrice = 2e8;
    private const double StepsToExpandTheTotal = 1e7;

    // For one step of reduction, counted high: the formulas that it leaves must still be written and printed.
    private const double OperationsPerStep = 10;

    private const int ListedInAnError = 50;

    private readonly SolveOptions options;
    private readonly MarkovChain<Factored> chain;
    private readonly int[] recurrent;

    /// <summary>For each state, <paramref name="rates"/> has the rate to each other state that can follow it.</summary>
    /// <exception cref="InputException">There are several closed classes.</exception>
    public SymbolicChain(IEnumerable<Dictionary<int, Expr>> rates, SolveOptions options)
    {
        this.options = options;
        Dictionary<Expr, Factored> known = [];
        chain = new(rates.Select(leaving => leaving.ToDictionary(move => move.Key, move => Convert(move.Value))));
        int[][] classes = chain.ClosedClasses();
        if (classes.Length > 1)
        {
            string names = Listed(Array.ConvertAll(classes, InBraces));
            throw new InputException(
                $"the chain has no unique stationary law: it has {classes.Length} closed classes of states, {names}"
            );
        }

        recurrent = classes[0];

        Factored Convert(Expr rate)
        {
            if (!known.TryGetValue(rate, out Factored? value))
            {
                value = Factored.Of(rate);
                known[rate] = value;
            }

            return value;
        }
    }

    /// <summary>The stationary law of a chain with these rates.</summary>
    public static RationalFunction[] Law(IEnumerable<Dictionary<int, RationalFunction>> rates, SolveOptions options)
    {
        IEnumerable<Dictionary<int, Expr>> formulas = rates.Select(leaving =>
            leaving.ToDictionary(move => move.Key, move => move.Value.ToExpr())
        );
        Expr[] weights = new SymbolicChain(formulas, options).Solve().OfStates;
        return Array.ConvertAll(weights, RationalFunction.Of).Normalized();
    }

    /// <summary>Weights without a common factor, and their total.</summary>
    public Weights Solve() => Effort.Within(Limits.AlgebraSteps, () => Written(Proportions()));

    /// <summary>In proportion to the stationary law.</summary>
    /// <exception cref="LimitException">The work is past the budget.</exception>
    public Factored[] Proportions()
    {
        try
        {
            bool hasOnlyNumbers = chain.Rates.All(leaving => leaving.Values.All(rate => rate.IsNumber));
            return hasOnlyNumbers ? OfNumbers() : OfFormulas();
        }
        catch (InputException error) when (error.IsDivisionByZero)
        {
            throw RatesCancel();
        }
    }

    /// <summary>A sum of products of rates is 0 whatever the symbols.</summary>
    private static InputException RatesCancel() =>
        new("the chain's chances or rates cancel each other: wherever one of them is positive, another is negative");

    private static string InBraces(int[] states) => $"{{{Listed(Array.ConvertAll(states, state => $"{state}"))}}}";

    private static string Listed(string[] items) =>
        string.Join(", ", items.Length > ListedInAnError ? [.. items[..ListedInAnError], "..."] : items);

    private static Weights Written(Factored[] proportions)
    {
        if (Array.TrueForAll(proportions, weight => weight.IsZero))
        {
            throw RatesCancel();
        }

        Factored common = Factored.Gcd(proportions);
        Factored[] weights = Array.ConvertAll(proportions, weight => weight / common);
        Fraction[] numbers = Array.ConvertAll(weights, weight => weight.WrittenCoefficient);
        Factored scale = Factored.From(Factored.Content(numbers) * Array.Find(numbers, number => !number.IsZero).Sign);
        weights = Array.ConvertAll(weights, weight => weight / scale);

        Expr[] written = Array.ConvertAll(weights, weight => weight.ToExpr());
        Expr total = Sum.Of(written);
        Expr? expanded = Effort.Try(StepsToExpandTheTotal, () =>
            Polynomial.Total([.. weights.Select(weight => weight.ToPolynomial())]).ToExpr()
        );
        total = expanded?.Size < total.Size ? expanded : total;
        if (total.IsZero)
        {
            throw RatesCancel();
        }

        return new Weights(Array.ConvertAll(written, Exponentials.Merged), Exponentials.Merged(total));
    }

    private Factored[] OfNumbers()
    {
        double lifting = Math.Min(Lifting.LeastOperations(chain.Count), options.Budget.Operations);
        if (Reduced(Math.Max(StepsForASmallChain, lifting / OperationsPerStep)) is { } weights)
        {
            return weights;
        }

        MarkovChain<Fraction> numbers = new(
            chain.Rates.Select(leaving => leaving.ToDictionary(move => move.Key, move => move.Value.Coefficient))
        );
        try
        {
            return Array.ConvertAll(numbers.Law(options), Factored.From);
        }
        catch (OverBudgetException)
        {
            // Lifting gains nothing from a narrow band, so reduction may still fit.
            if (Reduced(options.Budget.Operations / OperationsPerStep) is { } banded)
            {
                return banded;
            }

            throw;
        }
    }

    private Factored[] OfFormulas()
    {
        Budget budget = options.Budget;
        if (Reduced(Math.Min(StepsForASmallChain, budget.Operations)) is { } quick)
        {
            return quick;
        }

        TreeWeights? trees =
            recurrent.Length > 1 ? Effort.Try(StepsToPrice, () => new TreeWeights(chain, recurrent, options)) : null;
        bool fits = trees?.Operations <= budget.Operations && trees.Bytes <= budget.Bytes;
        double steps = (fits ? trees!.Operations : budget.Operations) / OperationsPerStep;
        if (steps > StepsForASmallChain && Reduced(steps) is { } weights)
        {
            return weights;
        }

        if (!fits)
        {
            throw new OverBudgetException(
                $"solving this chain of {chain.Count} states in closed form would pass the budget of "
                    + $"{Limits.Describe(budget.Operations)} operations; give some symbols values, or raise `Budget`"
            );
        }

        return trees!.Weights();
    }

    private Factored[]? Reduced(double steps) =>
        Effort.Try(steps, () => new StateReduction<Factored>(chain, recurrent, options).Weights());
}
