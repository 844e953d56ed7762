namespace Logtiller.Captures;

/// <summary>Saves the events that led up to an error on a logger whose flight recorder is on.</summary>
internal sealed class FlightRecorder(AgentRuntime runtime)
{
    /// <summary>An error storm makes this many captures, then one for each interval.</summary>
    private const int Burst = 3;
    private const double IntervalMs = 60_000;

    /// <summary>With this many waiting for the server it keeps what it has: an outage's first errors say the most.</summary>
    private const int MostWaiting = 10;

    /// <summary>The events are chosen inside the log call, before a flood can evict them, so that work is bounded.</summary>
    private const int EventsScanned = 10_000;
    private const int MostEvents = 500;
    private static readonly string[] RequestKeys =
    [
        "requestId", "RequestId", "reqId", "request_id", "correlationId", "CorrelationId", "traceId", "TraceId", "trace_id",
    ];

    private readonly object gate = new();
    private double allowance = Burst;
    private long countedAt = Clock.Monotonic;

    /// <param name="error">Already in the buffer.</param>
    /// <param name="recorders">The overrides that watch its logger.</param>
    public void ErrorLogged(BufferedEvent error, List<Override> recorders)
    {
        if (recorders.Count == 0 || runtime.Captures.Count >= MostWaiting || !TakeTurn()) return;

        var belongs = error.SharingFirstOf(RequestKeys) ?? (other => recorders.Exists(recorder => Names.IsWithin(other.Logger, recorder.Logger)));
        var related = runtime.Buffer.ReadAfter(error.Seq - EventsScanned, EventsScanned).FindAll(other => other.Seq < error.Seq && belongs(other));
        related.Add(error);
        // While the server is away, a capture must not hold on to much more than it can send.
        int bytes = 0, found = related.Count;
        List<BufferedEvent> kept = [.. Enumerable.Reverse(related).Take(MostEvents).TakeWhile(each => (bytes += each.HeapBytes) <= 4 * Limits.BatchBytes).Reverse()];
        var upload = new Lazy<JsonObject>(() =>
        {
            var capture = Capture.Assemble("flight-recorder", runtime.Instance, kept, MostEvents, Limits.BatchBytes, runtime.Settings.Redactor);
            return capture.With("omitted", capture.Required<int>("omitted") + found - kept.Count);
        });
        runtime.Captures.Enqueue(new Capture(() => upload.Value));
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
