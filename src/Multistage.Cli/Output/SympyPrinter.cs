using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Multistage.Cli;

/// <summary>Turns expressions into Python, and collects the statements that must come before them.</summary>
internal sealed partial class SympyPrinter : PlainPrinter
{
    // Python's compiler recurses on each operator and allows 200 open brackets, so larger parts get statements of their
    // own.
    private const int MostOperands = 50;
    private const int DeepestNesting = 12;

    // Python refuses decimal literals past 4,300 digits, or as few as 640 if it is so configured. Hexadecimal ones have
    // no limit.
    private const int LongestDecimalBits = 2_000;

    private const string Keywords =
        "False None True and as assert async await break class continue def del elif else except finally "
        + "for from global if import in is lambda nonlocal not or pass raise return try while with yield";

    private readonly HashSet<string> taken = [.. Keywords.Split(' ')];
    private readonly Dictionary<Expr, Expr> flattened = [];
    private readonly List<string> symbols = [];
    private readonly List<string> parts = [];
    private string? module;
    private string? iterate;

    /// <summary>The import, the symbols and the named parts of all that has been printed.</summary>
    public IEnumerable<string> Preamble
    {
        get
        {
            string import = $"import sympy as {Module}";
            string[] sections = [import, IterateClass, string.Join('\n', symbols), string.Join('\n', parts)];
            return sections.Where(section => section.Length > 0);
        }
    }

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

    public static string Quote(string text) => $"\"{string.Concat(text.Select(InString))}\"";

    /// <summary>
    /// An unused identifier as like <paramref name="name"/> as Python allows. Those who ask first keep their names.
    /// </summary>
    public string Claim(string name)
    {
        string stem = string.Concat(name.Select(InIdentifier));
        if (stem.Length == 0 || char.IsAsciiDigit(stem[0]))
        {
            stem = $"_{stem}";
        }

        // The candidates are x, x_, x_2, x_3, ...
        string candidate = stem;
        for (int attempt = 1; taken.Contains(candidate); attempt++)
        {
            candidate = attempt == 1 ? $"{stem}_" : $"{stem}_{attempt}";
        }

        taken.Add(candidate);
        return candidate;
    }

    /// <summary>Python whose value is a SymPy object, never an int or a float.</summary>
    public string Python(Expr expression) =>
        expression is Number { Value.IsInteger: true }
            ? $"{Module}.Integer({Print(expression)})"
            : PrintWithRationals(Flatten(expression));

    public string Float(string text, int digits) =>
        FormattableString.Invariant($"{Module}.Float({Quote(text)}, {digits})");

    protected override string Integer(BigInteger value) =>
        value.GetBitLength() <= LongestDecimalBits
            ? base.Integer(value)
            : $"0x{value.ToString("x", CultureInfo.InvariantCulture)}";

    protected override string Apply(Call call, string[] arguments) =>
        (call.Function, arguments) switch
        {
            (Function.Sum, [string term, .. string[] range]) => $"{Module}.Sum({term}, ({string.Join(", ", range)}))",
            (Function.Iterate, [string step, string symbol, string start, string count]) =>
                $"{IterateName()}({Module}.Lambda({symbol}, {step}), {start}, {count})",
            _ => $"{Module}.{base.Apply(call, arguments)}",
        };

    private static string InString(char c) =>
        c switch
        {
            '"' or '\\' => $"\\{c}",
            _ when char.IsControl(c) => $"\\x{(int)c:x2}",
            _ => c.ToString(),
        };

    // Python folds look-alike letters together, so only those that it leaves alone are kept: ASCII, Latin-1, and
    // plain Greek and Cyrillic.
    private static string InIdentifier(char c) =>
        c switch
        {
            _ when !char.IsLetterOrDigit(c) => "_",
            <= 'z' or (>= 'À' and <= 'ÿ') or (>= 'Α' and <= 'ω') or (>= 'А' and <= 'я') => c.ToString(),
            _ => $"u{(int)c:x4}",
        };

    // A quotient of two literals, neither part of a power or product: the only place where Python would divide in
    // floats.
    [GeneratedRegex(@"(?<![\w*])(?>([0-9]\w*))/(?>([0-9]\w*))(?!\*)")]
    private static partial Regex LiteralQuotient();

    /// <summary>Asking for the name puts the class in the preamble.</summary>
    private string IterateName() => iterate ??= Claim("iterate");

    private string PrintWithRationals(Expr flat) =>
        LiteralQuotient().Replace(Print(flat), $"{Module}.Rational($1, $2)");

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
            flat = FlattenAnew(node);
            flattened[node] = flat;
        }

        return flat;
    }

    private Expr FlattenAnew(Expr node) =>
        node switch
        {
            Variable symbol => Assign(symbols, symbol.Name, $"{Module}.Symbol({Quote(symbol.Name)})"),
            Definition part => Assign(parts, part.Name, Python(part.Body)),
            Sum { Terms.Length: > MostOperands } sum => Gather("Add", sum.Terms),
            Product { Factors.Length: > MostOperands } wide => Gather("Mul", [wide.Coefficient, .. wide.Factors]),

            // A call is not worked out again: a part that became a name would seem not to depend on the bound symbol.
            Call call => NamedIfDeep(new Call(call.Function, Array.ConvertAll(call.Operands, Flatten))),
            _ => NamedIfDeep(node.Map(Flatten)),
        };

    private Expr NamedIfDeep(Expr flat) =>
        flat.Depth < DeepestNesting ? flat : Assign(parts, "part", PrintWithRationals(flat));

    private Variable Gather(string function, Expr[] operands)
    {
        string callee = $"{Module}.{function}";
        string lines = string.Concat(operands.Select(operand => $"    {Python(operand)},\n"));
        return Assign(parts, "part", $"{callee}(\n{lines})");
    }

    private Variable Assign(List<string> section, string name, string value)
    {
        var variable = new Variable(Claim(name));
        section.Add($"{variable.Name} = {value}");
        return variable;
    }
}
