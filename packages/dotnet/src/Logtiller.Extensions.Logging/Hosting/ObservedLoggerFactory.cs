using Microsoft.Extensions.Options;

namespace Logtiller.Extensions.Logging;

/// <summary>The application's own factory, with the agent in front of it once that is started. The agent stops with it.</summary>
internal sealed class ObservedLoggerFactory(ILoggerFactory inner, bool ownsInner) : ILoggerFactory
{
    private Agent? agent;
    private FactorySource? source;
    private IDisposable? repositories;
    private int disposed;

    /// <param name="settings">The agent's.</param>
    /// <param name="outputs">Where the factory writes.</param>
    /// <param name="rules">Null for a factory that does not apply filter rules.</param>
    public void Start(AgentSettings settings, Output[] outputs, IOptionsMonitor<LoggerFilterOptions>? rules)
    {
        agent = Agent.Acquire(settings);
        source = new FactorySource(agent.Runtime, inner, outputs, rules);
        agent.Runtime.Controller.Add(source);
        repositories = Log4NetAgent.Join(agent.Runtime);
        agent.Connect();
    }

    public ILogger CreateLogger(string categoryName) => source is null ? inner.CreateLogger(categoryName) : source.LoggerFor(categoryName);

    public void AddProvider(ILoggerProvider provider)
    {
        inner.AddProvider(provider);
        if (source is null) return;
        // "loggerFactory.AddLog4Net()" configures log4net only now.
        source.Add(provider);
        source.Runtime.Controller.Pass(reconfigured: true);
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 1) return;
        if (agent is not null)
        {
            agent.Runtime.Controller.Remove(source!);
            repositories?.Dispose();
            agent.Release(mayCrash: true);
        }
        if (ownsInner) inner.Dispose();
    }
}
