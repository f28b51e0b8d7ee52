using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Multistage.Cli;

/// <summary>Turns expressions into Python, and collects the statements that must come before them.</summary>
internal sealed partial class SympyPrinter : PlainPrinter
{
    // Python's compiler recurses on each operator and allows 200 open brackets, so larger parts get statements of their
    // own.
    private const int MostOperands = 50,
        DeepestNesting = 12;

    // Python refuses decimal literals past 4,300 digits, or as few as 640 if it is so configured. Hexadecimal ones have
    // no limit.
    private const int LongestDecimalBits = 2_000;

    private const string Keywords =
        "False None True and as assert async await break class continue def del elif else except finally "
        + "for from global if import in is lambda nonlocal not or pass raise return try while with yield";

    private readonly HashSet<string> taken = [.. Keywords.Split(' ')];
    private readonly Dictionary<Expr, Expr> flattened = [];
    private readonly List<string> symbols = [],
        parts = [];
    private string? module,
        iterate;

    /// <summary>The import, the symbols and the named parts of all that has been printed.</summary>
    public IEnumerable<string> Preamble =>
        (
            (string[])[$"import sympy as {Module}", IterateClass, string.Join('\n', symbols), string.Join('\n', parts)]
        ).Where(section => section.Length > 0);

    protected override string PowerSign => "**";

    private string Module => module ??= Claim("sp");

    private string IterateClass =>
        iterate is null
            ? ""
            : $""""
                class {iterate}({Module}.Function):
                    """The step applied count times to the start. It is worked out once the count is a number."""

                    @classmethod
                    def eval(cls, step, start, count):
                        if count.is_Integer and count >= 0:
                            while count > 0:
                                start, count = step(start), count - 1
                            return start
                """";

    public static string Quote(string text) =>
        $"\"{string.Concat(text.Select(c => c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) ? $"\\x{(int)c:x2}" : c.ToString()))}\"";

    /// <summary>
    /// An unused identifier as like <paramref name="name"/> as Python allows. Those who ask first keep their names.
    /// </summary>
    public string Claim(string name)
    {
        // Python folds look-alike letters together, so only those that it leaves alone are kept.
        string stem = string.Concat(
            name.Select(c =>
                !char.IsLetterOrDigit(c) ? "_"
                : c is <= 'z' or (>= 'À' and <= 'ÿ') or (>= 'Α' and <= 'ω') or (>= 'А' and <= 'я') ? c.ToString()
                : $"u{(int)c:x4}"
            )
        );
        stem = stem.Length == 0 || char.IsAsciiDigit(stem[0]) ? $"_{stem}" : stem;
        return Enumerable
            .Range(2, int.MaxValue - 2)
            .Select(i => $"{stem}_{i}")
            .Prepend($"{stem}_")
            .Prepend(stem)
            .First(taken.Add);
    }

    /// <summary>Python whose value is a SymPy object, never an int or a float.</summary>
    public string Python(Expr expression) =>
        expression is Number { Value.IsInteger: true }
            ? $"{Module}.Integer({Print(expression)})"
            : Exactly(Flatten(expression));

    public string Float(string text, int digits) =>
        FormattableString.Invariant($"{Module}.Float({Quote(text)}, {digits})");

    protected override string Integer(BigInteger value) =>
        value.GetBitLength() <= LongestDecimalBits
            ? base.Integer(value)
            : $"0x{value.ToString("x", CultureInfo.InvariantCulture)}";

    protected override string Apply(Call call, string[] arguments) =>
        call.Function switch
        {
            Function.Sum => $"{Module}.Sum({arguments[0]}, ({string.Join(", ", arguments[1..])}))",
            Function.Iterate =>
                $"{iterate ??= Claim("iterate")}({Module}.Lambda({arguments[1]}, {arguments[0]}), {arguments[2]}, {arguments[3]})",
            _ => $"{Module}.{base.Apply(call, arguments)}",
        };

    // A quotient of two literals, neither part of a power or product: the only place where Python would divide in
    // floats.
    [GeneratedRegex(@"(?<![\w*])(?>([0-9]\w*))/(?>([0-9]\w*))(?!\*)")]
    private static partial Regex LiteralQuotient();

    private string Exactly(Expr flat) => LiteralQuotient().Replace(Print(flat), $"{Module}.Rational($1, $2)");

    /// <summary>
    /// The same value in Python's identifiers, with its named, long and deep parts assigned beforehand.
    /// </summary>
    private Expr Flatten(Expr node)
    {
        if (node is Number)
        {
            return node;
        }

        if (!flattened.TryGetValue(node, out Expr? flat))
        {
            flattened[node] = flat = node switch
            {
                Variable symbol => Assign(symbols, symbol.Name, $"{Module}.Symbol({Quote(symbol.Name)})"),
                Definition part => Assign(parts, part.Name, Python(part.Body)),
                Sum { Terms.Length: > MostOperands } sum => Gather("Add", sum.Terms),
                Product { Factors.Length: > MostOperands } product => Gather(
                    "Mul",
                    [product.Coefficient, .. product.Factors]
                ),

                // A call is not worked out again: a part that became a name would seem not to depend on the bound
                // symbol.
                Call call => Shallow(new Call(call.Function, Array.ConvertAll(call.Operands, Flatten))),
                _ => Shallow(node.Map(Flatten)),
            };
        }

        return flat;
    }

    private Expr Shallow(Expr flat) => flat.Depth < DeepestNesting ? flat : Assign(parts, "part", Exactly(flat));

    private Variable Gather(string function, Expr[] operands) =>
        Assign(
            parts,
            "part",
            $"{Module}.{function}(\n{string.Concat(operands.Select(operand => $"    {Python(operand)},\n"))})"
        );

    private Variable Assign(List<string> section, string name, string value)
    {
        var variable = new Variable(Claim(name));
        section.Add($"{variable.Name} = {value}");
        return variable;
    }
}
