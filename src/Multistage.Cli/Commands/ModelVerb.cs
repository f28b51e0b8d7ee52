namespace Multistage.Cli;

/// <summary>
/// A command that solves a model at a point. Sweeps, progress, errors and every output format come from here.
/// </summary>
internal abstract class ModelVerb : Verb
{
    private readonly Setting method;

    protected ModelVerb(Setting[] own, params Method[] methods)
    {
        method = Common.MethodAmong(methods);

        // Scripts, which alone do not simulate, are not sharded either.
        Setting[] ofModels = methods.Contains(Method.Simulate) ? [.. SamplingSettings.All, ShardPlace.Option] : [];
        Settings = [.. own, method, .. ofModels, .. Common.Reporting, .. Common.Resources];
    }

    public override IReadOnlyList<Setting> Settings { get; }

    /// <summary>The table that is the command's answer, shown whole in every format.</summary>
    protected virtual string? MainTable => null;

    /// <summary>
    /// What the command's own options need if they are to have an effect. They are asked before the shared ones.
    /// </summary>
    protected virtual IEnumerable<OptionUse> OwnUses => [];

    protected virtual OptionUse SeedUse =>
        new(SamplingSettings.Seed, "nothing was drawn at random", SamplingSettings.DrawsFromSeed);

    public override Outcome Execute(Request request, Terminal terminal, CancellationToken interruption)
    {
        request.CheckOperands();
        var delivery = new Delivery(request.Whole, MainTable);
        Point[] points = Sweep.Points(request);
        var session = new Session(terminal, request.Merged?.Texts);
        ShardPlace? place = ShardPlace.Read(request.Whole);
        var runner = new SweepRunner(this, request, session, interruption)
        {
            Runs = points.Length,

            // A shard cannot know in which format the merge will write.
            KeepsTables = place is not null || delivery.ShowsTables(points.Length),
        };
        if (place is not null)
        {
            return new Recorder(place, request, session).Record(points, runner, interruption);
        }

        Run[] runs = request.Merged is { } shards
            ? Array.ConvertAll(shards.Runs(points, runner), runner.Trimmed)
            : runner.Solve(points);
        return delivery.Deliver(new Report(Name, WithIdleOptions(request, points, runs)), terminal);
    }

    /// <summary>The runs of a request without their tables, for another command to report.</summary>
    public Report Alone(Request request, Session session, CancellationToken interruption)
    {
        Point[] points = Sweep.Points(request);
        var runner = new SweepRunner(this, request, session, interruption)
        {
            Runs = points.Length,
            KeepsTables = false,
        };
        return new Report(Name, WithIdleOptions(request, points, runner.Solve(points)));
    }

    /// <summary>
    /// The run at one point as a report shows it, even if it failed; null where <see cref="Solve"/> is.
    /// </summary>
    public Run? RunAt(Request request, Point point, SolveOptions machine, Session session)
    {
        if (Attempt(request, point, machine, session) is not { } run)
        {
            return null;
        }

        List<NamedQuantity> results = [.. run.Results];
        if (run.Samples is { } samples)
        {
            results.Add(new("samples", Quantity.Exactly(samples)));
        }

        return run with
        {
            Inputs = [.. OperandInput(point), .. run.Inputs, .. point.Inputs],
            Notes = [.. run.Notes.Select(Flags.In)],
            Results = results,
        };
    }

    /// <summary>The results and tables at one point; null in a shard that has done its part of them.</summary>
    protected abstract Run? Solve(Point point, SolveOptions options, Session session);

    /// <summary>A run that states the <paramref name="implied"/> inputs, also where the system is unstable.</summary>
    protected static Run? WithInputs(Input[] implied, SolveOptions options, Func<Run?> solve)
    {
        Run? run;
        try
        {
            run = solve();
        }
        catch (UnstableException unstable)
        {
            run = Run.Unstable(unstable, options.Method);
        }

        return run is null ? null : run with { Inputs = implied };
    }

    /// <summary>The runs, each with a note on every option that has no effect on any of them.</summary>
    private Run[] WithIdleOptions(Request request, Point[] points, Run[] runs)
    {
        if (runs.All(run => run.Error is not null))
        {
            return runs;
        }

        Occasion[] occasions = [.. points.Select((point, i) => new Occasion(point, runs[i]))];
        OptionUse[] uses =
        [
            .. OwnUses,
            SeedUse,
            FailureNotes.RerouteUse(this),
            .. SamplingSettings.Uses,
            .. Common.Uses,
        ];
        string[] notes = OptionUse.Notes(uses, request, occasions);
        if (notes.Length == 0)
        {
            return runs;
        }

        return Array.ConvertAll(runs, run => run with { Notes = [.. run.Notes, .. notes] });
    }

    private SolveOptions Options(Point point, SolveOptions machine)
    {
        var standard = new Budget();
        return machine with
        {
            ExactStages = point.Count(NetworkSettings.ExactStages),
            Sampling = SamplingSettings.Read(point),
            Method = point.Choice<Method>(method) ?? Method.Auto,
            Budget = new Budget
            {
                Operations = point.Positive(Common.Budget) ?? standard.Operations,
                Bytes = point.Positive(Common.Memory) ?? standard.Bytes,
            },
        };
    }

    /// <summary>An error becomes a run that holds it, so that the rest of a sweep goes on.</summary>
    private Run? Attempt(Request request, Point point, SolveOptions machine, Session session)
    {
        // A run that fails is labelled with the method that was asked for, if that could be read.
        Method asked = Method.Auto;
        try
        {
            SolveOptions options = Options(point, machine);
            asked = options.Method;
            options.Cancellation.ThrowIfCancellationRequested();
            Run? run = Solve(point, options, session);
            if (run is null)
            {
                return null;
            }

            run = run with { Notes = [.. run.Notes, .. FailureNotes.OnHalfCables(point, session)] };
            return point.Flag(Common.Expand) ? run.Map(quantity => quantity.Expanded()) : run;
        }
        catch (UnstableException unstable)
        {
            return Run.Unstable(unstable, asked);
        }
        catch (Exception error) when (Failure.Of(error) is { } failure)
        {
            return new Run(asked.Name())
            {
                Error = failure.Message + OptionValues.CommaAdvice(request, error),
                Outcome = failure.Outcome,
            };
        }
    }

    private Input[] OperandInput(Point point)
    {
        if (Operand is null || !point.HasOperand)
        {
            return [];
        }

        string text = point.Operand == "-" ? "standard input" : point.WrittenOperand;
        return [new Input(Operand.Name.ToLowerInvariant(), text), .. point.FamilyInputs];
    }
}
