namespace Multistage.Derivations;

/// <summary>
/// Recursive descent over a script's tokens. A power groups to the right and binds tighter than a sign: -2^2 is -4.
/// </summary>
internal sealed class Parser(SourceText source)
{
    private static readonly string[] Relations = ["==", "!=", "<", "<=", ">", ">=", "~"];

    private readonly List<Token> tokens = new Lexer(source).Tokens();
    private readonly HashSet<string> assigned = [];
    private int at,
        depth;

    /// <summary>Every name that occurs in the script.</summary>
    public HashSet<string> Names =>
        [.. tokens.Where(token => token.Kind == TokenKind.Name).Select(token => token.Text.TrimEnd('_'))];

    private Token Next => tokens[at];

    public List<Statement> Statements()
    {
        List<Statement> statements = [];
        for (; at < tokens.Count; at++)
        {
            if (Next.Kind != TokenKind.End)
            {
                int start = Next.Start;
                Statement statement = ReadStatement();
                if (statement is Assignment assignment)
                {
                    assigned.Add(assignment.Name);
                }

                string written = source.Text[start..tokens[at - 1].Stop];
                statements.Add(
                    Next.Kind == TokenKind.End
                        ? statement with
                        {
                            Source = string.Join(' ', written.Split('\n', StringSplitOptions.TrimEntries)),
                        }
                        : throw Unexpected("the end of the statement")
                );
            }
        }

        return statements;
    }

    private Statement ReadStatement()
    {
        Token first = Next;
        if (first is { Kind: TokenKind.Name, Text: "title" or "note" } && tokens[at + 1].Kind == TokenKind.Text)
        {
            at += 2;
            return new Prose(first.Start, first.Text == "title", tokens[at - 1].Text);
        }

        if (first is { Kind: TokenKind.Name, Text: "check" } && !IsOwnName(first.Text))
        {
            at++;
            Syntax left = ReadSum();
            return new Claim(
                first.Start,
                left,
                Accept(Relations) ?? throw Unexpected($"one of {string.Join(' ', Relations)}"),
                ReadSum()
            );
        }

        Syntax target = ReadSum();
        if (Accept("=") is null)
        {
            return new Assignment(first.Start, "", null, target);
        }

        string[] parameters =
        [
            .. ((target as CallSyntax)?.Arguments ?? [])
                .OfType<NameSyntax>()
                .Select(name => name.Name.TrimEnd('_'))
                .Distinct(),
        ];
        return target switch
        {
            NameSyntax name => new Assignment(first.Start, name.Name, null, ReadSum()),
            CallSyntax call when parameters.Length == call.Arguments.Length => new Assignment(
                first.Start,
                call.Name,
                parameters,
                ReadSum()
            ),
            _ => throw source.Error(
                first.Start,
                "only a name, or a function of distinct names, can stand before '='; to compare, write 'check a == b'"
            ),
        };
    }

    /// <summary>
    /// Whether the statement word ahead is a name of the script's own: it is being assigned, or it has been and no
    /// comparison follows.
    /// </summary>
    private bool IsOwnName(string word)
    {
        string[] signs =
        [
            .. tokens[(at + 1)..tokens.FindIndex(at, token => token.Kind == TokenKind.End)]
                .Select(token => token.Kind == TokenKind.Operator ? token.Text : "name"),
        ];
        if (signs is ["=", ..])
        {
            return true;
        }

        bool definesFunction =
            signs is ["(" or "[", ..] && signs[1..].SkipWhile(sign => sign is "name" or ",").ToArray() is [_, "=", ..];
        return (definesFunction || assigned.Contains(word)) && !signs.Any(Relations.Contains);
    }

    private Syntax ReadSum() => ReadChain("+", "-", () => ReadChain("*", "/", ReadSigned));

