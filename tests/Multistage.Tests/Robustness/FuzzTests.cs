using System.Globalization;
using System.Text;
using CsCheck;
using Multistage.Cli;
using Multistage.Derivations;
using Multistage.Networks;
using Multistage.Text;
using Multistage.Unbuffered;
using Xunit.Abstractions;

namespace Multistage.Tests.Robustness;

/// <summary>
/// Seeded mutations of good input must each end in a result or a clear error. MULTISTAGE_FUZZ=100 tries 100 times as
/// many.
/// </summary>
public sealed class FuzzTests(ITestOutputHelper log)
{
    private static readonly int Scale = int.Parse(
        Environment.GetEnvironmentVariable("MULTISTAGE_FUZZ") ?? "1",
        CultureInfo.InvariantCulture
    );

    // A small budget turns what would be long work into a refusal.
    private static readonly SolveOptions Brief = new()
    {
        Threads = 1,
        Budget = new() { Operations = 1e7 },
    };

    private static readonly string[] Pieces =
    [
        .. "0 1 9 -1 1e9 1e999999999 1e-400 2147483648 1/0 inf nan p".Split(' '),
        .. ".. : , ; = % / - -- @ # ( ) [ ] { ^ ** \" ' \\ é − ² ₁ λ ∞ 𝑥".Split(' '),
        " ",
        "\n",
        "\r",
        "\t",
        "\0",
        "\uFEFF",
        "\u0301",
    ];

    [Fact]
    public void Options() =>
        Fuzz(
            400,
            [
                "analyze paired:8 --load 0.25..1:0.25 --fail s2_1 --format json",
                "analyze crossbar:3 --source-load i0=1/2,i1=p --traffic o0=5 --sink-capacity 1 --format latex",
                "pmf paired:8 --load 50% --channels s3_6:o7,s3_7:o7 --digits 5 --format csv",
                "faults delta:4 --failure-rate 0.1 --hot-spot 0.3 --format markdown",
                "circuit --stages 2 --population 2,inf --service-rate 3 --format sympy",
                "buffered --stages 2 --radix 3 --buffer 2..3 --load 1/3 --roots",
                "buffered omega:4 --buffer 2 --load 1/2 --burst 3 --hot-spot 0.3 --method float",
                "buffered --radix 3 --queues input --when-full block --buffer 2 --source-buffer 3 --cycles 200",
                "queueing --stages 2 --buffer 3 --arrival-rate 0.5 --time 1 --flow published",
                "deflection --stages 2 --width 4 --outstanding 2 --processor-time 1.5",
            ],
            line =>
            {
                using MemoryStream errors = new();
                Outcome outcome = App.Run(
                    [.. line.Split(' '), "--budget", "1e7"],
                    new Terminal(() => Stream.Null, Stream.Null, errors)
                );
                string message = Encoding.UTF8.GetString(errors.ToArray());
                Assert.DoesNotContain("internal error", message, StringComparison.Ordinal);
                Assert.True(outcome == Outcome.Done || message.Length > 0);
            }
        );

    [Fact]
    public void Families() =>
        Fuzz(
            2000,
            [
                "crossbar:3,outputs=2,dilation=2",
                "omega:9,radix=3,copies=2",
                "random:8,seed=3",
                "extra-stage:8,extra=1",
                "clos:9,middle=4",
                "benes:4",
                "fattree:9,radix=3",
                "leaf-spine:6,leaves=3,spines=2",
            ],
            text => Network.Family(text)
        );

    [Fact]
    public void FamiliesWithRanges() =>
        Fuzz(
            2000,
            ["leaf-spine:4..8:2,leaves=1,2,spines=1..3", "delta:2^1..3", "omega:2..3^2", "random:8,seed=0..2"],
            text => _ = FamilySweep.Parse(text)?.Members.Take(100).ToArray()
        );

    [Fact]
    public void FoldedNetworkFiles() =>
        Fuzz(
            3000,
            [
                TextFile.Read(Repository.File("tests/data/formats/version-2.json")),
                TextFile.Read(Repository.File("tests/data/formats/folded.csv")),
                """{"cables": [["a", "s"], ["b", "s"], ["c", "t"], ["s", "u"], ["t", "u"]]}""",
                "a,s\ns,a\nb,s,2\ns,b,2\n",
            ],
            text =>
            {
                Network network = Network.Parse(text);
                using var written = new StringWriter();
                NetworkWriter.WriteJson(network, written);
                Assert.Null(Record.Exception(() => Assert.True(network.IsSameAs(Network.Parse(written.ToString())))));
            }
        );

