namespace Multistage.Cli;

/// <summary>What every command hands to every writer.</summary>
internal sealed record Report(string Command, IReadOnlyList<Run> Runs)
{
    /// <summary>
    /// The names of the inputs that differ between runs. An input that a failed run lacks does not count.
    /// </summary>
    public string[] Varying =>
        [
            .. Runs.SelectMany(run => run.Inputs)
                .GroupBy(input => input.Name, input => input.Text)
                .Where(texts => texts.Distinct().Skip(1).Any())
                .Select(texts => texts.Key),
        ];

    public string[] InputNames => [.. Runs.SelectMany(run => run.Inputs).Select(input => input.Name).Distinct()];

    public string[] ResultNames => [.. Runs.SelectMany(run => run.Results).Select(result => result.Name).Distinct()];

    public string[] TableNames => [.. Runs.SelectMany(run => run.Tables).Select(table => table.Name).Distinct()];

    /// <summary>One row for each run: the named inputs, the method and the results.</summary>
    public Table Summary(string[] inputs)
    {
        string[] results = ResultNames;
        return Table.Of("results", [.. inputs, "method", .. results], Runs, run =>
            [.. run.Labels(inputs), run.Method, .. results.Select(name => (Cell)run.Result(name))]
        );
    }

    /// <summary>
    /// The runs' tables of this name, one under another, each row led by its run's named inputs and perhaps its method.
    /// </summary>
    public Table Stacked(string name, string[] inputs, bool withMethod)
    {
        var parts = Runs.SelectMany(run =>
                run.Tables.Where(table => table.Name == name).Select(table => new { Run = run, Table = table })
            )
            .ToArray();
        string[] columns = [.. parts.SelectMany(part => part.Table.Columns).Distinct()];
        return new Table(
            name,
            [.. inputs, .. withMethod ? ["method"] : (string[])[], .. columns],
            [
                .. parts.SelectMany(part =>
                {
                    Cell[] lead = [.. part.Run.Labels(inputs), .. withMethod ? [part.Run.Method] : (Cell[])[]];
                    int[] places = Array.ConvertAll(columns, column => Array.IndexOf(part.Table.Columns, column));
                    return part.Table.Rows.Select(row =>
                        (Cell[])[.. lead, .. places.Select(place => place < 0 ? Cell.Empty : row[place])]
                    );
                }),
            ]
        );
    }
}

/// <summary>The answer at one point, or why there is none.</summary>
internal sealed record Run(string Method)
{
    public Run(Result result)
        : this(result.Method.Name())
    {
        Notes = result.Notes;
        Samples = result.Samples;
        Outcome = result.IsComplete ? Outcome.Done : Outcome.Unfinished;
    }

    public long? Samples { get; }

    public IReadOnlyList<Input> Inputs { get; init; } = [];

    public IReadOnlyList<NamedQuantity> Results { get; init; } = [];

    public IReadOnlyList<Table> Tables { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>If there is one, people are shown this in place of the results and tables.</summary>
    public IReadOnlyList<Block> Narrative { get; init; } = [];

    /// <summary>The notes that the narrative gives in their place.</summary>
    public IReadOnlyList<string> Narrated { get; init; } = [];

    public string? Error { get; init; }

    public Outcome Outcome { get; init; }

    /// <summary>The error, if any, then the notes.</summary>
    public IEnumerable<string> Remarks => Error is null ? Notes : Notes.Prepend(Error);

    /// <summary>Those of the results, the tables and the steps.</summary>
    public IEnumerable<Quantity> Quantities =>
        Results
            .Select(result => result.Quantity)
            .Concat(Tables.SelectMany(table => table.Rows).SelectMany(row => row).SelectMany(cell => cell.Quantities))
            .Concat(Narrative.OfType<StepBlock>().SelectMany(step => step.Values));

    public Quantity? Result(string name) => Results.FirstOrDefault(result => result.Name == name)?.Quantity;

    /// <summary>The same run with each distinct quantity changed once.</summary>
    public Run Map(Func<Quantity, Quantity> change)
    {
        Dictionary<Quantity, Quantity> changed = [];
        return this with
        {
            Results = [.. Results.Select(result => result with { Quantity = Once(result.Quantity) })],
            Tables =
            [
                .. Tables.Select(table =>
                    table with
                    {
                        Rows = [.. table.Rows.Select(row => Array.ConvertAll(row, InCell))],
                    }
                ),
            ],
            Narrative =
            [
                .. Narrative.Select(block =>
                    block is StepBlock step ? step with { Values = Array.ConvertAll(step.Values, Once) } : block
                ),
            ],
        };

        Quantity Once(Quantity quantity) =>
            changed.TryGetValue(quantity, out Quantity? known) ? known : changed[quantity] = change(quantity);

        Cell InCell(Cell cell) =>
            cell switch
            {
                QuantityCell single => Once(single.Quantity),
                ListCell list => new ListCell(Array.ConvertAll(list.Items, InCell)),
                _ => cell,
            };
    }

    public Input? Input(string name) => Inputs.FirstOrDefault(input => input.Name == name);

    public IEnumerable<Cell> Labels(string[] inputs) =>
        inputs.Select(name => Input(name) is { } input ? new InputCell(input) : Cell.Empty);
}

internal sealed record NamedQuantity(string Name, Quantity Quantity)
{
    public static IEnumerable<NamedQuantity> Latencies(IReadOnlyDictionary<int, Quantity> percentiles) =>
        percentiles.Select(latency => new NamedQuantity($"latency_p{latency.Key}", latency.Value));
}

/// <summary>
/// An option's value in one run. A number's text is its fraction in lowest terms; its label is written as the user
/// wrote it.
/// </summary>
internal sealed record Input(string Name, string Text, Fraction? Number = null, bool AsFraction = true)
{
    public string Label =>
        Number is { } number && !AsFraction
            ? Rounding.ToDecimal(number, Integers.DigitCount(number.Numerator) + (int)number.Denominator.GetBitLength())
            : Text;

    public static Input Of(string name, Fraction number, bool asFraction) =>
        new(name, number.ToString(), number, asFraction);
}
