namespace Multistage.Cli;

/// <summary>Says which runs of a report a note is about, in words that fit those runs and no other.</summary>
internal sealed class NoteScopes
{
    private const int RunsNamed = 3;

    private readonly int total;
    private readonly Naming byMethod;
    private readonly Naming byInputs;
    private readonly Naming byBoth;
    private readonly Naming[] byOneInput;

    private NoteScopes(Report report)
    {
        string[] varying = report.Varying;
        total = report.Runs.Count;
        byMethod = new Naming(report, run => run.Method);
        byInputs = new Naming(report, run => Inputs(run, varying));
        byBoth = new Naming(report, run => Phrase.Join(Inputs(run, varying), run.Method));
        byOneInput = Array.ConvertAll(varying, name => new Naming(report, run => Inputs(run, [name])));
    }

    /// <summary>Each distinct note once, led by the runs that it is about.</summary>
    public static IEnumerable<string> Labelled(Report report, Func<Run, IEnumerable<string>> notesOf)
    {
        var scopes = new NoteScopes(report);
        return report
            .Runs.SelectMany((run, place) => notesOf(run).Distinct().Select(text => new { text, place }))
            .GroupBy(note => note.text, note => note.place)
            .Select(note => scopes.Label([.. note]) + note.Key);
    }

    /// <summary>What goes before a note on the runs at these places: nothing if that is all of them.</summary>
    private string Label(int[] runs)
    {
        if (runs.Length == total)
        {
            return "";
        }

        if (CommonName(runs) is { } common)
        {
            return $"[{common}] ";
        }

        string more = runs.Length > RunsNamed ? $" and {runs.Length - RunsNamed} more" : "";
        return $"[{string.Join("; ", runs.Take(RunsNamed).Select(Name))}{more}] ";
    }

    private static string Inputs(Run run, string[] names) =>
        Phrase.Join(names.Select(run.Input).OfType<Input>().Select(input => $"{input.Name} {input.Label}"));

    /// <summary>The plainest name that all these runs have and no other has.</summary>
    private string? CommonName(int[] runs)
    {
        Naming[] preferred =
            runs.Length == 1 ? [byInputs, byMethod, byBoth] : [byMethod, .. byOneInput, byInputs, byBoth];
        return preferred.Select(naming => naming.OfExactly(runs)).FirstOrDefault(name => name is not null);
    }

    // Two runs can agree in every input and in their method, as when there is nothing to simulate and the exact answer
    // is given.
    private string Name(int run) => CommonName([run]) ?? Phrase.Join(byInputs.Of(run), $"run {run + 1}");

    /// <summary>One way to name each run, and how many runs get each name.</summary>
    private sealed class Naming
    {
        private readonly string[] names;
        private readonly Dictionary<string, int> counts;

        public Naming(Report report, Func<Run, string> name)
        {
            names = [.. report.Runs.Select(name)];
            counts = names.CountBy(text => text).ToDictionary();
        }

        public string Of(int run) => names[run];

        public string? OfExactly(int[] runs)
        {
            string name = names[runs[0]];
            bool fitsOnlyThese = counts[name] == runs.Length && runs.All(run => names[run] == name);
            return name.Length > 0 && fitsOnlyThese ? name : null;
        }
    }
}
