namespace Logtiller.Extensions.Logging;

internal static class LogLevels
{
    /// <summary>By the value of <see cref="LogLevel"/>. Critical is FATAL, as in log4net's providers.</summary>
    public static readonly NamedLevel[] All = [NamedLevel.Trace, NamedLevel.Debug, NamedLevel.Info, NamedLevel.Warn, NamedLevel.Error, NamedLevel.Fatal, NamedLevel.Off];

    public static NamedLevel Named(this LogLevel level) => All[(int)level];

    /// <summary>The lowest that passes a test; <see cref="LogLevel.None"/> if none does.</summary>
    public static LogLevel Lowest(Func<LogLevel, bool> passes)
    {
        var level = LogLevel.Trace;
        while (level < LogLevel.None && !passes(level)) level++;
        return level;
    }

    /// <summary>The lowest whose events a level of log4net's lets through.</summary>
    public static LogLevel From(NamedLevel level) => Lowest(each => each.Named().Value >= level.Value);
}
