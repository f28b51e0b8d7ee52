using System.Text;

namespace Multistage.Derivations;

/// <summary>Spells a name that was pasted from a paper as it would be typed: μ₁ is mu_1.</summary>
internal static class TypedNames
{
    private const string LoweredDigits = "₀₁₂₃₄₅₆₇₈₉";
    private const string GreekLetters = "αβγδεζηθικλμνξοπρςστυφχψω";

    // Sigma has two letters.
    private const string GreekAlphabet =
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
        + "sigma sigma tau upsilon phi chi psi omega";

    private static readonly string[] GreekNames = GreekAlphabet.Split(' ');

    public static bool IsLoweredDigit(char letter) => LoweredDigits.Contains(letter);

    /// <summary>The name starts with a letter.</summary>
    public static string Spell(string name)
    {
        var spelled = new StringBuilder();
        for (int i = 0; i < name.Length; i++)
        {
            if (IsLoweredDigit(name[i]))
            {
                bool startsSubscript = !IsLoweredDigit(name[i - 1]);
                spelled.Append(startsSubscript ? "_" : "").Append(LoweredDigits.IndexOf(name[i]));
            }
            else
            {
                spelled.Append(SpellLetter(UsualShape(name[i])));
            }
        }

        return spelled.ToString();
    }

    private static string SpellLetter(char letter)
    {
        int greek = GreekLetters.IndexOf(char.ToLowerInvariant(letter));
        if (greek < 0)
        {
            return letter.ToString();
        }

        string name = GreekNames[greek];
        return char.IsUpper(letter) ? char.ToUpperInvariant(name[0]) + name[1..] : name;
    }

    /// <summary>The micro sign and the variant letters of mathematics have code points of their own.</summary>
    private static char UsualShape(char letter) =>
        letter switch
        {
            'µ' => 'μ',
            'ϕ' => 'φ',
            'ϵ' => 'ε',
            'ϱ' => 'ρ',
            _ => letter,
        };
}
