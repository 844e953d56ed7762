namespace Logtiller.Sources;

/// <summary>The ids of a span, in lower-case hexadecimal.</summary>
internal readonly record struct SpanIds(string Trace, string Span);

/// <summary>Reads the current <c>Activity</c>. This assembly does not refer to that type, so that it adds no package to an application.</summary>
internal abstract class ActiveTrace
{
    public const string TraceId = "trace_id";
    public const string SpanId = "span_id";
    private const string BaggagePrefix = "baggage.";

    /// <summary>What an activity without W3C ids has for its trace.</summary>
    private const string NoTrace = "00000000000000000000000000000000";

    /// <summary>Whether any log call of this process has been within an activity.</summary>
    public static bool HasBeenSeen { get; private set; }

    /// <summary>Whether or not the span is sampled.</summary>
    public SpanIds? Ids => Seen() is { } activity && IdsOf(activity) is { Trace: not NoTrace } ids ? ids : null;

    protected abstract object? Current { get; }

    public static bool IsBaggage(string key) => key.StartsWith(BaggagePrefix, StringComparison.Ordinal);

    /// <summary>What the trace has for a key of a condition. Ask only if the call and its context lack that key.</summary>
    public string? ValueOf(string key) => key switch
    {
        TraceId => Ids?.Trace,
        SpanId => Ids?.Span,
        _ => IsBaggage(key) && Seen() is { } activity ? BaggageOf(activity, key.Substring(BaggagePrefix.Length)) : null,
    };

    protected abstract SpanIds IdsOf(object activity);

    protected abstract string? BaggageOf(object activity, string name);

    private object? Seen()
    {
        object? activity = Current;
        if (activity is not null && !HasBeenSeen) HasBeenSeen = true;
        return activity;
    }
}
