using System.Collections.Concurrent;

namespace Logtiller.Connection;

/// <summary>One connection's tails. Each is only a cursor into the buffer, so a slow reader costs no memory and a log call nothing.</summary>
internal sealed class Tails(AgentRuntime runtime, SocketIoChannel channel, Signal changed)
{
    /// <summary>How long events gather before a batch leaves.</summary>
    private const int GatherMs = 20;
    private readonly ConcurrentDictionary<string, Tail> tails = new();

    /// <summary>Starting a tail whose id is running replaces it.</summary>
    public JsonObject Start(JsonObject request, Func<WireEvent, bool> matches)
    {
        string id = request.Required<string>("id");
        if (!tails.ContainsKey(id) && tails.Count >= Limits.Tails)
        {
            throw new InvalidOperationException($"This instance already serves {Limits.Tails} tails. Close one, then try again.");
        }
        long last = runtime.Buffer.LastSeq, afterSeq = (long)Math.Max(0, Math.Min(request.Number("afterSeq") ?? last, last));
        tails[id] = new Tail(id, matches, afterSeq);
        changed.Raise();
        return new JsonObject { ["afterSeq"] = afterSeq };
    }

    public void Stop(string id) => tails.TryRemove(id, out _);

    /// <returns>Milliseconds until the next step is due.</returns>
    public int Step()
    {
        bool behind = false;
        foreach (var tail in tails.Values.Where(each => each.MaySend))
        {
            var events = runtime.Buffer.ReadAfter(tail.Cursor, Limits.BatchEvents);
            if (tail.NextBatch(events.Select(each => each.Read(runtime.Settings.Redactor))) is { } batch) channel.Emit("tail.batch", batch, _ => Acknowledged(tail));
            behind |= events.Count == Limits.BatchEvents || tail.Cursor < events.LastOrDefault()?.Seq;
        }
        return behind ? 0 : tails.IsEmpty ? int.MaxValue : GatherMs;
    }

    private void Acknowledged(Tail tail)
    {
        if (tail.Acknowledge()) changed.Raise();
    }
}
