using log4net;
using log4net.Appender;
using log4net.Core;
using Microsoft.Extensions.Logging;
using ILogger = Microsoft.Extensions.Logging.ILogger;

/// <summary>Loggers whose lines are rendered, counted and discarded. The benchmark mutes a statement of one, and times that statement's neighbours.</summary>
internal sealed class Neighbours : AppenderSkeleton, ILoggerProvider, ILogger
{
    private const string Muted = "Muted";

    public static long Written { get; private set; }

    /// <summary>For a logger's name and a kind of message, the call to make.</summary>
    public static Func<string, string, Action<int>> Of(string kind)
    {
        if (kind == "template")
        {
            var factory = Joining.StartHost(logging => logging.AddProvider(new Neighbours()));
            return (name, message) =>
            {
                var log = factory.CreateLogger(name);
                return Choose(message, () => log.LogInformation(Muted), order => log.LogInformation("Charged card for order {OrderId} through the gateway", order));
            };
        }
        Joining.StartLog4Net(new Neighbours());
        return (name, message) =>
        {
            var log = LogManager.GetLogger(name);
            return Choose(message, () => log.Info(Muted), kind switch
            {
                "format" => order => log.InfoFormat("Charged card for order {0} through the gateway", order),
                "pairs" => order => log.Info($"Charged card order={order} gateway=acme status=accepted"),
                _ => order => log.Info($"Charged card for order {order} through the gateway"),
            });
        };
    }

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) => Count(formatter(state, exception));

    public void Dispose()
    {
    }

    protected override void Append(LoggingEvent loggingEvent) => Count(loggingEvent.RenderedMessage);

    private static void Count(string? line) => Written += string.IsNullOrEmpty(line) ? 0 : 1;

    private static Action<int> Choose(string message, Action muted, Action<int> charged) => message switch
    {
        "muted" => _ => muted(),
        "seen" => _ => charged(7),
        _ => charged,
    };
}
