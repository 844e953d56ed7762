using System.Text.RegularExpressions;

namespace Logtiller.Statements;

/// <summary>A message's template, ready to be held against messages.</summary>
internal sealed class Template
{
    /// <summary>What a message does not repeat as it stands. The group is a placeholder: <c>%s</c>, <c>{0,8:N2}</c> or <c>{@Order}</c>.</summary>
    private static readonly Regex NotLiteral = new(@"%%|\{\{|\}\}|<\*>|(%[a-zA-Z]|\{[@$]?[A-Za-z0-9_.]+(?:[,:][^{}]{0,40})?\})");
    private readonly List<string> literals;

    private Template(string text, List<string> literals) => (Text, Digest, this.literals) = (text, StatementId.DigestOf(text), literals);

    /// <summary>The statement's text: the template as it stands if it has a placeholder, and else masked as a message is.</summary>
    public string Text { get; }

    public long Digest { get; }

    /// <summary>Null for one that is too long, or has no words of its own: <c>{0}</c> would merge everything that a wrapper logs.</summary>
    public static Template? Read(string given)
    {
        if (given.Length > StatementText.Length) return null;
        string template = StatementText.WithoutColours(given);
        var literals = new List<string>();
        bool hasPlaceholder = false;
        int copied = 0;
        foreach (Match match in NotLiteral.Matches(template))
        {
            literals.Add(template.Substring(copied, match.Index - copied));
            copied = match.Index + match.Length;
            hasPlaceholder |= match.Groups[1].Success;
        }
        literals.Add(template.Substring(copied));
        string text = hasPlaceholder ? template : StatementText.MaskWords(template), words = hasPlaceholder ? string.Concat(literals) : text;
        return Enumerable.Range(0, words.Length).Any(at => char.IsLetter(words, at)) ? new Template(text, literals) : null;
    }

    /// <summary>
    /// Whether the message begins as the template does, and has its other literal parts in order. If not, something has
    /// rewritten the message, perhaps to hide what the template would show.
    /// </summary>
    public bool Fits(string message)
    {
        if (!message.StartsWith(literals[0], StringComparison.Ordinal)) return false;
        int at = 0;
        foreach (string literal in literals)
        {
            at = message.IndexOf(literal, at, StringComparison.Ordinal);
            if (at < 0) return false;
            at += literal.Length;
        }
        return true;
    }
}
