using Logtiller.Log4Net;

namespace Logtiller;

/// <summary>
/// Starts the agent from a configuration file alone: declare this appender, and refer to it from the root. It only
/// carries the options; the agent sees the events of every logger, whatever the additivity.
/// </summary>
public sealed class LogtillerAppender : AgentOptions, IAppender, IOptionHandler
{
    /// <inheritdoc/>
    public string Name { get; set; } = "Logtiller";

    /// <summary>For <c>&lt;lockedLogger value="…"/&gt;</c>.</summary>
    public void AddLockedLogger(string name) => LockedLoggers.Add(name);

    /// <summary>For <c>&lt;hiddenLogger value="…"/&gt;</c>.</summary>
    public void AddHiddenLogger(string name) => HiddenLoggers.Add(name);

    /// <summary>For <c>&lt;redactKey value="…"/&gt;</c>.</summary>
    public void AddRedactKey(string key) => RedactKeys.Add(key);

    /// <summary>For <c>&lt;redactPattern value="…"/&gt;</c>.</summary>
    public void AddRedactPattern(string pattern) => RedactPatterns.Add(pattern);

    void IOptionHandler.ActivateOptions() => DeclaredAgents.WatchRepositories();

    void IAppender.DoAppend(LoggingEvent loggingEvent)
    {
    }

    // A reload closes every appender, and the agent must outlive that.
    void IAppender.Close()
    {
    }
}
