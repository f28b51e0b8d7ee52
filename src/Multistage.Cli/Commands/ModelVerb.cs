using Multistage.Sharding;

namespace Multistage.Cli;

/// <summary>
/// A command that solves a model at a point. Sweeps, progress, errors and every output format come from here.
/// </summary>
internal abstract class ModelVerb : Verb
{
    // With this many runs for each thread, whole runs go side by side.
    private const int RunsPerThread = 4;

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
        bool keepTables = place is not null || delivery.ShowsTables(points.Length);
        if (place is not null)
        {
            return new Recorder(place, request, session).Record(points, SolveAll, terminal, interruption);
        }

        Run[] runs = request.Merged?.Runs(points, SolveAll) ?? SolveAll(points, null);
        runs = WithIdleOptions(request, points, Array.ConvertAll(runs, Trimmed));
        return delivery.Deliver(new Report(Name, runs), terminal);

        Run Trimmed(Run run) => keepTables ? run : run with { Tables = [] };

        Run[] SolveAll(Point[] some, IShards? shards)
        {
            Session own = session with { Shards = shards };
            var solved = new Run?[some.Length];
            var tables = new SweepTables(some);
            int threads = request.Threads;
            bool sideBySide = some.Length >= (long)RunsPerThread * threads;
            var machine = new SolveOptions { Threads = sideBySide ? 1 : threads, Cancellation = interruption };
            using var progress = new ProgressBar(terminal, Name, some.Length);
            new SolveOptions { Threads = sideBySide ? threads : 1 }.ForEach(some.Length, i =>
            {
                if (Attempt(request, some[i], machine with { Progress = progress.Of(i) }, own) is { } run)
                {
                    solved[i] = run = Trimmed(run);
                    tables.Add(some[i], run);
                }

                progress.Of(i)?.Report(1);
            });
            return [.. solved.OfType<Run>()];
        }
    }

    /// <summary>The results and tables at one point; null in a shard that has done its part of them.</summary>
    protected abstract Run? Solve(Point point, SolveOptions options, Session session);

    /// <summary>The runs, each with a note on every option that has no effect on any of them.</summary>
    private Run[] WithIdleOptions(Request request, Point[] points, Run[] runs)
    {
        if (runs.All(run => run.Error is not null))
        {
            return runs;
        }

        Occasion[] occasions = [.. points.Select((point, i) => new Occasion(point, runs[i]))];
        string[] notes = OptionUse.Notes(
            [.. OwnUses, SeedUse, .. SamplingSettings.Uses, .. Common.Uses],
            request,
            occasions
        );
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

    private Run? Attempt(Request request, Point point, SolveOptions options, Session session)
    {
        Run run;
        try
        {
            options = Options(point, options);
            options.Cancellation.ThrowIfCancellationRequested();
            if (Solve(point, options, session) is not { } solved)
            {
                return null;
            }

            run = point.Flag(Common.Expand) ? solved.Map(quantity => quantity.Expanded()) : solved;
        }
        catch (UnstableException unstable)
        {
            run = new Run((options.Method == Method.Auto ? Method.Exact : options.Method).Name())
            {
                Notes = [unstable.Message],
            };
        }
        catch (Exception error) when (Failure.Of(error) is { } failure)
        {
            run = new Run(options.Method.Name())
            {
                Error = failure.Message + Sweep.Advice(request, error),
                Outcome = failure.Outcome,
            };
        }

        Input[] operand = Operand is null
            ? []
            : [new Input(Operand.Name.ToLowerInvariant(), point.Operand == "-" ? "standard input" : point.Operand)];
        return run with
        {
            Inputs = [.. operand, .. run.Inputs, .. point.Inputs],
            Notes = [.. run.Notes.Select(Flags.In)],
            Results = run.Samples is { } samples
                ? [.. run.Results, new("samples", Quantity.Exactly(samples))]
                : run.Results,
        };
    }
}
