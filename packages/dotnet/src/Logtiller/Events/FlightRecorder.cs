using System.Collections.Concurrent;
using Logtiller.Control;

namespace Logtiller.Events;

/// <summary>Saves the events that led up to an error on a logger whose flight recorder is on.</summary>
internal sealed class FlightRecorder(EventBuffer buffer, JsonObject instance)
{
    /// <summary>An error storm makes this many captures, then one for each interval.</summary>
    private const int Burst = 3;
    private const double IntervalMs = 60_000;
    private const int MostWaiting = 10;

    /// <summary>A capture is gathered inside the log call, before a flood can evict its events, so its work is bounded.</summary>
    private const int EventsScanned = 10_000;
    private const int MostEvents = 500;
    private static readonly string[] RequestKeys =
    [
        "requestId", "RequestId", "reqId", "request_id", "correlationId", "CorrelationId", "traceId", "TraceId", "trace_id",
    ];

    private readonly object gate = new();
    private double allowance = Burst;
    private long countedAt = Clock.Monotonic;

    /// <summary>Captures that the server has not stored yet. When full it keeps what it has: an outage's first errors say the most.</summary>
    public ConcurrentQueue<JsonObject> Waiting { get; } = new();

    /// <param name="error">Already in the buffer.</param>
    /// <param name="recorders">The overrides that watch its logger.</param>
    public void ErrorLogged(WireEvent error, List<Override> recorders)
    {
        if (recorders.Count == 0 || Waiting.Count >= MostWaiting || !TakeTurn()) return;

        string? key = Array.Find(RequestKeys, name => error.Properties.Get(name) is string or double);
        bool Belongs(WireEvent other) => key is null
            ? recorders.Exists(recorder => Names.IsWithin(other.Logger, recorder.Logger))
            : Equals(other.Properties.Get(key), error.Properties.Get(key));

        var related = buffer.ReadAfter(error.Seq - EventsScanned, EventsScanned).FindAll(other => other.Seq < error.Seq && Belongs(other));
        related.Add(error);
        related.Reverse();
        var kept = WireEvent.Fit(related, MostEvents);
        kept.Reverse();

        string? cause = error.Error?.Text("message");
        Waiting.Enqueue(new JsonObject
        {
            ["id"] = Guid.NewGuid().ToString(),
            ["kind"] = "flight-recorder",
            ["instance"] = instance,
            ["time"] = error.Time,
            ["title"] = (cause is null || error.Message.Contains(cause) ? error.Message : $"{error.Message}: {cause}").Cut(500),
            ["events"] = kept.Select(each => each.ToJson()),
            ["omitted"] = related.Count - kept.Count,
        });
    }

    private bool TakeTurn()
    {
        lock (gate)
        {
            long now = Clock.Monotonic;
            allowance = Math.Min(Burst, allowance + ((now - countedAt) / IntervalMs));
            countedAt = now;
            if (allowance < 1) return false;
            allowance--;
            return true;
        }
    }
}
