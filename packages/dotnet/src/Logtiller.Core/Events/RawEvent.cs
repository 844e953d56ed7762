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
/// An event as a log call leaves it: filled by an <see cref="EventFreezer"/>, and not redacted. Its values are immutable
/// scalars, <see cref="CutText"/>, <see cref="RawMembers"/> and lists, so it holds no object of the application's.
/// </summary>
/// <param name="capacity">How many characters it can pack.</param>
internal sealed class RawEvent(int capacity = 0)
{
    /// <summary>The message, each property's key and value, and the ids of the trace and the span.</summary>
    private PackedValues values = new(capacity);

    public long Time { get; set; }
    public NamedLevel Level { get; set; } = NamedLevel.Info;
    public string? Logger { get; set; }

    /// <summary>The message's template, such as <c>Paid {Amount}</c>, where the library has one. Its arguments are the first properties.</summary>
    public string? Template { get; set; }
    public RawError? Error { get; set; }
    public bool Truncated { get; set; }

    /// <summary>No less than it takes on the heap.</summary>
    public int HeapBytes { get; set; }

    /// <summary>Forgets the values that it had. Then come its properties, and <see cref="End"/>.</summary>
    public void Begin(object message)
    {
        values.Clear();
        values.Add(message);
    }

    public void Add(string key, object? value)
    {
        values.Add(key);
        values.Add(value);
    }

    /// <param name="span">The one in which it was logged.</param>
    public void End(SpanIds? span)
    {
        values.Add(span?.Trace);
        values.Add(span?.Span);
    }

    /// <summary>Replaces what it held. Nobody may be reading it.</summary>
    public void CopyFrom(RawEvent source)
    {
        values.CopyFrom(source.values);
        (Time, Level, Logger, Template, Error, Truncated, HeapBytes) = (source.Time, source.Level, source.Logger, source.Template, source.Error, source.Truncated, source.HeapBytes);
    }

    public (object Message, RawMembers Properties, SpanIds? Span) Unpack()
    {
        var all = values.Unpack();
        var properties = new RawMembers();
        int at = 1;
        for (; at < all.Count - 2; at += 2) properties.Add(new((string)all[at]!, all[at + 1]));
        return (all[0]!, properties, all[at] is string trace ? new SpanIds(trace, (string)all[at + 1]!) : null);
    }

    public object? Property(string key)
    {
        var (_, properties, span) = Unpack();
        return properties.Get(key) ?? (key == ActiveTrace.TraceId ? span?.Trace : null);
    }
}
