namespace Multistage.Cli;

/// <summary>A command of the tool: its help, its options and what it does.</summary>
internal abstract class Verb
{
    public abstract string Name { get; }

    /// <summary>One line, for the list of commands.</summary>
    public abstract string Summary { get; }

    /// <summary>The end of the command's help: its terms and an example.</summary>
    public abstract string Details { get; }

    public virtual Operand? Operand => null;

    public abstract IReadOnlyList<Setting> Settings { get; }

    public abstract Outcome Execute(Request request, Terminal terminal, CancellationToken interruption);
}
