using System.Text.RegularExpressions;

namespace Logtiller.Events;

/// <summary>Finds where the value after a secret key ends.</summary>
internal static class SecretValue
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private static readonly Regex OpeningQuote = new(@"\G\\{0,7}[""'`]");
    private static readonly Regex Bare = new(@"\G(?:(?:basic|bearer|digest|token) )?[^\s&;""']*", AnyCase);
    private static readonly Regex JsonScalar = new(@"\G[^\s,}\]]*");
    private static readonly Regex RestOfLine = new(@"\G[^\r\n]*");
    private static readonly Regex RestOfSetting = new(@"\G[^;\r\n]*");
    private static readonly Regex NextSetting = new(@"\G[^;=\r\n]{0,128};");
    private static readonly Regex Header = new("(?:cookie|authorization)$", AnyCase);
    private static readonly Regex Prose = new(@"^tokens?:\D{0,20}$", AnyCase);
    private static readonly Regex NoSecret = new("^(?:true|false|null|),?$", AnyCase);

    /// <param name="text">The whole text.</param>
    /// <param name="assignment">Its groups are the key, the key's closing quote and the separator.</param>
    /// <returns>The value's end and what to put in its place; null where it is no secret.</returns>
    public static (int End, string Mask)? After(string text, Match assignment)
    {
        int start = assignment.Index + assignment.Length;
        string key = assignment.Groups[1].Value, keyQuote = assignment.Groups[2].Value, separator = assignment.Groups[3].Value;
        string quote = OpeningQuote.Match(text, start).Value;
        if (quote.Length > 0) return (ClosingQuote(text, start + quote.Length, quote), quote + Redactor.Redacted);

        bool quoted = keyQuote is not ("" or "]");
        string mask = quoted ? keyQuote + Redactor.Redacted + keyQuote : Redactor.Redacted;
        if (start < text.Length && text[start] is '{' or '[') return (AfterBrackets(text, start), mask);

        // A connection string's password may hold spaces and ampersands.
        bool setting = separator == "=" && (FollowsSemicolon(text, assignment.Index) || NextSetting.IsMatch(text, start));
        var extent = quoted ? JsonScalar : setting ? RestOfSetting : separator == ":" && Header.IsMatch(key) ? RestOfLine : Bare;
        string value = extent.Match(text, start).Value;
        bool prose = !quoted && Prose.IsMatch(key + separator + value);
        return prose || IsNoSecret(value) ? null : (start + value.Length, mask);
    }

    public static bool IsNoSecret(string value) => NoSecret.IsMatch(value);

    /// <summary>Where the quoted text that opens here closes; <paramref name="start"/> if none opens.</summary>
    public static int EndOfQuoted(string text, int start) =>
        OpeningQuote.Match(text, start).Value is { Length: > 0 } quote ? ClosingQuote(text, start + quote.Length, quote) : start;

    private static bool FollowsSemicolon(string text, int at) =>
        (at > 0 && text[at - 1] == ';') || (at > 1 && text[at - 1] == ' ' && text[at - 2] == ';');

    /// <summary>At the same quote, with no further escape before it. A connection string escapes a quote by doubling it.</summary>
    private static int ClosingQuote(string text, int start, string quote)
    {
        for (int at = start; (at = text.IndexOf(quote, at, StringComparison.Ordinal)) >= 0; at++)
        {
            int slashes = 0;
            while (at - slashes > start && text[at - slashes - 1] == '\\') slashes++;
            if (slashes % (2 * quote.Length) != 0) continue;
            if (quote.Length > 1 || at + 1 == text.Length || text[at + 1] != quote[0]) return at;
            at++;
        }
        return text.Length;
    }

    private static int AfterBrackets(string text, int start)
    {
        for (int at = start, depth = 0; at < text.Length; at++)
        {
            char character = text[at];
            if (character == '\\') at++;
            else if (character is '"' or '\'') at = ClosingQuote(text, at + 1, character.ToString());
            else if (character is '{' or '[') depth++;
            else if (character is '}' or ']' && --depth == 0) return at + 1;
        }
        return text.Length;
    }
}
