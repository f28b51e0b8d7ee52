using Multistage.Benchmarks;

// Usage, from the root of the checkout: dotnet run --project tests/Multistage.Benchmarks -- [GROUP...]
(string Name, Action<Bench> Run)[] groups =
[
    ("exact", ExactCases.Run),
    ("algebra", AlgebraCases.Run),
    ("derivations", DerivationCases.Run),
    ("chains", ChainCases.Run),
    ("estimates", EstimateCases.Run),
    ("circuit", CircuitCases.Run),
    ("buffered", BufferedCases.Run),
    ("clocked", ClockedCases.Run),
    ("queueing", QueueingCases.Run),
    ("deflection", DeflectionCases.Run),
    ("limits", LimitCases.Run),
    ("faults", FaultCases.Run),
    ("fattree", FatTreeCases.Run),
    ("leaf-spine", LeafSpineCases.Run),
];

if (args.Except(groups.Select(group => group.Name)).Any() || !File.Exists("Symbolic.sln"))
{
    Console.Error.WriteLine(
        $"Run this from the root of the checkout, with any of: {string.Join(' ', groups.Select(group => group.Name))}"
    );
    return 2;
}

using var bench = new Bench();
foreach ((_, Action<Bench> run) in groups.Where(group => args.Length == 0 || args.Contains(group.Name)))
{
    run(bench);
}

return 0;
