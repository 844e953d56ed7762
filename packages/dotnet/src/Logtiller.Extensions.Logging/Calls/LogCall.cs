namespace Logtiller.Extensions.Logging;

/// <summary>One call of <see cref="ILogger.Log"/> at an enabled level.</summary>
internal sealed class LogCall<TState>(
    string category,
    LogLevel level,
    EventId eventId,
    TState state,
    Exception? exception,
    Func<TState, Exception?, string> formatter,
    Scopes.Scope? innermost) : ILogCall
{
    private readonly long time = Clock.Now;
    private string? message;

    /// <summary>The agent has rendered the message, and no provider has yet.</summary>
    private bool isRenderedEarly;

    public LogLevel Level { get; } = level;
    public EventId EventId { get; } = eventId;
    public TState State { get; } = state;
    public Exception? Exception { get; } = exception;

    public string Message => message ?? EventFreezer.Read(this, call => call.RenderEarly());

    public string? Template => Scopes.TemplateOf(State);

    /// <summary>The formatter that providers are given. They and the agent share a text, so the agent renders no argument again.</summary>
    public string Format(TState given, Exception? thrown)
    {
        bool shared = isRenderedEarly && thrown == Exception;
        isRenderedEarly = false;
        return shared ? message! : message = formatter(given, thrown);
    }

    public bool Holds(string key, string wanted) =>
        (AmbientContext.Find(innermost, key) ?? Scopes.Find(State, key) ?? ActivityTrace.Instance.ValueOf(key)) is { } value && Conditions.Matches(value, wanted);

    public RawEvent Freeze(RawEvent into)
    {
        var freezer = new EventFreezer(into, Message, Exception);
        string? template = AddPairs(freezer, Scopes.PairsOf(State));
        if (EventId.Id != 0) freezer.Add("EventId", EventId.Id);
        if (EventId.Name is not null) freezer.Add("EventName", EventId.Name);

        List<object?>? unnamed = null;
        for (var scope = innermost; scope is not null; scope = scope.Outer)
        {
            if (Scopes.PairsOf(scope.State) is { } pairs) AddPairs(freezer, pairs);
            else if (scope.State is not null) (unnamed ??= []).Insert(0, scope.State);
        }
        if (unnamed is not null) freezer.Add("Scope", unnamed);
        return freezer.Finish(time, Level.Named(), category, template, ActivityTrace.Instance.Ids);
    }

    private string RenderEarly()
    {
        message = formatter(State, Exception);
        isRenderedEarly = true;
        return message;
    }

    /// <returns>The template among them, if there is one.</returns>
    private static string? AddPairs(EventFreezer freezer, IEnumerable<KeyValuePair<string, object?>>? pairs)
    {
        string? template = null;
        try
        {
            foreach (var pair in pairs ?? [])
            {
                // Serilog's "@" and "$" say how to capture a value, and are no part of its name.
                if (Scopes.IsTemplate(pair.Key)) template = pair.Value as string;
                else if (pair.Key is { } key) freezer.Add(key.Length > 1 && key[0] is '@' or '$' ? key.Substring(1) : key, pair.Value);
            }
        }
        catch (Exception)
        {
            // A template may name more arguments than the call has. Those that were read are kept.
        }
        return template;
    }
}
