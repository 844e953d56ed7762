using System.Collections.Concurrent;
using Logtiller.Events;

namespace Logtiller.Connection;

/// <summary>One connection's tails. Each is only a cursor into the buffer, so a slow reader costs no memory and a log call nothing.</summary>
internal sealed class Tails(EventBuffer buffer, SocketIoChannel channel)
{
    /// <summary>How long events gather before a batch leaves.</summary>
    private const int GatherMs = 20;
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
            foreach (var tail in tails.Values.Where(each => each.MaySend))
            {
                var events = buffer.ReadAfter(tail.Cursor, Limits.BatchEvents);
                if (tail.NextBatch(events) is { } batch)
                {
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
        if (tail.Acknowledge()) changed.Raise();
    }
}
