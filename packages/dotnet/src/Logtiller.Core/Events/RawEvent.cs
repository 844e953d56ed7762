namespace Logtiller.Events;

/// <summary>The beginning of a text that was too long to keep.</summary>
internal sealed record CutText(string Start, int WholeLength);

/// <summary>Named values in order. Where a key is repeated, the first counts.</summary>
internal sealed class RawMembers : List<KeyValuePair<string, object?>>
{
    public object? Get(string key)
    {
        foreach (var member in this)
        {
            if (member.Key == key) return member.Value;
        }
        return null;
    }
}

/// <summary>An exception's link. The texts are strings or <see cref="CutText"/>.</summary>
internal sealed record RawError(string Name, object Message, object? Frames = null, RawMembers? Data = null, RawError? Cause = null, List<RawError>? Members = null);

/// <summary>
/// An event as a log call leaves it: copied by an <see cref="EventFreezer"/>, and not redacted. Its values are immutable
/// scalars, <see cref="CutText"/>, <see cref="RawMembers"/> and lists, so it holds no object of the application's.
/// </summary>
internal sealed class RawEvent
{
    public long Time { get; init; }
    public NamedLevel Level { get; init; } = NamedLevel.Info;
    public string? Logger { get; init; }
    public object Message { get; init; } = "";

    /// <summary>The message's template, such as <c>Paid {Amount}</c>, where the library has one. Its arguments are the first properties.</summary>
    public string? Template { get; init; }
    public RawMembers Properties { get; init; } = [];
    public RawError? Error { get; init; }
    public bool Truncated { get; init; }

    /// <summary>The span in which it was logged.</summary>
    public SpanIds? Span { get; init; }

    /// <summary>What it takes on the heap, before or after it is redacted, whichever is more.</summary>
    public int HeapBytes { get; init; }

    public object? Property(string key) => Properties.Get(key) ?? (key == ActiveTrace.TraceId ? Span?.Trace : null);
}
