namespace Multistage.Cli;

/// <summary>A command that solves a model at a point. Sweeps, progress, errors and every output format come from here.</summary>
internal abstract class ModelVerb : Verb
{
    // With this many runs for each thread, whole runs go side by side.
    private const int RunsPerThread = 4;

    private readonly Setting method;

    protected ModelVerb(Setting[] own, params Method[] methods)
    {
        method = Common.MethodAmong(methods);
        Settings = [.. own, method, .. methods.Contains(Method.Simulate) ? SamplingSettings.All : [], .. Common.Reporting, .. Common.Resources];
    }

    public override IReadOnlyList<Setting> Settings { get; }

    /// <summary>The table that is the command's answer, shown whole in every format.</summary>
    protected virtual string? MainTable => null;

    public override Outcome Execute(Request request, Terminal terminal, CancellationToken interruption)
    {
        request.CheckOperands();
        var destination = new Destination(request.Whole, MainTable);
        Point[] points = Sweep.Points(request);
        var runs = new Run[points.Length];
        var session = new Session(terminal);
        int threads = request.Whole.Count(Common.Threads) ?? Environment.ProcessorCount;
        bool keepTables = destination.ShowsTables(points.Length), sideBySide = points.Length >= (long)RunsPerThread * threads;
        var machine = new SolveOptions { Threads = sideBySide ? 1 : threads, Cancellation = interruption };
        using (var progress = new ProgressBar(terminal, Name, points.Length))
        {
            new SolveOptions { Threads = sideBySide ? threads : 1 }.ForEach(points.Length, i =>
            {
                runs[i] = Attempt(points[i], machine with { Progress = progress.Of(i) }, session);
                runs[i] = keepTables ? runs[i] : runs[i] with { Tables = [] };
                progress.Of(i)?.Report(1);
            });
        }

        return destination.Deliver(new Report(Name, runs), terminal);
    }

    /// <summary>The results and tables at one point.</summary>
    protected abstract Run Solve(Point point, SolveOptions options, Session session);

    private SolveOptions Options(Point point, SolveOptions machine)
    {
        var standard = new Budget();
        return machine with
        {
            ExactStages = point.Count(NetworkSettings.ExactStages),
            Sampling = SamplingSettings.Read(point),
            Method = point.Choice<Method>(method) ?? Method.Auto,
            Budget = new Budget { Operations = point.Positive(Common.Budget) ?? standard.Operations, Bytes = point.Positive(Common.Memory) ?? standard.Bytes },
        };
    }

    private Run Attempt(Point point, SolveOptions options, Session session)
    {
        Run run;
        try
        {
            options = Options(point, options);
            options.Cancellation.ThrowIfCancellationRequested();
            run = Solve(point, options, session);
            run = point.Flag(Common.Expand) ? run.Map(quantity => quantity.Expanded()) : run;
        }
        catch (UnstableException unstable)
        {
            run = new Run((options.Method == Method.Auto ? Method.Exact : options.Method).Name()) { Notes = [unstable.Message] };
        }
        catch (Exception error) when (Failure.Of(error) is { } failure)
        {
            run = new Run(options.Method.Name()) { Error = failure.Message, Outcome = failure.Outcome };
        }

        Input[] operand = Operand is null ? [] : [new Input(Operand.Name.ToLowerInvariant(), point.Operand)];
        return run with
        {
            Inputs = [.. operand, .. run.Inputs, .. point.Inputs],
            Results = run.Samples is { } samples ? [.. run.Results, new("samples", Quantity.Exactly(samples))] : run.Results,
        };
    }
}
