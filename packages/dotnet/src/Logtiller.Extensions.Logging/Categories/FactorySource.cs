using System.Collections.Concurrent;
using Microsoft.Extensions.Options;

namespace Logtiller.Extensions.Logging;

/// <summary>What log calls follow. Each change makes a new object, by which loggers know that their route is out of date.</summary>
/// <param name="tree">With its plan.</param>
/// <param name="isSuspended">No override holds.</param>
internal sealed class Routing(CategoryTree tree, bool isSuspended = false)
{
    public CategoryTree Tree { get; } = tree;
    public bool IsSuspended { get; } = isSuspended;
}

/// <summary>An <see cref="ILoggerFactory"/> as a source. The agent changes nothing in it: its loggers stand in front of the factory's own.</summary>
internal sealed class FactorySource : ISource
{
    /// <summary>Serilog's factory keeps no loggers, so an application can get away with a category for each request.</summary>
    public const int MostCategories = Limits.TreeLoggers;
    private readonly ILoggerFactory factory;
    private readonly ConcurrentDictionary<string, CategoryLogger> loggers = new();
    private readonly ConcurrentQueue<Output> outputs;
    private readonly IDisposable? subscription;
    private volatile FilterRules? rules;
    private Routing? routing;
    private int count;

    public FactorySource(AgentRuntime runtime, ILoggerFactory factory, Output[] outputs, IOptionsMonitor<LoggerFilterOptions>? filters)
    {
        (Runtime, this.factory, this.outputs) = (runtime, factory, new(outputs));
        if (filters is null) return;
        rules = new FilterRules(filters.CurrentValue);
        subscription = filters.OnChange(reloaded =>
        {
            rules = new FilterRules(reloaded);
            runtime.Controller.Pass(reconfigured: true);
        });
    }

    public AgentRuntime Runtime { get; }
    public Scopes Scopes { get; } = new();
    public FilterRules? Rules => rules;
    public IEnumerable<Output> Outputs => outputs;
    public IEnumerable<string> Categories => loggers.Select(each => each.Key);

    /// <summary>Null before the first pass and after the agent has stopped.</summary>
    public Routing? Routing => Volatile.Read(ref routing);

    public bool IsFacade => true;

    public bool IsReconfiguring => false;

    public bool HasCategory(string name) => loggers.ContainsKey(name);

    public ILogger LoggerFor(string category)
    {
        // The factory is asked each time, so that it refuses what it would have refused.
        var inner = factory.CreateLogger(category);
        if (category is null) return inner;
        if (loggers.TryGetValue(category, out var known)) return known;
        var logger = new CategoryLogger(category, inner, this);
        return Volatile.Read(ref count) < MostCategories && Interlocked.Increment(ref count) > 0 ? loggers.GetOrAdd(category, logger) : logger;
    }

    /// <summary>A factory that applies no rules hides its providers.</summary>
    public void Add(ILoggerProvider provider)
    {
        if (rules is not null) outputs.Enqueue(Output.Of(provider));
    }

    public SourceTree Read(IReadOnlyList<SourceTree> earlier)
    {
        foreach (var each in loggers) each.Value.ReportDisabledCalls();
        return new CategoryTree(this, earlier);
    }

    public void Follow(CategoryTree tree) => Volatile.Write(ref routing, new Routing(tree));

    public void Suspend(Override? ended)
    {
        if (Routing is { } present) Interlocked.CompareExchange(ref routing, new Routing(present.Tree, present.IsSuspended || ended is null), present);
    }

    public void Dispose()
    {
        subscription?.Dispose();
        Volatile.Write(ref routing, null);
    }
}
