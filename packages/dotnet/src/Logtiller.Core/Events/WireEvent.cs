namespace Logtiller.Events;

/// <summary>An event as the console may see it: redacted and bounded.</summary>
internal sealed class WireEvent
{
    public long Seq { get; init; }
    public long Time { get; init; }
    public string Level { get; init; } = "";
    public int LevelValue { get; init; }
    public string? Logger { get; init; }
    public string Message { get; init; } = "";

    /// <summary>Its statement's text, where masking the message would not give it.</summary>
    public string? Template { get; init; }
    public JsonObject Properties { get; init; } = [];
    public JsonObject? Error { get; init; }
    public bool ConsoleOnly { get; init; }
    public bool Truncated { get; init; }

    /// <summary>No less than it takes in a message.</summary>
    public int WireBytes { get; init; }

    /// <summary>Its statement's text.</summary>
    public string Statement => Template ?? StatementText.Of(Message, Properties);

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
    .With("template", Template)
    .With("error", Error)
    .With("consoleOnly", ConsoleOnly ? true : null)
    .With("truncated", Truncated ? true : null);

    /// <summary>The first of these events that fit.</summary>
    public static List<WireEvent> Fit(IEnumerable<WireEvent> events, int most, int mostBytes = Limits.BatchBytes)
    {
        int bytes = 0;
        return events.Take(most).TakeWhile(next => (bytes += next.WireBytes) <= mostBytes).ToList();
    }
}
