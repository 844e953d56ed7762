namespace Logtiller.Extensions.Logging;

/// <summary>
/// What surrounds a log call: its scopes and the current trace. As a context it answers <c>IsEnabled</c>,
/// where a key that it lacks may yet come as one of the message's arguments.
/// </summary>
internal sealed class AmbientContext(Scopes.Scope? innermost) : IEventContext
{
    /// <summary>Of two scopes with the same key, the inner one counts.</summary>
    public static object? Find(Scopes.Scope? innermost, string key)
    {
        for (var scope = innermost; scope is not null; scope = scope.Outer)
        {
            if (Scopes.Find(scope.State, key) is { } value) return value;
        }
        return null;
    }

    public bool Holds(string key, string wanted) =>
        (Find(innermost, key) ?? ActivityTrace.Instance.ValueOf(key)) is { } value ? Conditions.Matches(value, wanted) : !ActiveTrace.IsBaggage(key);
}
