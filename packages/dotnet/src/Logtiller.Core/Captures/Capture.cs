namespace Logtiller.Captures;

/// <summary>A capture that the server has not stored yet.</summary>
/// <param name="Read">Its upload, the same each time; null if there turns out to be nothing to send.</param>
/// <param name="Done">Called once, with whether the server stored it.</param>
internal sealed record Capture(Func<JsonObject?> Read, Action<bool>? Done = null)
{
    /// <summary>An upload that ends with the last of the events, and has as many before it as fit.</summary>
    public static JsonObject Assemble(string kind, JsonObject instance, List<BufferedEvent> events, int most, int mostBytes, Redactor redactor)
    {
        var kept = WireEvent.Fit(Enumerable.Reverse(events).Select(each => each.Read(redactor)), most, mostBytes);
        var error = kept[0];
        string? cause = error.Error?.Text("message");
        return new JsonObject
        {
            ["id"] = Guid.NewGuid().ToString(),
            ["kind"] = kind,
            ["instance"] = instance,
            ["time"] = error.Time,
            ["title"] = (cause is null || error.Message.Contains(cause) ? error.Message : $"{error.Message}: {cause}").Cut(500),
            ["events"] = Enumerable.Reverse(kept).Select(each => each.ToJson()),
            ["omitted"] = events.Count - kept.Count,
        };
    }
}
