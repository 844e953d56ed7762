using System.Collections.Concurrent;
using Logtiller.Extensions.Logging;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using ILogger = Microsoft.Extensions.Logging.ILogger;
using ILoggerFactory = Microsoft.Extensions.Logging.ILoggerFactory;

namespace Logtiller.Tests;

/// <summary>A real logger factory with an agent's runtime in front of it.</summary>
internal sealed class TestFactory : TestAgent
{
    /// <summary>As in the project templates.</summary>
    public static readonly string[] Usual = ["LogLevel:Default=Information", "LogLevel:Microsoft.AspNetCore=Warning"];
    private readonly ServiceProvider services;
    private readonly FactorySource source;

    /// <param name="settings">The <c>Logging</c> section, as on a command line.</param>
    public TestFactory(string[]? settings = null, Action<ILoggingBuilder>? logging = null, AgentOptions? options = null)
    {
        Settings = new ConfigurationBuilder().AddInMemoryCollection((settings ?? Usual).Select(each => each.Split('=')).ToDictionary(pair => pair[0], string? (pair) => pair[1])).Build();
        services = new ServiceCollection().AddLogging(builder =>
        {
            builder.AddConfiguration(Settings).AddProvider(Out);
            logging?.Invoke(builder);
        }).BuildServiceProvider();
        Output[] outputs = [.. services.GetServices<ILoggerProvider>().Select(Output.Of)];
        source = new FactorySource(StartRuntime(options), Inner, outputs, services.GetRequiredService<IOptionsMonitor<LoggerFilterOptions>>());
        Runtime.Controller.Add(source);
        Runtime.Controller.Pass();
    }

    public IConfigurationRoot Settings { get; }

    public OutProvider Out { get; } = new();

    /// <summary>The factory as it is without the agent.</summary>
    public ILoggerFactory Inner => services.GetRequiredService<ILoggerFactory>();

    public ILogger Log(string category) => source.LoggerFor(category);

    public override void Dispose()
    {
        base.Dispose();
        services.Dispose();
    }
}

/// <summary>An ordinary provider, which keeps the messages that it is given.</summary>
[ProviderAlias("Out")]
public class OutProvider : ILoggerProvider, ILogger
{
    public ConcurrentQueue<string> Messages { get; } = new();

    public Action? Written { get; set; }

    public LogLevel Least { get; init; }

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= Least;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (IsEnabled(logLevel)) Messages.Enqueue(formatter(state, exception));
        Written?.Invoke();
    }

    public void Dispose() => GC.SuppressFinalize(this);
}

[ProviderAlias("Second")]
public sealed class SecondProvider : OutProvider;
