namespace Multistage.Cli;

/// <summary>What a cell shows: plain text, and the closed forms in it for a writer that can typeset them.</summary>
internal sealed record Entry(string Text, bool IsNumeric = false, Expr[]? Formulas = null);
