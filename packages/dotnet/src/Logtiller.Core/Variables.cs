using System.Globalization;
using System.Text.RegularExpressions;

namespace Logtiller;

/// <summary>Reads the <c>LOGTILLER_</c> variables as the Node agent does. A value of the wrong form is an <see cref="ArgumentException"/>.</summary>
internal static class Variables
{
    private static readonly Regex JsonList = new(@"^\[\s*""");
    private static readonly Regex Slashed = new("^/(.+)/([a-z]*)$", RegexOptions.Singleline);

    /// <summary>An empty variable counts as unset, since that is how container tools pass on one that is missing.</summary>
    public static string? Text(string name) => Environment.GetEnvironmentVariable($"LOGTILLER_{name}")?.Trim() is { Length: > 0 } text ? text : null;

    public static bool? Flag(string name) => Text(name)?.ToUpperInvariant() switch
    {
        null => null,
        "TRUE" or "1" or "YES" or "ON" => true,
        "FALSE" or "0" or "NO" or "OFF" => false,
        _ => throw Refuse(name, "true or false"),
    };

    public static long? Number(string name) => Text(name) is not { } text ? null
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number
        : throw Refuse(name, "a whole number");

    /// <summary>Separated by commas, or a JSON array.</summary>
    public static IEnumerable<string> List(string name) => Text(name) is not { } text ? []
        : text[0] == '[' ? Parse(name, text)
        : text.Split(',').Select(item => item.Trim()).Where(item => item.Length > 0);

    /// <summary>One regular expression or a JSON array of them, each bare or as <c>/pattern/flags</c>.</summary>
    public static IEnumerable<string> Patterns(string name) => (Text(name) is not { } text ? [] : JsonList.IsMatch(text) ? Parse(name, text) : [text])
        .Select(pattern => Slashed.Match(pattern) is { Success: true, Groups: var parts } ? string.Concat(parts[2].Value.Where("ims".Contains).Select(flag => $"(?{flag})")) + parts[1].Value : pattern);

    private static string[] Parse(string name, string json)
    {
        try
        {
            return [.. ((List<object?>)JsonReader.Read(json)!).Cast<string>()];
        }
        catch (Exception cause) when (cause is FormatException or InvalidCastException)
        {
            throw Refuse(name, "a JSON array of texts, with each backslash doubled");
        }
    }

    private static ArgumentException Refuse(string name, string wanted) => AgentSettings.Refuse($"LOGTILLER_{name} must be {wanted}.");
}
