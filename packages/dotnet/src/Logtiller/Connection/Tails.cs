using System.Collections.Concurrent;
using Logtiller.Events;

namespace Logtiller.Connection;

/// <summary>One connection's tails. Each is only a cursor into the buffer, so a slow reader costs no memory and a log call nothing.</summary>
internal sealed class Tails(EventBuffer buffer, SocketIoChannel channel)
{
    /// <summary>How long events gather before a batch leaves.</summary>
    private const int GatherMs = 20;

    /// <summary>A tail without matches says how far it has read this often, so that resuming it finds no false gap.</summary>
    private const int ProgressMs = 1000;
    private readonly ConcurrentDictionary<string, Tail> tails = new();
    private readonly Signal changed = new();

    /// <summary>Starting a tail whose id is running replaces it.</summary>
    public JsonObject Start(JsonObject request, Func<WireEvent, bool> matches)
    {
        string id = request.Required<string>("id");
        if (!tails.ContainsKey(id) && tails.Count >= Limits.Tails)
        {
            throw new InvalidOperationException($"This instance already serves {Limits.Tails} tails. Close one, then try again.");
        }
        long last = buffer.LastSeq, afterSeq = (long)Math.Max(0, Math.Min(request.Number("afterSeq") ?? last, last));
        tails[id] = new Tail(id, matches, afterSeq);
        changed.Raise();
        return new JsonObject { ["afterSeq"] = afterSeq };
    }

    public void Stop(string id) => tails.TryRemove(id, out _);

    public async Task RunAsync()
    {
        while (true)
        {
            bool behind = false;
            foreach (var tail in tails.Values.Where(each => Volatile.Read(ref each.Unacknowledged) < Limits.TailWindow))
            {
                var events = buffer.ReadAfter(tail.Cursor, Limits.BatchEvents);
                if (tail.NextBatch(events) is { } batch)
                {
                    Interlocked.Increment(ref tail.Unacknowledged);
                    await channel.EmitAsync("tail.batch", batch, _ => Acknowledged(tail)).ConfigureAwait(false);
                }
                behind |= events.Count == Limits.BatchEvents || tail.Cursor < events.LastOrDefault()?.Seq;
            }
            if (behind) changed.Raise();
            await changed.WaitAsync(tails.IsEmpty ? Timeout.Infinite : GatherMs, channel.Closed).ConfigureAwait(false);
        }
    }

    private void Acknowledged(Tail tail)
    {
        if (Interlocked.Decrement(ref tail.Unacknowledged) == Limits.TailWindow - 1) changed.Raise();
    }

    private sealed class Tail(string id, Func<WireEvent, bool> matches, long afterSeq)
    {
        public int Unacknowledged;
        private long sentThrough = afterSeq;
        private long sentAt = Clock.Monotonic;

        public long Cursor { get; private set; } = afterSeq;

        /// <summary>Reads as many of the events as fit in a batch. Null when there is nothing to say.</summary>
        public JsonObject? NextBatch(List<WireEvent> events)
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
            return batch;
        }
    }
}
