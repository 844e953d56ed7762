using System.Diagnostics;

namespace Logtiller.Extensions.Logging;

/// <summary>
/// What surrounds a log call: its scopes and the current <see cref="Activity"/>. As a context it answers <c>IsEnabled</c>,
/// where a key that it lacks may yet come as one of the message's arguments.
/// </summary>
internal sealed class AmbientContext(Scopes.Scope? innermost) : IEventContext
{
    public const string TraceId = "trace_id";
    public const string SpanId = "span_id";

    /// <summary>Null unless there is an activity with W3C ids.</summary>
    public static Activity? Traced => Activity.Current is { IdFormat: ActivityIdFormat.W3C } activity ? activity : null;

    /// <summary>Of two scopes with the same key, the inner one counts.</summary>
    public static object? Find(Scopes.Scope? innermost, string key)
    {
        for (var scope = innermost; scope is not null; scope = scope.Outer)
        {
            if (Scopes.Find(scope.State, key) is { } value) return value;
        }
        return key switch
        {
            TraceId => Traced?.TraceId.ToHexString(),
            SpanId => Traced?.SpanId.ToHexString(),
            _ => null,
        };
    }

    public bool Holds(string key, string wanted) => Find(innermost, key) is not { } value || Conditions.Matches(value, wanted);
}
