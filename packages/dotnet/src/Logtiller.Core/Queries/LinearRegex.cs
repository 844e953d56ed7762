using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Logtiller.Queries;

/// <summary>
/// Runs a query's RE2 expression on the linear-time engine of .NET 7 and later. An older runtime has only a backtracking
/// engine, with which one expression could occupy a core of a production process, so there they are refused.
/// </summary>
internal static class LinearRegex
{
    private static readonly Regex Multiline = new(@"\(\?[isU]*m");
    private static readonly Regex Part = new(@"\\Q(?<quoted>.*?)(?:\\E|\z)|\\x\{(?<code>\w+)\}|\\[pP][A-Z]|\\.|\[:(?<class>\^?[a-z]+):\]|\[\^?\]?|\(\?P<|.", RegexOptions.Singleline);
    private static readonly Dictionary<string, string> Classes = new()
    {
        [@"\d"] = "0-9",
        [@"\w"] = "0-9A-Za-z_",
        [@"\s"] = @"\t\n\f\r ",
        ["alnum"] = "0-9A-Za-z",
        ["alpha"] = "A-Za-z",
        ["blank"] = @"\t ",
        ["digit"] = "0-9",
        ["lower"] = "a-z",
        ["punct"] = @"!-/:-@\[-`{-~",
        ["space"] = @"\t-\r ",
        ["upper"] = "A-Z",
        ["word"] = "0-9A-Za-z_",
        ["xdigit"] = "0-9A-Fa-f",
    };

    /// <exception cref="NotSupportedException">This runtime cannot run it safely.</exception>
    public static Func<string, bool> Finder(string pattern, bool ignoreCase)
    {
        if (!Enum.TryParse("NonBacktracking", out RegexOptions linear))
        {
            throw new NotSupportedException("This instance cannot search by regular expression: that needs .NET 7 or later. Search for words instead.");
        }
        try
        {
            var options = linear | RegexOptions.CultureInvariant | (ignoreCase ? RegexOptions.IgnoreCase : RegexOptions.None);
            return new Regex(Translate(pattern), options, Regex.InfiniteMatchTimeout).IsMatch;
        }
        catch (Exception cause) when (cause is ArgumentException or FormatException or NotSupportedException)
        {
            throw new NotSupportedException($".NET cannot run this regular expression: {cause.Message}");
        }
    }

    /// <summary>Rewrites what RE2 spells differently, or means differently.</summary>
    private static string Translate(string pattern)
    {
        var translated = new StringBuilder();
        bool inSet = false, multiline = Multiline.IsMatch(pattern);
        foreach (Match part in Part.Matches(pattern))
        {
            string text = part.Value, name = part.Groups["class"].Value;
            if (part.Groups["quoted"].Success) text = Regex.Escape(part.Groups["quoted"].Value);
            else if (part.Groups["code"].Success) text = Character(part.Groups["code"].Value);
            else if (inSet && name.Length > 0) text = Classes.TryGetValue(name, out string? set) ? set : throw new NotSupportedException($"it has no {text}.");
            else if (text[0] == '\\' && text.Length == 3) text = $"{text.Substring(0, 2)}{{{text[2]}}}";
            else if (text[0] == '\\' && Classes.TryGetValue(text, out string? range)) text = inSet ? range : $"[{range}]";
            else if (text[0] == '\\' && !inSet && Classes.TryGetValue(text.ToLowerInvariant(), out range)) text = $"[^{range}]";
            else if (text[0] == '[' && inSet) (text, inSet) = ($@"\{text}", !text.EndsWith("]", StringComparison.Ordinal));
            else if (text[0] == '[') inSet = name.Length == 0;
            else if (text == "]") inSet = false;
            else if (text == "$" && !inSet && !multiline) text = @"\z";
            else if (text == "(?P<" && !inSet) text = "(?<";
            translated.Append(text);
        }
        return translated.ToString();
    }

    private static string Character(string hex)
    {
        string units = char.ConvertFromUtf32(int.Parse(hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture));
        return units.Length == 1 ? $@"\u{(int)units[0]:x4}" : $"(?:{units})";
    }
}
