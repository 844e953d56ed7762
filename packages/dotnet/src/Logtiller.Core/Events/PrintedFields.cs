using System.Text;
using System.Text.RegularExpressions;

namespace Logtiller.Events;

/// <summary>
/// Masks <see cref="SecretFields"/> in objects that have already been printed: <c>[Cookie, a=1]</c>, <c>(password, a b)</c>,
/// <c>{ Name = password, Value = a b }</c>, log4net's <c>{password=a b}</c>, and JSON. .NET prints no quotes, so a member
/// reaches to the next member, and an item to the end of its list.
/// </summary>
internal static class PrintedFields
{
    private const string Openers = "([{";
    private const string Closers = ")]}";

    /// <summary>A member's key or a list's item, up to what comes next. The numbered groups are those that <see cref="SecretValue.After"/> takes.</summary>
    private static readonly Regex Field = new(@"\G\s{0,64}(?<quote>\\{0,7}[""']|)([\w.:-]{1,64})(\k<quote>)(?<3> ?[=:] ?|,\s{1,64}|(?<=[""']),)");
    private static readonly Regex Name = new(@"\G\\{0,7}[""']?([\w.:-]{1,64})\\{0,7}[""']?,");

    /// <summary>A bracket that is followed by anything else is taken for a part of the secret.</summary>
    private static readonly Regex AfterCloser = new(@"\G(?:[,)\]}""'\\]|[.;:]?(?:\s|$))");

    public static string Mask(string text, Redactor redactor)
    {
        var (clean, copied, open) = (new StringBuilder(), 0, new Stack<Brackets>());
        for (int at = 0; at < text.Length; at++)
        {
            int kind = Openers.IndexOf(text[at]);
            if (kind >= 0) open.Push(new Brackets(text[at], Closers[kind]));
            else if (open.Count > 0 && text[at] == open.Peek().Closer) open.Pop();
            if (open.Count == 0 || (kind < 0 && text[at] != ',')) continue;

            var field = Field.Match(text, at + 1);
            if (!field.Success || !IsBeforeSecret(text, field, open.Peek(), kind >= 0, redactor) || ValueAfter(text, field, open.Peek()) is not var (end, mask)) continue;
            clean.Append(text, copied, field.Index + field.Length - copied).Append(mask);
            (copied, at) = (end, end - 1);
        }
        return copied == 0 ? text : clean.Append(text, copied, text.Length - copied).ToString();
    }

    private static bool IsBeforeSecret(string text, Match field, Brackets within, bool isFirst, Redactor redactor)
    {
        string key = field.Groups[1].Value, separator = field.Groups[3].Value;
        if (separator[0] == ',') return redactor.PrecedesSecret(key, isFirst);
        within.NamesSecret |= redactor.NamesSecret(key, Name.Match(text, field.Index + field.Length).Groups[1].Value);
        // Other secret keys are left to the rule for assignments, which knows connection strings and prose.
        return (within.NamesSecret && SecretFields.IsValueKey(key)) || (within.Opener == '{' && !HasQuotes(field) && redactor.IsSecretKey(key));
    }

    private static bool HasQuotes(Match field) => field.Groups[2].Length > 0 || field.Groups[3].Value.Contains(":");

    private static (int End, string Mask)? ValueAfter(string text, Match field, Brackets within)
    {
        if (HasQuotes(field)) return SecretValue.After(text, field);
        int start = field.Index + field.Length, end = EndOfUnquoted(text, start, field.Groups[3].Value, within);
        return SecretValue.IsNoSecret(text.Substring(start, end - start)) ? null : (end, Redactor.Redacted);
    }

    private static int EndOfUnquoted(string text, int start, string separator, Brackets within)
    {
        // A record has a space before its brace.
        int padding = separator == " = " && within.Closer == '}' ? 1 : 0;
        for (int at = SecretValue.EndOfQuoted(text, start), depth = 0; at < text.Length; at++)
        {
            if (text[at] == within.Opener) depth++;
            else if (depth > 0) depth -= text[at] == within.Closer ? 1 : 0;
            else if (text[at] == within.Closer && (padding == 0 || text[at - 1] == ' ') && AfterCloser.IsMatch(text, at + 1)) return Math.Max(start, at - padding);
            else if (text[at] == ',' && separator[0] != ',' && Field.Match(text, at + 1) is { Success: true } next && next.Value[0] == ' ' && next.Groups[3].Value == separator) return at;
        }
        return text.Length;
    }

    private sealed record Brackets(char Opener, char Closer)
    {
        /// <summary>One of the members so far has named a secret.</summary>
        public bool NamesSecret { get; set; }
    }
}
