namespace Logtiller.Sources;

/// <summary>What conditions are tested against. It is valid only during the log call.</summary>
internal interface IEventContext
{
    /// <summary>Whether a key, or a dotted path into dictionaries, has a value with this text.</summary>
    bool Holds(string key, string wanted);
}

/// <summary>
/// Marks the time for which a facade is passing an event to the libraries behind it. The facade records that event and
/// pays for it. A source behind it still decides what its appenders get, by the facade's context, but leaves statements to the facade.
/// </summary>
internal readonly struct Handover : IDisposable
{
    [ThreadStatic]
    private static (AgentRuntime? Agent, IEventContext? Context, bool EnablesStatement) current;
    private readonly (AgentRuntime?, IEventContext?, bool) outer;

    public Handover(AgentRuntime agent, IEventContext context, Admission admission) =>
        (outer, current) = (current, (agent, context, admission is { Reach: Reach.Appenders, Payer.Statement: not null }));

    /// <summary>Whether an override on its statement sends the event that is being passed on to the appenders.</summary>
    public static bool EnablesStatement => current.EnablesStatement;

    /// <summary>The context of the event that this agent's facade is passing on, on this thread, if it is.</summary>
    public static IEventContext? To(AgentRuntime agent) => current.Agent == agent ? current.Context : null;

    public void Dispose() => current = outer;
}
