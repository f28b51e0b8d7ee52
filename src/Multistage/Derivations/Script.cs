namespace Multistage.Derivations;

/// <summary>Runs a script's statements in order and records what each gives.</summary>
internal sealed class Script(SourceText source, SolveOptions options, string folder)
{
    private readonly Interpreter interpreter = new(source, options, folder);
    private bool rounded;

    public Derivation Run()
    {
        List<Statement> statements = new Parser(source).Statements();
        Entry[] entries = statements.Count > 0 ? [.. statements.Select(Reported)]
            : throw new InputException($"{source.Origin} has no statements");
        return new Derivation(entries) { Method = rounded ? Method.Float : Method.Exact, Notes = [.. interpreter.Notes.Distinct()] };

        Entry Reported(Statement statement, int index)
        {
            interpreter.Options = options.Within((double)index / statements.Count, (index + 1.0) / statements.Count);
            interpreter.Options.Reach(0);
            return Bounded(statement);
        }
    }

    private Entry Bounded(Statement statement) =>
        Allowance.Within(Math.Max(Allowance.PerStep * Limits.AlgebraSteps, options.Budget.Operations), () => Execute(statement));

    private Entry Execute(Statement statement)
    {
        try
        {
            interpreter.Digits = null;
            return statement switch
            {
                Prose prose => new Remark(prose.IsTitle, prose.Text),
                Assignment { Parameters: { } parameters } function => Define(function, new FunctionValue(parameters, function.Body)),
                Assignment assignment => Assign(assignment, interpreter.Evaluate(assignment.Body)),
                _ => Judge((Claim)statement),
            };
        }
        catch (Exception error) when (SourceText.NeedsPlace(error))
        {
            throw source.Locate(error, statement.Position);
        }
    }

    private Worked Assign(Assignment assignment, Value value)
    {
        interpreter.Define(assignment.Name, value);
        bool showable = value is ScalarValue or PmfValue || assignment.Name.Length == 0;
        return new Worked(assignment.Source, assignment.Name, showable ? null : [], showable ? Show(value) : null);
    }

    private Worked Define(Assignment assignment, FunctionValue function)
    {
        interpreter.Define(assignment.Name, function);
        Shown? body;
        try
        {
            body = Show(interpreter.Apply(function, [.. function.Parameters.Select(name => (Value)Expr.Symbol(name))]));
        }
        catch (Exception error) when (error is InputException or LimitException)
        {
            // Its parameters must be PMFs or whole numbers. A real fault shows when it is called.
            body = null;
        }

        return new Worked(assignment.Source, assignment.Name, function.Parameters, body);
    }

    private Shown Show(Value value) => value switch
    {
        ScalarValue scalar => new Shown(Show(scalar.Expression)),
        PmfValue { Load: var load } => new Shown(
            Show(load.In(load.FreeVariable), mayRound: false),
            load.Channels is null ? null : [.. load.ToLoad().Probabilities.Select(p => Show(p))]),
        _ => throw new InputException($"expected a formula or a PMF, not {value.Kind}"),
    };

    private Quantity Show(Expr value, bool mayRound = true)
    {
        bool held = Interpreter.IsHeld(value), numeric = value.Symbols.Count == 0;
        if (held && (!numeric || options.Method == Method.Exact))
        {
            throw new LimitException(
                $"the exact value has too many digits{(numeric ? ". Try --method float" : " for a formula with symbols")}");
        }

        if (!numeric && interpreter.Digits is not null)
        {
            throw new InputException("a rounded number cannot be part of a closed form: it would pass for exact");
        }

        if (!numeric || !mayRound || !(held || interpreter.Digits is not null || options.Method == Method.Float))
        {
            return Quantity.Exactly(value);
        }

        rounded = true;
        interpreter.Notes.AddRange(
            held && options.Method == Method.Auto ? ["Not exact: the fraction would have too many digits. Those shown are correct."] : []);
        interpreter.Notes.AddRange(
            interpreter.Digits == 0 ? ["Rounded values cancel here, so that no digit of the outcome is certain."] : []);
        return Quantity.Rounded(value, interpreter.Digits == 0 ? 1 : interpreter.Digits);
    }

    private Judged Judge(Claim claim)
    {
        Value left = interpreter.Evaluate(claim.Left), right = interpreter.Evaluate(claim.Right);
        Judgement judgement = (left, right) switch
        {
            (ScalarValue a, ScalarValue b) => Compare(claim, a.Expression, b.Expression),
            (PmfValue a, PmfValue b) when claim.Relation is "==" or "!=" && a.Load.Bundle(b.Load).FreeVariable is var z =>
                Compare(claim, a.Load.In(z), b.Load.In(z)),
            _ => throw new InputException($"{left.Kind} cannot be compared with {right.Kind} by {claim.Relation}"),
        };
        Shown shownRight = claim is { Relation: "~", Right: NumberSyntax printed }
            ? new Shown(Quantity.Rounded(printed.Value, Integers.DigitCount((printed.Value / printed.Unit).Numerator)))
            : Show(right);
        return new Judged(new Check(claim.Source["check".Length..].TrimStart(), judgement.Verdict, judgement.Reason), Show(left),
            claim.Relation, shownRight);
    }

    private Judgement Compare(Claim claim, Expr left, Expr right)
    {
        if (claim.Relation == "~")
        {
            Judgement agreement = claim.Right is NumberSyntax printed ? Proof.Agrees(left, printed.Value, printed.Unit)
                : throw source.Error(claim.Right.Position, "~ needs a decimal on its right, such as 0.914");
            return interpreter.Digits is not { } digits ? agreement
                : Integers.DigitCount((printed.Value / printed.Unit).Numerator) > digits ? Unsure(digits)
                : agreement with { Reason = $"{agreement.Reason} (of a value rounded to {digits} digits)" };
        }

        // Rounded sides settle a claim only if they differ by more than their rounding.
        if (interpreter.Digits is { } known && (left.AsFraction, right.AsFraction) is var (a, b)
            && (a is null || b is null || (a - b).Value.Abs() * ((Fraction)10).Pow(known - 1) <= a.Value.Abs() + b.Value.Abs()))
        {
            return Unsure(known);
        }

        return claim.Relation switch
        {
            "==" => Proof.Decide(left, Relation.Equal, right),
            "!=" => Proof.Decide(left, Relation.NotEqual, right),
            "<" => Proof.Decide(left, Relation.Less, right),
            "<=" => Proof.Decide(left, Relation.AtMost, right),
            ">" => Swapped(Proof.Decide(right, Relation.Less, left)),
            _ => Swapped(Proof.Decide(right, Relation.AtMost, left)),
        };
    }

    private static Judgement Unsure(int digits) => new(
        Verdict.Undecided,
        digits == 0 ? "rounded values cancel, and leave no digit to tell by"
            : $"a side is rounded to {digits} digits, which is too few to tell");

    private static Judgement Swapped(Judgement judgement) =>
        judgement with
        {
            Reason = string.Join("right side",
            judgement.Reason.Split("left side").Select(part => part.Replace("right side", "left side", StringComparison.Ordinal)))
        };
}
