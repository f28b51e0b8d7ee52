namespace Multistage.Algebra;

/// <summary>What became of a claim.</summary>
public enum Verdict
{
    /// <summary>It holds, by a canonical form or a rigorous bound.</summary>
    Proved,

    /// <summary>It fails at a point where both sides are defined.</summary>
    Refuted,

    /// <summary>Neither a proof nor a counterexample was found.</summary>
    Undecided,
}

/// <summary>A verdict, and how it was reached.</summary>
internal sealed record Judgement(Verdict Verdict, string Reason)
{
    /// <summary>What it rests on.</summary>
    public Condition[] Conditions { get; private init; } = [];

    /// <summary>The reason with its conditions.</summary>
    public string Statement => Conditions.Length == 0 ? Reason : $"{Reason}, for {ConditionText.Plain.Of(Conditions)}";

    public Judgement On(IEnumerable<Condition> conditions) => this with { Conditions = [.. conditions] };
}
