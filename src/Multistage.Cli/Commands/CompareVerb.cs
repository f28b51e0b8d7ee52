using Multistage.Text;

namespace Multistage.Cli;

/// <summary>Runs several commands, and reports the results that they share as the runs of one sweep.</summary>
internal sealed class CompareVerb : Verb
{
    private const string Command = "command";

    // Of one output in `buffered`, and of the whole network elsewhere.
    private const string Ambiguous = "throughput";

    private static readonly Setting With = new(
        "with",
        SettingKind.Text,
        "words",
        "A network and options that every COMMAND is given, in quotes."
    );

    public override string Name => "compare";

    public override string Summary => "Put the results of several commands in one table or plot.";

    public override string Details =>
        """
            It gives the results that all the commands have, without their tables. Every model has bandwidth.

            Example:
              multistage compare analyze "buffered --buffer 4" circuit --with "omega:16 --hot-spot 0.1..0.5:0.1" --plot hot.svg
            """;

    public override Operand Operand => new("COMMAND", "A model's command with its own options, in quotes.");

    public override IReadOnlyList<Setting> Settings { get; } =
    [With, .. Common.Reporting.Except([Common.Table]), Common.Threads];

    public override Outcome Execute(Request request, Terminal terminal, CancellationToken interruption)
    {
        request.CheckOperands();
        var delivery = new Delivery(request.Whole, mainTable: null);
        Request[] parts = Array.ConvertAll(request.Operands, operand => Part(operand, request));
        var session = new Session(terminal, null);
        Report[] reports = Array.ConvertAll(parts, part => ((ModelVerb)part.Verb).Alone(part, session, interruption));
        string[] results = SharedResults(reports);
        Input[] inputs = SharedInputs(reports);
        IEnumerable<Run> runs = reports.Zip(request.Operands).SelectMany(pair => Labelled(pair.First, pair.Second));
        return delivery.Deliver(new Report(Name, [.. runs]), terminal);

        // The command's own words stand for the inputs that it neither sweeps nor shares.
        IEnumerable<Run> Labelled(Report report, string words)
        {
            string[] swept = report.Varying;
            return report.Runs.Select(run =>
                run with
                {
                    Inputs =
                    [
                        new(Command, words),
                        .. run.Inputs.Where(input => swept.Contains(input.Name) || inputs.Contains(input)),
                    ],
                    Results =
                    [
                        .. run
                            .Results.Where(result => results.Contains(result.Name))
                            .Select(result => new NamedQuantity(result.Name, result.Quantity)),
                    ],
                }
            );
        }
    }

    private static Request Part(string operand, Request whole)
    {
        var place = new Place($"the command {Place.Quote(operand)}");
        string[] words =
        [
            .. OptionFiles.Words(operand, operand),
            .. OptionFiles.Words(whole.Whole.Text(With) ?? "", With.Option),
        ];
        if (App.Parse(words, Stream.Null) is not { Verb: ModelVerb and not (ScriptVerb or SearchVerb) } part)
        {
            throw place.Error("only a model's command can be compared, such as 'buffered omega:16 --buffer 4'");
        }

        Setting[] ofTheWhole = [.. Common.Reporting, Common.Threads, ShardPlace.Option];
        if (ofTheWhole.FirstOrDefault(part.Given.ContainsKey) is { } misplaced)
        {
            throw place.Error($"{misplaced.Option} cannot be given to one part of a comparison");
        }

        part.CheckOperands();
        Dictionary<Setting, string> given = new(part.Given) { [Common.Threads] = $"{whole.Threads}" };
        return part with { Given = given };
    }

    private static Input[] SharedInputs(Report[] reports) =>
        Array.FindAll(reports[0].ConstantInputs, input => reports.All(report => report.ConstantInputs.Contains(input)));

    private static string[] SharedResults(Report[] reports)
    {
        Report[] answered = Array.FindAll(reports, report => report.Runs.Any(run => run.HasResults));
        IEnumerable<string> names = answered.SelectMany(report => report.ResultNames).Distinct();
        bool isOneModel = reports.DistinctBy(report => report.Command).Count() == 1;
        string[] shared =
        [
            .. names
                .Where(name => answered.All(report => report.ResultNames.Contains(name)))
                .Where(name => isOneModel || name != Ambiguous),
        ];
        if (answered.Length > 0 && shared is [] or ["samples"])
        {
            throw new InputException("these commands have no result in common");
        }

        return shared;
    }
}
