namespace Logtiller.Events;

/// <summary>An event in the buffer. <see cref="Read"/> is the only way to its text, so no reader can see or probe a secret.</summary>
internal sealed class BufferedEvent(RawEvent raw, bool consoleOnly)
{
    /// <summary>A <see cref="RawEvent"/> until the first read, then a <see cref="WireEvent"/>.</summary>
    private volatile object content = raw;

    public long Seq { get; set; }
    public long Time { get; set; } = raw.Time;
    public int LevelValue { get; } = raw.Level.Value;
    public string? Logger { get; } = raw.Logger;
    public int HeapBytes { get; } = raw.HeapBytes;

    public WireEvent Read(Redactor redactor)
    {
        object held = content;
        return held as WireEvent ?? (WireEvent)(content = EventRedactor.Redact((RawEvent)held, Seq, Time, consoleOnly, redactor));
    }

    /// <summary>A test for the events that have this one's value under the first of the keys that it has; null if it has none.</summary>
    public Predicate<BufferedEvent>? SharingFirstOf(string[] keys)
    {
        if (Array.Find(keys, name => IdUnder(name) is not null) is not { } key) return null;
        string? id = IdUnder(key);
        return other => other.IdUnder(key) == id;
    }

    private string? IdUnder(string key)
    {
        object held = content;
        object? value = held is WireEvent read ? read.Properties.Get(key) : ((RawEvent)held).Property(key);
        return value is string or IFormattable ? JsonWriter.ScalarText(value) : null;
    }
}
