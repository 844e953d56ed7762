namespace Logtiller.Events;

/// <summary>
/// An unbroken run of the newest events, preceded by the warnings and errors that it outran. Readers hold the lock only
/// to copy a few references, so a search never delays a log call.
/// </summary>
internal sealed class EventBuffer(int maxEvents, long maxBytes)
{
    /// <summary>The part of each limit that warnings and errors may hold on to after their turn to leave has come.</summary>
    private const double ReservedShare = 0.25;
    private readonly object gate = new();
    private readonly EventRing recent = new();
    private readonly EventRing reserve = new();
    private readonly ActivityCounter activity = new(() => Clock.Now);
    private long lastSeq;
    private long lastTime;
    private long lastDropped;

    /// <summary>An event that has left unread, whose memory the next one takes.</summary>
    private BufferedEvent? spare;

    public long LastSeq => Volatile.Read(ref lastSeq);

    public long? OldestTime => ReadAfter(0, 1).FirstOrDefault()?.Time;

    /// <summary>From this time on, no event is missing.</summary>
    public long? CompleteSince => ReadAfter(Interlocked.Read(ref lastDropped), 1).FirstOrDefault()?.Time;

    /// <summary>For an event that the caller goes on using.</summary>
    public void Add(BufferedEvent added)
    {
        lock (gate) Append(added);
    }

    public void Add(RawEvent raw, bool consoleOnly)
    {
        lock (gate)
        {
            var added = spare?.Fill(raw, consoleOnly) ?? new BufferedEvent(raw, consoleOnly) { IsReusable = true };
            spare = null;
            Append(added);
        }
    }

    /// <summary>Oldest first.</summary>
    public List<BufferedEvent> ReadAfter(long seq, int most)
    {
        var events = new List<BufferedEvent>();
        lock (gate)
        {
            reserve.CopyAfter(seq, events, most);
            recent.CopyAfter(seq, events, most);
            foreach (var handedOut in events) handedOut.IsReusable = false;
        }
        return events;
    }

    /// <summary>The events up to a number that are still there when their turn comes, oldest first.</summary>
    public IEnumerable<BufferedEvent> ReadThrough(long last)
    {
        for (var chunk = ReadAfter(0, 256); chunk.Count > 0; chunk = ReadAfter(chunk[chunk.Count - 1].Seq, 256))
        {
            foreach (var next in chunk)
            {
                if (next.Seq > last) yield break;
                yield return next;
            }
        }
    }

    /// <summary>How many events have entered lately, whether or not they are still here.</summary>
    public JsonObject Activity(bool byLogger)
    {
        lock (gate) return activity.Read(byLogger);
    }

    public JsonObject Describe()
    {
        lock (gate)
        {
            return new JsonObject
            {
                ["name"] = null,
                ["events"] = recent.Count + reserve.Count,
                ["bytes"] = recent.Bytes + reserve.Bytes,
                ["maxEvents"] = maxEvents,
                ["maxBytes"] = maxBytes,
                ["oldestTime"] = OldestTime,
            };
        }
    }

    /// <summary>Numbers the event. Times never go back, though threads overtake each other and the wall clock may step.</summary>
    private void Append(BufferedEvent added)
    {
        activity.Count(added);
        Volatile.Write(ref lastSeq, added.Seq = lastSeq + 1);
        added.Time = lastTime = Math.Max(lastTime, added.Time);
        recent.Push(added);
        while (recent.Count + reserve.Count > maxEvents || recent.Bytes + reserve.Bytes > maxBytes) MakeRoom();
    }

    private void MakeRoom()
    {
        bool overShare = reserve.Count > maxEvents * ReservedShare || reserve.Bytes > maxBytes * ReservedShare;
        bool fromReserve = overShare || (recent.Count <= 1 && reserve.Count > 0);
        var oldest = (fromReserve ? reserve : recent).Shift();
        if (!fromReserve && oldest.LevelValue >= NamedLevel.Warn.Value) reserve.Push(oldest);
        else (lastDropped, spare) = (Math.Max(lastDropped, oldest.Seq), oldest.IsReusable ? oldest : null);
    }
}
