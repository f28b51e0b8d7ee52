using System.Text;

namespace Multistage.Derivations;

internal enum TokenKind
{
    Number,
    Name,
    Text,
    Operator,

    /// <summary>A line end outside brackets, a semicolon, or the end of the script.</summary>
    End,
}

internal sealed record Token(TokenKind Kind, string Text, int Start, int Stop);

/// <summary>
/// Splits a script into tokens. What is pasted from a paper (minus and times signs, Greek letters, raised digits) reads
/// as if typed.
/// </summary>
internal sealed class Lexer(SourceText source)
{
    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻",
        Lowered = "₀₁₂₃₄₅₆₇₈₉",
        Greek = "αβγδεζηθικλμνξοπρςστυφχψω";

    private static readonly string[] GreekNames =
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega".Split(
            ' '
        );

    // Longer spellings come first.
    private static readonly (string Written, string Meant)[] Operators =
    [
        ("**", "^"),
        (":=", "="),
        ("==", "=="),
        ("!=", "!="),
        ("<=", "<="),
        (">=", ">="),
        ("≤", "<="),
        ("≥", ">="),
        ("≠", "!="),
        ("≈", "~"),
        ("−", "-"),
        ("–", "-"),
        ("‐", "-"),
        ("×", "*"),
        ("·", "*"),
        ("⋅", "*"),
        ("∗", "*"),
        ("÷", "/"),
        ("∕", "/"),
        ("⁄", "/"),
        .. "+-*/^=<>~,()[]{}".Select(sign => (sign.ToString(), sign.ToString())),
    ];

    private readonly string text = source.Text;
    private readonly List<Token> tokens = [];
    private int at,
        open;

    private char Next => Peek(0);

    public List<Token> Tokens()
    {
        while (at < text.Length)
        {
            Limits.Require(tokens.Count, Limits.ScriptTokens, "tokens in a script");
            ReadToken();
        }

        int end = text.TrimEnd().Length;
        return [.. tokens, new Token(TokenKind.End, "", end, end)];
    }

    private static string Spell(string name)
    {
        var spelled = new StringBuilder();
        foreach ((int i, char written) in name.Index())
        {
            char letter = written switch
            {
                'µ' => 'μ',
                'ϕ' => 'φ',
                'ϵ' => 'ε',
                'ϱ' => 'ρ',
                _ => written,
            };
            int greek = Greek.IndexOf(char.ToLowerInvariant(letter)),
                digit = Lowered.IndexOf(letter);
            spelled.Append(
                greek >= 0
                    ? (
                        char.IsUpper(letter)
                            ? char.ToUpperInvariant(GreekNames[greek][0]) + GreekNames[greek][1..]
                            : GreekNames[greek]
                    )
                : digit >= 0 ? (Lowered.Contains(name[i - 1]) ? "" : "_") + (char)('0' + digit)
                : letter.ToString()
            );
        }

        return spelled.ToString();
    }

    private void ReadToken()
    {
        int start = at;
        if (Next == '#')
        {
            Skip(c => c != '\n');
        }
        else if (Next == ';' || (Next == '\n' && open == 0))
        {
            Add(TokenKind.End, text[at++].ToString());
        }
        else if (char.IsWhiteSpace(Next))
        {
            at++;
        }
        else if (char.IsAsciiDigit(Next) || (Next == '.' && char.IsAsciiDigit(Peek(1))))
        {
            Skip(c => char.IsAsciiDigit(c) || c == '.');
            int sign = Peek(1) is '+' or '-' or '−' ? 1 : 0;
            at += Next is 'e' or 'E' && char.IsAsciiDigit(Peek(1 + sign)) ? 1 + sign : 0;
            Skip(char.IsAsciiDigit);
            at += Next == '%' ? 1 : 0;
            Add(TokenKind.Number, text[start..at]);
        }
        else if (char.IsLetter(Next) || Next == '∞')
        {
            at++;
            Skip(c => char.IsLetterOrDigit(c) || c == '_' || Lowered.Contains(c));
            Add(TokenKind.Name, text[start] == '∞' ? "inf" : Spell(text[start..at]));
        }
        else if (Raised.Contains(Next))
        {
            Add(TokenKind.Operator, "^");
            Add(TokenKind.Number, string.Concat(Skip(Raised.Contains).Select(c => "0123456789-"[Raised.IndexOf(c)])));
        }
        else if (Next is '"' or '“')
        {
            Add(TokenKind.Text, ReadText());
        }
        else
        {
            (string? written, string meant) = Array.Find(Operators, sign =>
                text.AsSpan(start).StartsWith(sign.Written)
            );
            at += written?.Length
                ?? throw source.Error(
                    at,
                    $"unexpected character {(char.IsControl(Next) ? $"U+{(int)Next:X4}" : $"'{Next}'")}"
                );
            open +=
                meant is "(" or "[" or "{" ? 1
                : meant is ")" or "]" or "}" ? -1
                : 0;
            Add(TokenKind.Operator, meant);
        }

        void Add(TokenKind kind, string value) => tokens.Add(new Token(kind, value, start, at));
    }

    /// <summary>A backslash stays, for LaTeX, except before a quote.</summary>
    private string ReadText()
    {
        int start = at++;
        string content = Skip(c =>
            c != '\n' && !((c == '"' || (c == '”' && text[start] == '“')) && text[at - 1] != '\\')
        );
        if (Next is '\n' or '\0')
        {
            throw source.Error(start, "this text has no closing quote");
        }

        at++;
        return content.Replace("\\\"", "\"", StringComparison.Ordinal);
    }

    private char Peek(int ahead) => at + ahead < text.Length ? text[at + ahead] : '\0';

    private string Skip(Func<char, bool> belongs)
    {
        int start = at;
        while (at < text.Length && belongs(text[at]))
        {
            at++;
        }

        return text[start..at];
    }
}
