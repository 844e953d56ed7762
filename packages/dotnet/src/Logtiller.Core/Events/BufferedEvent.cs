namespace Logtiller.Events;

/// <summary>An event in the buffer. <see cref="Read"/> is the only way to its text, so no reader can see or probe a secret.</summary>
internal sealed class BufferedEvent
{
    private readonly RawEvent content = new();
    private bool consoleOnly;

    public BufferedEvent(RawEvent raw, bool consoleOnly) => Fill(raw, consoleOnly);

    public long Seq { get; set; }
    public long Time { get; set; }
    public int LevelValue => content.Level.Value;
    public string? Logger => content.Logger;
    public int HeapBytes => content.HeapBytes;

    /// <summary>Only the buffer has ever had it, so once it has left, it may be filled again. The buffer's lock guards this.</summary>
    public bool IsReusable { get; set; }

    /// <summary>Makes it another event. Only for one that <see cref="IsReusable"/>.</summary>
    public BufferedEvent Fill(RawEvent raw, bool isConsoleOnly)
    {
        content.CopyFrom(raw);
        (Time, consoleOnly) = (raw.Time, isConsoleOnly);
        return this;
    }

    /// <summary>
    /// Redacts it anew each time. If a search kept its results, the garbage collector would stop the application for tens
    /// of milliseconds to move them.
    /// </summary>
    public WireEvent Read(Redactor redactor) => EventRedactor.Redact(content, Seq, Time, consoleOnly, redactor);

    /// <summary>A test for the events that have this one's value under the first of the keys that it has; null if it has none.</summary>
    public Predicate<BufferedEvent>? SharingFirstOf(string[] keys)
    {
        if (Array.Find(keys, name => IdUnder(name) is not null) is not { } key) return null;
        string? id = IdUnder(key);
        return other => other.IdUnder(key) == id;
    }

    private string? IdUnder(string key) => content.Property(key) is var value and (string or IFormattable) ? JsonWriter.ScalarText(value) : null;
}
