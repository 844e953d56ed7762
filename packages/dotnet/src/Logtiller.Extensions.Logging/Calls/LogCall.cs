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

    public LogLevel Level { get; } = level;
    public EventId EventId { get; } = eventId;
    public TState State { get; } = state;
    public Exception? Exception { get; } = exception;

    /// <summary>The formatter that providers are given. The agent keeps their text, and so need not render the arguments again.</summary>
    public string Format(TState given, Exception? thrown) => message = formatter(given, thrown);

    public bool Holds(string key, string wanted) => (AmbientContext.Find(innermost, key) ?? Scopes.Find(State, key)) is { } value && Conditions.Matches(value, wanted);

    public RawEvent Freeze()
    {
        var freezer = new EventFreezer(message ?? EventFreezer.Read(this, call => call.Format(call.State, call.Exception)), Exception);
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
        if (AmbientContext.Traced is { } activity)
        {
            freezer.Add(AmbientContext.TraceId, activity.TraceId.ToHexString());
            freezer.Add(AmbientContext.SpanId, activity.SpanId.ToHexString());
        }
        return freezer.Finish(time, Level.Named(), category, template);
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
