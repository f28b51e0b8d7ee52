using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// One value of each option, read as the type that a model needs. Each reader gives null for an option that is absent.
/// </summary>
internal sealed class Point(string? operand, Dictionary<Setting, Input> values, FamilyMember? member = null)
{
    /// <summary>Of a family with ranges, the one network that this point has.</summary>
    public string Operand => member?.Network ?? WrittenOperand;

    public string WrittenOperand => operand ?? "";

    /// <summary>The value of each range in the family.</summary>
    public Input[] FamilyInputs => member?.Inputs ?? [];

    public bool HasOperand => operand is not null;

    public IEnumerable<Input> Inputs => values.Where(pair => pair.Key.IsInput).Select(pair => pair.Value);

    public static InputException Missing(Setting setting) => new(setting.Name, $"is needed: {setting.Help}");

    public string? Text(Setting setting) => values.GetValueOrDefault(setting)?.Text;

    public bool Has(Setting setting) => values.ContainsKey(setting);

    public bool Flag(Setting setting) => Text(setting) == "yes";

    /// <summary>For an option that takes inf. Every other reader refuses it.</summary>
    public bool IsInfinite(Setting setting)
    {
        if (Text(setting) is not { } text)
        {
            return false;
        }

        string unsigned = text.StartsWith('+') ? text[1..] : text;
        return SpellsInfinity(unsigned);
    }

    /// <summary>A number, or a name that asks for a closed form.</summary>
    public Expr? Value(Setting setting) =>
        values.GetValueOrDefault(setting) switch
        {
            null => null,
            { Number: { } number } => number,
            { Text: string text } => Read(setting, text),
        };

    /// <summary>As <see cref="Value"/>, but it refuses an option that is absent.</summary>
    public Expr Required(Setting setting) => Value(setting) ?? throw Missing(setting);

    public Fraction? Number(Setting setting) =>
        Value(setting) switch
        {
            null => null,
            { AsFraction: { } number } => number,
            Expr symbol => throw new InputException(setting.Name, $"must be a number, not '{symbol}'"),
        };

    public double? Positive(Setting setting) =>
        Number(setting) is { } number ? Guard.Positive(number, setting.Name).AsFraction?.ToDouble() : null;

    public long? Whole(Setting setting, long least, long most = long.MaxValue) =>
        Number(setting) is { } number ? Guard.Whole(number, least, most, setting.Name) : null;

    public int? Count(Setting setting, int least = 1) => (int?)Whole(setting, least, int.MaxValue);

    public string[] Items(Setting setting) =>
        Text(setting) is { } text
            ? Accents.Compose(text).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            : [];

    /// <summary>Reads <c>a=1,b=1/2</c>.</summary>
    public Dictionary<string, Expr> Assignments(Setting setting)
    {
        Dictionary<string, Expr> assigned = [];
        foreach (string item in Items(setting))
        {
            int sign = item.LastIndexOf('=');
            if (sign <= 0)
            {
                throw new InputException(setting.Name, $"has '{item}', which is not name=number");
            }

            string name = item[..sign];
            Expr value = Read(setting, item[(sign + 1)..].TrimStart());
            if (!assigned.TryAdd(name.TrimEnd(), value))
            {
                throw new InputException(setting.Name, $"names '{name}' twice");
            }
        }

        return assigned;
    }

    /// <summary>
    /// One of the words of the option's placeholder, as the member of <typeparamref name="T"/> that is spelled like it.
    /// </summary>
    public T? Choice<T>(Setting setting)
        where T : struct, Enum
    {
        if (Text(setting)?.ToLowerInvariant() is not { } word)
        {
            return null;
        }

        string[] words = setting.Choices;
        if (!words.Contains(word))
        {
            throw new InputException(
                setting.Name,
                $"must be one of {string.Join(", ", words)}, not '{word}'{Spelling.Suggest(word, words)}"
            );
        }

        return Enum.Parse<T>(Setting.MemberName(word), ignoreCase: true);
    }

    private static Expr Read(Setting setting, string text)
    {
        if (NumberText.TryParse(text, out Fraction number))
        {
            return number;
        }

        if (SpellsInfinity(text.TrimStart('+', '-', '−')))
        {
            throw new InputException(setting.Name, $"cannot be '{text}': give a finite number");
        }

        if (!Variable.IsName(text) || text.Equals("nan", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                setting.Name,
                $"has '{text}', which is neither a number such as 1/2, 0.1, 1e-3 or 50% nor a symbol's name"
            );
        }

        return Expr.Symbol(text);
    }

    // OO and Oo are names like any other, but no way of writing inf or infinity is.
    private static bool SpellsInfinity(string word) =>
        NumberText.IsInfinity(word) || word.ToLowerInvariant() is "inf" or "infinity";
}
