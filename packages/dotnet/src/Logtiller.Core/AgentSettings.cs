using System.Text.RegularExpressions;

namespace Logtiller;

/// <summary>Checked options, with the environment's variables and the defaults filled in.</summary>
internal sealed class AgentSettings
{
    private static readonly TimeSpan PatternTimeout = TimeSpan.FromMilliseconds(250);

    /// <param name="options">What the application gave.</param>
    /// <param name="running">An agent that runs already, whose server, token and names take the place of the defaults.</param>
    /// <param name="service">The service's name if nothing else gives one.</param>
    /// <exception cref="ArgumentException">Names the option at fault.</exception>
    public AgentSettings(AgentOptions options, AgentSettings? running = null, string? service = null)
    {
        Url = ServerUrl(Text(options.Url, nameof(options.Url), 2000, running?.Url.AbsoluteUri ?? "http://127.0.0.1:7070"));
        Token = Text(options.Token, nameof(options.Token), 1000, running?.Token);
        Service = Text(options.Service, nameof(options.Service), 100, running?.Service ?? OpenTelemetryVariables.ServiceName ?? service);
        Environment = Text(options.Environment, nameof(options.Environment), 100, running?.Environment ?? "default");
        ApplicationVersion = Given(options.ApplicationVersion, "APPLICATION_VERSION") ?? OpenTelemetryVariables.ServiceVersion;
        MaxEvents = (int)Math.Min(int.MaxValue, Size(options.MaxEvents, AgentOptions.DefaultMaxEvents, nameof(options.MaxEvents), "BUFFER_MAX_EVENTS", 1));
        MaxBytes = Size(options.MaxBytes, AgentOptions.DefaultMaxBytes, nameof(options.MaxBytes), "BUFFER_MAX_BYTES", Limits.EventBytes);
        string? folder = Given(options.LastWordsFolder, "LAST_WORDS_FOLDER");
        LastWords = !string.Equals(folder, "false", StringComparison.OrdinalIgnoreCase);
        LastWordsFolder = folder is not null && LastWords ? Path.GetFullPath(folder) : null;
        ReadOnly = options.ReadOnly || Variables.Flag("READ_ONLY") == true;
        LockedLoggers = Texts(options.LockedLoggers.Union(Variables.List("LOCKED_LOGGERS")), nameof(options.LockedLoggers));
        HiddenLoggers = Texts(options.HiddenLoggers.Union(Variables.List("HIDDEN_LOGGERS")), nameof(options.HiddenLoggers));
        RedactKeys = Texts(options.RedactKeys.Union(Variables.List("REDACT_KEYS")), nameof(options.RedactKeys));
        RedactPatterns = Texts(options.RedactPatterns.Union(Variables.Patterns("REDACT_PATTERNS")), nameof(options.RedactPatterns));
        Redactor = new Redactor(RedactKeys, [.. RedactPatterns.Select(Pattern)]);
    }

    /// <summary>With http or https, a final slash, and no password.</summary>
    public Uri Url { get; }
    public string Token { get; }
    public string Service { get; }
    public string Environment { get; }
    public string? ApplicationVersion { get; }
    public int MaxEvents { get; }
    public long MaxBytes { get; }
    public bool LastWords { get; }
    public string? LastWordsFolder { get; }
    public bool ReadOnly { get; }
    public string[] LockedLoggers { get; }
    public string[] HiddenLoggers { get; }
    public string[] RedactKeys { get; }
    public string[] RedactPatterns { get; }
    public Redactor Redactor { get; }

    /// <summary>The same for all processes of a service.</summary>
    public string Identity => JsonWriter.Write(new[] { Url.AbsoluteUri, Environment, Service });

    public static ArgumentException Refuse(string problem) => new($"Logtiller cannot start: {problem}");

    /// <summary>An option's text, or else its variable's; null if both are blank.</summary>
    public static string? Given(string? option, string variable) => string.IsNullOrWhiteSpace(option) ? Variables.Text(variable) : option!.Trim();

    public bool IsSameAs(AgentSettings other) => Fingerprint() == other.Fingerprint();

    /// <summary>These settings, with everything that either forbids or masks.</summary>
    public AgentSettings WithLimitsOf(AgentSettings other)
    {
        var options = new AgentOptions
        {
            Url = Url.AbsoluteUri,
            Token = Token,
            Service = Service,
            Environment = Environment,
            MaxEvents = MaxEvents,
            MaxBytes = MaxBytes,
            LastWordsFolder = LastWords && other.LastWords ? LastWordsFolder : "false",
            ReadOnly = ReadOnly || other.ReadOnly,
        };
        foreach (string name in LockedLoggers.Union(other.LockedLoggers)) options.LockedLoggers.Add(name);
        foreach (string name in HiddenLoggers.Union(other.HiddenLoggers)) options.HiddenLoggers.Add(name);
        foreach (string key in RedactKeys.Union(other.RedactKeys)) options.RedactKeys.Add(key);
        foreach (string pattern in RedactPatterns.Union(other.RedactPatterns)) options.RedactPatterns.Add(pattern);
        return new AgentSettings(options);
    }

    private static string Text(string? given, string name, int longest, string? fallback)
    {
        string variable = name.ToUpperInvariant();
        string found = Given(given, variable) ?? fallback ?? throw Refuse($"give the option \"{name}\", or set LOGTILLER_{variable}.");
        return found.Length <= longest ? found : throw Refuse($"\"{name}\" has more than {longest} characters.");
    }

    private static long Size(long given, long usual, string name, string variable, long least)
    {
        long size = given == usual ? Variables.Number(variable) ?? usual : given;
        return size >= least ? size : throw Refuse($"\"{name}\" must be at least {least}.");
    }

    private static string[] Texts(IEnumerable<string> given, string name) =>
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

    private string Fingerprint() => JsonWriter.Write(new object?[]
    {
        Identity, Token, ApplicationVersion, MaxEvents, MaxBytes, LastWords, LastWordsFolder, ReadOnly, LockedLoggers, HiddenLoggers, RedactKeys, RedactPatterns,
    });
}
