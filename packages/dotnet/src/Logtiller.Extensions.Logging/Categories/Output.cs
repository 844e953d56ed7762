using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace Logtiller.Extensions.Logging;

internal enum OutputKind
{
    /// <summary>It writes what the filter rules let through.</summary>
    Plain,

    /// <summary>It writes only while a debugger or tracing tool listens, so it sets no category's level.</summary>
    Diagnostic,

    /// <summary>It has minimum levels of its own, which the agent can read but not change.</summary>
    OwnLevels,

    Log4Net,
}

/// <summary>What the console shows as an appender: a provider, or a factory that takes the place of all providers.</summary>
internal sealed class Output
{
    private static readonly Regex RoleSuffix = new("(?<=.)(?:Logger)?(?:Provider|Factory)$");
    private readonly ConcurrentDictionary<string, ILogger> loggers = new();
    private readonly Func<string, ILogger> create;
    private int created;

    private Output(Type type, Func<string, ILogger> create, bool isFactory)
    {
        (Type, this.create) = (type, create);
        // The attribute has moved between assemblies, so it is found by name.
        Alias = type.CustomAttributes.FirstOrDefault(each => each.AttributeType.FullName == "Microsoft.Extensions.Logging.ProviderAliasAttribute")?.ConstructorArguments[0].Value as string;
        Name = Alias ?? RoleSuffix.Replace(type.Name, "");
        Kind = isFactory || type.Namespace?.Split('.')[0] is "Serilog" or "NLog" ? OutputKind.OwnLevels
            : type.ToString().IndexOf("log4net", StringComparison.OrdinalIgnoreCase) >= 0 ? OutputKind.Log4Net
            : type.Namespace is "Microsoft.Extensions.Logging.Debug" or "Microsoft.Extensions.Logging.EventSource" ? OutputKind.Diagnostic
            : OutputKind.Plain;
    }

    public Type Type { get; }

    /// <summary>Its name in the <c>Logging</c> section, if it has a short one.</summary>
    public string? Alias { get; }
    public string Name { get; }
    public OutputKind Kind { get; }

    public static Output Of(ILoggerProvider provider) => new(provider.GetType(), provider.CreateLogger, isFactory: false);

    public static Output Of(ILoggerFactory factory) => new(factory.GetType(), factory.CreateLogger, isFactory: true);

    /// <summary>Its logger for a category, with no filter rule in front.</summary>
    public ILogger LoggerFor(string category)
    {
        if (loggers.TryGetValue(category, out var known)) return known;
        return Volatile.Read(ref created) < 2 * Limits.TreeLoggers && Interlocked.Increment(ref created) > 0 ? loggers.GetOrAdd(category, create) : create(category);
    }

    /// <summary>The lowest level that it takes by its own settings.</summary>
    public LogLevel OwnLevel(string category)
    {
        try
        {
            return LogLevels.Lowest(LoggerFor(category).IsEnabled);
        }
        catch (Exception cause)
        {
            Faults.Report($"The agent cannot read the levels of {Name}", cause);
            return LogLevel.Trace;
        }
    }
}
