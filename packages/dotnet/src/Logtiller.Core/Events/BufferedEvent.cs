namespace Logtiller.Events;

/// <summary>An event in the buffer. <see cref="Read"/> is the only way to its text, so no reader can see or probe a secret.</summary>
internal sealed class BufferedEvent
{
    /// <summary>A <see cref="RawEvent"/> until the first read, then a <see cref="WireEvent"/>.</summary>
    private volatile object content = new RawEvent();
    private bool consoleOnly;

    public BufferedEvent(RawEvent raw, bool consoleOnly) => Fill(raw, consoleOnly);

    public long Seq { get; set; }
    public long Time { get; set; }
    public int LevelValue { get; private set; }
    public string? Logger { get; private set; }
    public int HeapBytes { get; private set; }

    /// <summary>Only the buffer has ever had it, so once it has left, it may be filled again. The buffer's lock guards this.</summary>
    public bool IsReusable { get; set; }

    /// <summary>Makes it another event. Only for one that <see cref="IsReusable"/>.</summary>
    public BufferedEvent Fill(RawEvent raw, bool isConsoleOnly)
    {
        ((RawEvent)content).CopyFrom(raw);
        (Time, LevelValue, Logger, HeapBytes, consoleOnly) = (raw.Time, raw.Level.Value, raw.Logger, raw.HeapBytes, isConsoleOnly);
        return this;
    }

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
