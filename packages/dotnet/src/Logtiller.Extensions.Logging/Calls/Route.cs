namespace Logtiller.Extensions.Logging;

/// <summary>What one category's log calls do, worked out when settings change and never per call.</summary>
internal sealed class Route
{
    private readonly string category;
    private readonly Passage[] passages;

    public Route(Routing routing, string category)
    {
        var node = routing.Tree.NodeOf(category);
        var planned = routing.Tree.GateOf(node);
        var configured = node.Configured.Named();
        (Routing, this.category, passages) = (routing, category, node.Passages);
        Gate = routing.IsSuspended || planned.Source?.Meter.Exhausted is not null ? new Gate(configured, null, configured, []) : planned;
        Statements = routing.IsSuspended ? null : routing.Tree.Plan.For(category)?.Statements;
        Floor = LogLevels.From(Gate.Floor);
        IsOverridden = Gate.Source is not null;
    }

    public Routing Routing { get; }
    public Gate Gate { get; }
    public StatementGate? Statements { get; }

    /// <summary>No event below this is enabled, in any context.</summary>
    public LogLevel Floor { get; }

    /// <summary>An override sets the level for the outputs. Otherwise the factory gets every call, as it would without the agent.</summary>
    public bool IsOverridden { get; }

    /// <summary>Gives an event that an override enables to the providers from which a general filter rule has just kept it.</summary>
    public void WritePastRules<TState>(LogLevel level, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        foreach (var (output, rule, _) in passages)
        {
            if (rule is not { YieldsToOverrides: true } || level >= rule.Level) continue;
            try
            {
                if (output.LoggerFor(category) is var logger && logger.IsEnabled(level)) logger.Log(level, eventId, state, exception, formatter);
            }
            catch (Exception cause)
            {
                // Without the override, the application's call would have done nothing.
                Faults.Report($"{output.Name} could not write an event of {category}", cause);
            }
        }
    }
}