    [Fact]
    public void TrafficMatricesOfHosts()
    {
        Network network = Network.Family("fattree:2");
        Fuzz(1000, [",h1,h0\nh0,1,2\nh1,3,0\n", "1;2;h1\n0,5;1;h0\n"], text =>
            TrafficMatrix.Parse(TextFile.Clean(text, "f"), "f").WeightsFor(network)
        );
    }

    [Fact]
    public void TrafficMatrices()
    {
        Network network = Network.Family("crossbar:2");
        Fuzz(
            1500,
            [
                "1,2\n3,1/2\n",
                "Weights\nsource;o1;o0;note\ni1;0,5;1.200,5;\"a;b\"\ni0;1;0\n",
                "# traffic\n\to0\to1\ni0\t1e1\t5%\ni1\t0\t1\n",
            ],
            text =>
                network.Analyze(new Conditions { Matrix = TrafficMatrix.Parse(TextFile.Clean(text, "f"), "f") }, Brief)
        );
    }

    [Fact]
    public void Traces()
    {
        Network network = Network.Family("crossbar:2");
        Fuzz(
            1500,
            [
                "cycle,source,destination\n0,i0,o1\n3,1,0\n",
                "Monday\ndst;note;time;src\no1;\"a;b\";1.200,0;i1\n0;;2;0\n",
                "# t src dst\n1e1\t0\t1\n0\t1\t1\n",
            ],
            text => PacketTrace.Parse(TextFile.Clean(text, "f"), "f").PacketsFor(network)
        );
    }

    [Fact]
    public void Scripts() =>
        Fuzz(
            2000,
            [
                "title \"A $x$\"\nf(x) = (1 − x)² / 2 # half\ncheck f(1/3) ~ 0.22",
                "a = concentrate(switch(copies(source(Q), 3), 1/3), 1); check mean(a) == 1 - (1 - Q/3)**3",
                "y = limit((1 - λ^2) / (1 - λ), λ, 1)\ncheck y ≤ 2.5e0",
                "z = substitute(exp(x) * 50%, x, 0); success(\"crossbar:2\", p) + z",
            ],
            text => Derivation.Run(text, Brief)
        );

    [Fact]
    public void FilesOfOptions()
    {
        using var scratch = new Scratch();
        Fuzz(100, ["# options\n--load='1/2' \\\n--fail \"a b\",c # two\n"], text =>
            OptionFiles.Expand([$"@{scratch.Write("options", text)}"])
        );
    }

    [Theory]
    [InlineData("json")]
    [InlineData("csv")]
    [InlineData("lisp")]
    public void NetworkFiles(string format) =>
        Fuzz(1000, [TextFile.Read(Repository.File($"tests/data/formats/version-1.{format}"))], text =>
            Network.Parse(text)
        );

    /// <summary>One of the samples, after one to three edits.</summary>
    private static Gen<string> Mutations(string[] samples)
    {
        var excerpts =
            from donor in Gen.OneOfConst(samples)
            from start in Gen.Int[0, donor.Length - 1]
            from length in Gen.Int[0, 11]
            select donor[start..Math.Min(donor.Length, start + length)];
        Gen<string> insertions = Gen.Frequency<string>((1, Gen.Const("")), (1, excerpts), (2, Gen.OneOfConst(Pieces)));
        var mutants =
            from sample in Gen.OneOfConst(samples)
            from edits in Gen.Select(Gen.Int[0, sample.Length], Gen.Int[0, 2], insertions).Array[1, 3]
            select Edited(sample, edits);
        return mutants;
    }

    private static string Edited(string text, (int Place, int Removed, string Inserted)[] edits)
    {
        foreach ((int place, int removed, string inserted) in edits)
        {
            int at = Math.Min(place, text.Length);
            text = text[..at] + inserted + text[Math.Min(text.Length, at + removed)..];
        }

        // Half a surrogate pair cannot be saved in a file.
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));
    }

    private void Fuzz(int trials, string[] samples, Action<string> read)
    {
        Array.ForEach(samples, read);
        Mutations(samples).Holds(trials * Scale, EndsClearly);
        log.WriteLine($"{trials * Scale} inputs");

        void EndsClearly(string text)
        {
            Exception error = Record.Exception(() => read(text));
            Assert.True(error is null or InputException or LimitException, $"{text}\n{error}");
        }
    }
}
