using System.Text.RegularExpressions;

namespace Logtiller.Statements;

/// <summary>The text of a statement that has no template. The rule is the Node agent's, and shared/vectors/statements.json holds both to it.</summary>
internal static class StatementText
{
    /// <summary>Only this much of a message counts, and a longer template is not used.</summary>
    public const int Length = 1000;
    private const string Variable = "<*>";

    /// <summary>From Thai upwards, many scripts put no spaces between words, so a digit would mask a whole sentence.</summary>
    private const char FirstUnspaced = '\u0e00';
    private static readonly Regex Colours = new(@"\x1b\[[0-9;]*m");

    private enum Kind
    {
        Letter,
        Digit,
        Slash,
        Colon,
        Separator,
        Boundary,
        Space,
    }

    /// <summary>The text for a redacted message. An empty one is known by its properties' keys, which are the same within a trace.</summary>
    public static string Of(string message, JsonObject properties) => MaskWords(message.Length > 0
        ? message
        : $"{{{string.Join(", ", properties.Keys.Where(key => key is not (ActiveTrace.TraceId or ActiveTrace.SpanId)).OrderBy(key => key, StringComparer.Ordinal))}}}");

    public static string WithoutColours(string text) => text.IndexOf('\u001b') < 0 ? text : Colours.Replace(text, "");

    /// <summary>
    /// Replaces each word that has a digit, a slash, a backslash or an <c>@</c>, and makes each run of white space one space.
    /// A word ends at a quote, a bracket or <c>|</c>, and also at <c>=</c>, <c>,</c> or <c>;</c> unless it has had a slash, as a URL has.
    /// </summary>
    public static string MaskWords(string message)
    {
        string text = WithoutColours(message.Cut(Length));
        // A word of one character becomes three, and has a neighbour unless it is the last.
        char[] masked = new char[(2 * text.Length) + 1];
        int length = 0;
        for (int at = 0; at < text.Length;)
        {
            int start = at;
            var kind = KindOf(text[at++]);
            if (kind == Kind.Space)
            {
                while (at < text.Length && text[at] <= ' ') at++;
                if (start > 0 && at < text.Length) masked[length++] = ' ';
                continue;
            }
            for (; kind <= Kind.Slash && at < text.Length; at++)
            {
                if (text[at] is >= 'a' and <= 'z') continue;
                var next = KindOf(text[at]);
                if (next > (kind == Kind.Slash ? Kind.Separator : Kind.Colon)) break;
                if (next <= Kind.Slash && next > kind) kind = next;
            }
            var (source, from, to) = kind is Kind.Digit or Kind.Slash ? (Variable, 0, Variable.Length) : (text, start, at);
            while (from < to) masked[length++] = source[from++];
        }
        return new string(masked, 0, length).Cut(Length);
    }

    private static Kind KindOf(char character) => character switch
    {
        <= ' ' => Kind.Space,
        (>= '0' and <= '9') or '@' => Kind.Digit,
        '/' or '\\' => Kind.Slash,
        ':' => Kind.Colon,
        '=' or ',' or ';' => Kind.Separator,
        '"' or '\'' or '`' or '(' or ')' or '[' or ']' or '{' or '}' or '<' or '>' or '|' or >= FirstUnspaced => Kind.Boundary,
        _ => Kind.Letter,
    };
}
