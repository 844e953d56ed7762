namespace Logtiller.Events;

/// <summary>An event as the console may see it: frozen, redacted and bounded. It holds no object of the application's.</summary>
internal sealed class WireEvent
{
    public long Seq { get; set; }
    public long Time { get; set; }
    public string Level { get; init; } = "";
    public int LevelValue { get; init; }
    public string? Logger { get; init; }
    public string Message { get; init; } = "";
    public JsonObject Properties { get; init; } = [];
    public JsonObject? Error { get; init; }
    public bool ConsoleOnly { get; init; }
    public bool Truncated { get; init; }

    /// <summary>No less than it takes on the heap.</summary>
    public int HeapBytes { get; init; }

    /// <summary>No less than it takes in a message.</summary>
    public int WireBytes { get; init; }

    public JsonObject ToJson() => new JsonObject
    {
        ["seq"] = Seq,
        ["time"] = Time,
        ["level"] = Level,
        ["levelValue"] = LevelValue,
        ["logger"] = Logger,
        ["message"] = Message,
        ["properties"] = Properties,
    }
    .With("error", Error)
    .With("consoleOnly", ConsoleOnly ? true : null)
    .With("truncated", Truncated ? true : null);

    /// <summary>The first of these events that fit in one batch.</summary>
    public static List<WireEvent> Fit(IEnumerable<WireEvent> events, int most)
    {
        int bytes = 0;
        return events.Take(most).TakeWhile(next => (bytes += next.WireBytes) <= Limits.BatchBytes).ToList();
    }
}
