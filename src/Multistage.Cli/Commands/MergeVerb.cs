namespace Multistage.Cli;

internal sealed class MergeVerb : Verb
{
    public override string Name => "merge";

    public override string Summary => "Join the shards of a command into the report that it gives unsharded.";

    public override string Details =>
        """
            A shard is what a command writes when it is given --shard I/N. It holds the command and the files that it read.
            --format, --table, --digits and --fragment are by default those that the shards were given.

            Example:
              multistage faults paired:16 --count 2 --shard 0/2 --output shard-0.json
              multistage faults paired:16 --count 2 --shard 1/2 --output shard-1.json
              multistage merge shard-0.json shard-1.json --format csv
            """;

    public override Operand Operand => new("FILE", "Every shard of one command, in any order.");

    public override IReadOnlyList<Setting> Settings { get; } = [SearchVerb.Best, .. Common.Reporting, Common.Threads];

    public override Outcome Execute(Request request, Terminal terminal, CancellationToken interruption)
    {
        request.CheckOperands();
        ShardSet shards = ShardGathering.Read(request.Operands);
        Request asked = shards.Request;
        Dictionary<Setting, string> given = new(asked.Given);
        foreach ((Setting setting, string value) in request.Given)
        {
            if (!asked.Verb.Settings.Contains(setting))
            {
                throw new InputException(
                    setting.Name,
                    $"is not an option of {asked.Verb.Name}, which made these shards"
                );
            }

            given[setting] = value;
        }

        return asked.Verb.Execute(asked with { Given = given, Merged = shards }, terminal, interruption);
    }
}
