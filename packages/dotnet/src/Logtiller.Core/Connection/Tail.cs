namespace Logtiller.Connection;

/// <summary>One tail's place in the buffer, and its window of unacknowledged batches.</summary>
internal sealed class Tail(string id, Func<WireEvent, bool> matches, long afterSeq)
{
    /// <summary>A tail without matches says how far it has read this often, so that resuming it finds no false gap.</summary>
    private const int ProgressMs = 1000;
    private int unacknowledged;
    private long sentThrough = afterSeq;
    private long sentAt = Clock.Monotonic;

    public long Cursor { get; private set; } = afterSeq;

    /// <summary>Whether the window has room for another batch.</summary>
    public bool MaySend => Volatile.Read(ref unacknowledged) < Limits.TailWindow;

    /// <returns>Whether the tail was waiting for this.</returns>
    public bool Acknowledge() => Interlocked.Decrement(ref unacknowledged) == Limits.TailWindow - 1;

    /// <summary>Reads as many of the events as fit in a batch. Null when there is nothing to say.</summary>
    public JsonObject? NextBatch(IEnumerable<WireEvent> events)
    {
        var found = new List<JsonObject>();
        long skipped = 0;
        int room = Limits.BatchBytes;
        foreach (var next in events.TakeWhile(each => each.WireBytes <= room))
        {
            skipped += next.Seq - Cursor - 1;
            Cursor = next.Seq;
            if (!matches(next)) continue;
            found.Add(next.ToJson());
            room -= next.WireBytes;
        }
        if (found.Count == 0 && skipped == 0 && (Cursor == sentThrough || Clock.Monotonic - sentAt < ProgressMs)) return null;
        var batch = new JsonObject { ["id"] = id, ["events"] = found, ["afterSeq"] = sentThrough, ["throughSeq"] = Cursor, ["skipped"] = skipped };
        (sentThrough, sentAt) = (Cursor, Clock.Monotonic);
        Interlocked.Increment(ref unacknowledged);
        return batch;
    }
}
