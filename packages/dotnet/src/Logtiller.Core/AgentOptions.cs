namespace Logtiller;

/// <summary>Where the agent connects, and what the application lets the console do. They are read once, at the start.</summary>
public class AgentOptions
{
    internal const int DefaultMaxEvents = 10_000;
    internal const long DefaultMaxBytes = 16 * 1024 * 1024;

    /// <summary>If this or <c>LOGTILLER_ENABLED</c> is false, the agent does nothing, and needs no token.</summary>
    public bool Enabled { get; set; } = true;

    /// <summary>The server, with its base path if it has one. Defaults to <c>LOGTILLER_URL</c>, then <c>http://127.0.0.1:7070</c>.</summary>
    public string? Url { get; set; }

    /// <summary>An agent token. Defaults to <c>LOGTILLER_TOKEN</c>.</summary>
    public string? Token { get; set; }

    /// <summary>Defaults to <c>LOGTILLER_SERVICE</c>.</summary>
    public string? Service { get; set; }

    /// <summary>Defaults to <c>LOGTILLER_ENVIRONMENT</c>, then <c>default</c>.</summary>
    public string? Environment { get; set; }

    /// <summary>Shown with the instance. Defaults to <c>LOGTILLER_APPLICATION_VERSION</c>, then the entry assembly's version.</summary>
    public string? ApplicationVersion { get; set; }

    /// <summary>The most events kept for searches and tails.</summary>
    public int MaxEvents { get; set; } = DefaultMaxEvents;

    /// <summary>The most heap that they may take, in bytes.</summary>
    public long MaxBytes { get; set; } = DefaultMaxBytes;

    /// <summary>
    /// Where crash dumps wait for the service's next instance to upload them; <c>"false"</c> turns them off. Defaults to
    /// <c>LOGTILLER_LAST_WORDS_FOLDER</c>, then a private folder among the temporary files.
    /// </summary>
    public string? LastWordsFolder { get; set; }

    /// <summary>The console may look, but change nothing.</summary>
    public bool ReadOnly { get; set; }

    /// <summary>The console can neither change nor silence these loggers and their descendants.</summary>
    public IList<string> LockedLoggers { get; } = [];

    /// <summary>The console never sees the events of these loggers and their descendants.</summary>
    public IList<string> HiddenLoggers { get; } = [];

    /// <summary>Keys whose values are masked, besides the built-in ones.</summary>
    public IList<string> RedactKeys { get; } = [];

    /// <summary>Regular expressions whose matches are masked. A text on which one takes too long is masked whole.</summary>
    public IList<string> RedactPatterns { get; } = [];

    internal bool IsOn => Enabled && Variables.Flag("ENABLED") != false;
}
