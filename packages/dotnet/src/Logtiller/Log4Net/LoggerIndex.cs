using System.Collections.Concurrent;

namespace Logtiller.Log4Net;

/// <summary>
/// The hierarchy's loggers by name. A log call cannot ask the hierarchy itself: it holds a logger's lock, and
/// <c>ResetConfiguration</c> takes the hierarchy's lock and that one in the opposite order.
/// </summary>
internal sealed class LoggerIndex(Hierarchy hierarchy) : IDisposable
{
    private readonly ConcurrentDictionary<string, Logger> byName = new();
    private readonly ConcurrentQueue<Logger> inOrder = new();
    private readonly ConcurrentDictionary<Logger, bool> placeholders = new();
    private volatile bool hasMadeLoggers;

    public Logger Root { get; } = hierarchy.Root;

    /// <summary>Oldest first, without the root.</summary>
    public IEnumerable<Logger> All => inOrder;

    /// <summary>An event from the root logger is named "root", and so is one from an ordinary logger of that name, if there is one.</summary>
    public string? NameOf(LoggingEvent logged) => logged.LoggerName is "root" && !byName.ContainsKey("root") ? null : logged.LoggerName;

    /// <summary>The logger, or else its nearest ancestor.</summary>
    public Logger Nearest(string? name)
    {
        if (name is not null && byName.TryGetValue(name, out var logger)) return logger;
        return Names.Lineage(name).Select(step => step is not null && byName.TryGetValue(step, out var found) ? found : null).FirstOrDefault(found => found is not null) ?? Root;
    }

    public void Start()
    {
        hierarchy.LoggerCreatedEvent += OnCreated;
        foreach (var logger in Existing(hierarchy).OrderBy(each => each.Name, StringComparer.Ordinal)) Add(logger);
    }

    public void Create(string name)
    {
        var logger = (Logger)hierarchy.GetLogger(name);
        hasMadeLoggers = true;
        placeholders[logger] = true;
        Add(logger);
    }

    /// <summary>Whether the agent made the logger, and it has logged nothing. log4net does not say when the application asks for it.</summary>
    public bool IsPlaceholder(Logger logger) => placeholders.ContainsKey(logger);

    public void HasLogged(string? name)
    {
        if (hasMadeLoggers && name is not null && byName.TryGetValue(name, out var logger) && placeholders.ContainsKey(logger)) placeholders.TryRemove(logger, out _);
    }

    public void Dispose() => hierarchy.LoggerCreatedEvent -= OnCreated;

    public static IEnumerable<Logger> Existing(Hierarchy hierarchy)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return hierarchy.GetCurrentLoggers().OfType<Logger>();
            }
            catch (InvalidOperationException) when (attempt < 100)
            {
                // Some versions of log4net list their loggers without a lock, while another thread may be adding one.
            }
        }
    }

    private void OnCreated(object sender, LoggerCreationEventArgs created) => Add(created.Logger);

    private void Add(Logger logger)
    {
        if (byName.TryAdd(logger.Name, logger)) inOrder.Enqueue(logger);
    }
}