    private Syntax ReadChain(string direct, string inverse, Func<Syntax> operand)
    {
        List<(bool, Syntax Operand)> operands = [(false, operand())];
        int position = Next.Start;
        while (Accept(direct, inverse) is { } sign)
        {
            operands.Add((sign == inverse, operand()));
        }

        return operands.Count == 1 ? operands[0].Operand : new ChainSyntax(position, direct == "+", operands);
    }

    private Syntax ReadSigned()
    {
        int position = Next.Start;
        if (++depth > Limits.Nesting)
        {
            throw source.Locate(
                new FixedLimitException($"brackets, signs and powers are nested more than {Limits.Nesting} deep"),
                position
            );
        }

        Syntax result = Accept("+", "-") is { } sign ? Signed(position, sign, ReadSigned()) : ReadAtom();
        position = Next.Start;
        result = Accept("^") is null ? result : new PowerSyntax(position, result, ReadSigned());
        depth--;
        return result;
    }

    private static Syntax Signed(int position, string sign, Syntax operand) =>
        sign == "+" ? operand
        : operand is NumberSyntax number ? number with { Value = -number.Value }
        : new ChainSyntax(position, IsSum: false, [(false, new NumberSyntax(position, -1, 1)), (false, operand)]);

    private Syntax ReadAtom()
    {
        Token token = Next;
        if (token.Kind is TokenKind.End or TokenKind.Operator)
        {
            return Accept("(", "{") switch
            {
                "{" => new PmfSyntax(token.Start, ReadList("}")),
                "(" when ReadSum() is var inner => Accept(")") is null ? throw Unexpected("')'") : inner,
                _ => throw Unexpected("a number, a name or a bracket"),
            };
        }

        at++;
        return token.Kind switch
        {
            TokenKind.Number => ReadNumber(token),
            TokenKind.Text => new TextSyntax(token.Start, token.Text),
            _ => Accept("(", "[") is { } bracket
                ? new CallSyntax(token.Start, token.Text, ReadList(bracket == "(" ? ")" : "]"))
                : new NameSyntax(token.Start, token.Text),
        };
    }

    private NumberSyntax ReadNumber(Token token)
    {
        try
        {
            // The unit is the same numeral with its digits replaced by 0...01.
            int end = token.Text.AsSpan().IndexOfAny('e', 'E', '%') is >= 0 and var mark ? mark : token.Text.Length;
            string zeros = string.Concat(token.Text[..end].TrimEnd('.').Select(c => c == '.' ? c : '0'));
            return new NumberSyntax(
                token.Start,
                Fraction.Parse(token.Text),
                Fraction.Parse(zeros[..Math.Max(0, zeros.Length - 1)] + "1" + token.Text[end..])
            );
        }
        catch (Exception error) when (SourceText.NeedsPlace(error))
        {
            throw source.Locate(error, token.Start);
        }
    }

    private Syntax[] ReadList(string closer)
    {
        List<Syntax> items = [];
        while (Accept(closer) is null)
        {
            items.Add(items.Count == 0 || Accept(",") is not null ? ReadSum() : throw Unexpected($"',' or '{closer}'"));
        }

        return [.. items];
    }

    private string? Accept(params ReadOnlySpan<string> operators) =>
        Next.Kind == TokenKind.Operator && operators.Contains(Next.Text) ? tokens[at++].Text : null;

    private Exception Unexpected(string expected)
    {
        bool juxtaposed =
            at > 0
            && tokens[at - 1] is { Kind: TokenKind.Number or TokenKind.Name } or { Text: ")" }
            && Next is { Kind: TokenKind.Number or TokenKind.Name } or { Text: "(" };
        string hint =
            juxtaposed ? "; a product needs its *"
            : Next.Text == "," ? "; a decimal takes a point"
            : Relations.Contains(Next.Text) ? "; a comparison starts with 'check'"
            : "";
        return source.Error(
            Next.Start,
            $"expected {expected}, not {(Next.Kind == TokenKind.End ? "the end" : $"'{Next.Text}'")}{hint}"
        );
    }
}
