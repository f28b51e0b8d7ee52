using Multistage.Cli;

using var signals = new Signals();
var terminal = new Terminal(
    Console.OpenStandardInput,
    Console.OpenStandardOutput(),
    Console.OpenStandardError(),
    Watched: !Console.IsErrorRedirected
);
return (int)App.Run(args, terminal, signals.Interruption);
