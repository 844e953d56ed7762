using System.Text.RegularExpressions;

namespace Logtiller;

/// <summary>Checked options, with the environment's variables and the defaults filled in.</summary>
internal sealed class AgentSettings
{
    private static readonly TimeSpan PatternTimeout = TimeSpan.FromMilliseconds(250);

    /// <exception cref="ArgumentException">Names the option at fault.</exception>
    public AgentSettings(AgentOptions options)
    {
        Url = ServerUrl(Text(options.Url, nameof(options.Url), 2000, "http://127.0.0.1:7070"));
        Token = Text(options.Token, nameof(options.Token), 1000);
        Service = Text(options.Service, nameof(options.Service), 100);
        Environment = Text(options.Environment, nameof(options.Environment), 100, "default");
        MaxEvents = options.MaxEvents >= 1 ? options.MaxEvents : throw Refuse("\"MaxEvents\" must be at least 1.");
        MaxBytes = options.MaxBytes >= Limits.EventBytes ? options.MaxBytes : throw Refuse($"\"MaxBytes\" must be at least {Limits.EventBytes}.");
        ReadOnly = options.ReadOnly;
        LockedLoggers = Texts(options.LockedLoggers, nameof(options.LockedLoggers));
        HiddenLoggers = Texts(options.HiddenLoggers, nameof(options.HiddenLoggers));
        RedactKeys = Texts(options.RedactKeys, nameof(options.RedactKeys));
        RedactPatterns = [.. Texts(options.RedactPatterns, nameof(options.RedactPatterns)).Select(Pattern)];
    }

    /// <summary>With http or https, a final slash, and no password.</summary>
    public Uri Url { get; }
    public string Token { get; }
    public string Service { get; }
    public string Environment { get; }
    public int MaxEvents { get; }
    public long MaxBytes { get; }
    public bool ReadOnly { get; }
    public string[] LockedLoggers { get; }
    public string[] HiddenLoggers { get; }
    public string[] RedactKeys { get; }
    public Regex[] RedactPatterns { get; }

    public bool IsSameAs(AgentSettings other) => Fingerprint() == other.Fingerprint();

    private static ArgumentException Refuse(string problem) => new($"Logtiller cannot start: {problem}");

    private static string Text(string? given, string name, int longest, string? fallback = null)
    {
        string variable = $"LOGTILLER_{name.ToUpperInvariant()}";
        string?[] candidates = [given, System.Environment.GetEnvironmentVariable(variable), fallback];
        string found = Array.Find(candidates, each => !string.IsNullOrWhiteSpace(each))?.Trim() ?? throw Refuse($"give the option \"{name}\", or set {variable}.");
        return found.Length <= longest ? found : throw Refuse($"\"{name}\" has more than {longest} characters.");
    }

    private static string[] Texts(IList<string> given, string name) =>
        given.Any(string.IsNullOrEmpty) ? throw Refuse($"\"{name}\" has an empty entry.") : [.. given];

    private static Regex Pattern(string pattern)
    {
        try
        {
            return new Regex(pattern, RegexOptions.CultureInvariant, PatternTimeout);
        }
        catch (ArgumentException cause)
        {
            throw Refuse($"\"RedactPatterns\" has a mistake. {cause.Message}");
        }
    }

    private static Uri ServerUrl(string address) =>
        Uri.TryCreate(address, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" or "ws" or "wss"
            ? new Uri($"{url.Scheme.Replace("ws", "http")}://{url.Authority}{url.AbsolutePath.TrimEnd('/')}/")
            : throw Refuse("\"Url\" must look like \"https://logs.example.com\".");

    private string Fingerprint() => JsonWriter.Write(new object[]
    {
        Url.AbsoluteUri, Token, Service, Environment, MaxEvents, MaxBytes, ReadOnly, LockedLoggers, HiddenLoggers, RedactKeys, RedactPatterns.Select(each => each.ToString()),
    });
}
