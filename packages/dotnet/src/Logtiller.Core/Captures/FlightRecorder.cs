namespace Logtiller.Captures;

/// <summary>Saves the events that led up to an error, or to an event that matches a recorder's trigger.</summary>
internal sealed class FlightRecorder : IDisposable
{
    /// <summary>With this many waiting for the server it keeps what it has: an outage's first errors say the most.</summary>
    private const int MostWaiting = 10;

    /// <summary>The events are chosen at once, before a flood can evict them, so that work is bounded.</summary>
    private const int EventsScanned = 10_000;
    private const int MostEvents = 500;
    private static readonly string[] RequestKeys =
    [
        "requestId", "RequestId", "reqId", "request_id", "correlationId", "CorrelationId", "traceId", "TraceId", "trace_id",
    ];

    private readonly AgentRuntime runtime;
    private readonly TriggerQueue unmatched;

    public FlightRecorder(AgentRuntime runtime, long bufferBytes) => (this.runtime, unmatched) = (runtime, new TriggerQueue(bufferBytes, Match));

    /// <summary>Runs in the log call, for the event that has just entered the buffer.</summary>
    public void EventAdded(BufferedEvent added, Override[] recorders, IEventContext context)
    {
        List<Override>? due = null;
        foreach (var recorder in recorders)
        {
            if (recorder.Trigger is null && added.LevelValue < NamedLevel.Error.Value) continue;
            if (!Names.IsWithin(added.Logger, recorder.Logger) || !recorder.HoldsIn(context) || recorder.Allowance.IsSpent) continue;
            if (recorder.Trigger is not null) unmatched.Add(added, recorder);
            else if (TakeTurn(recorder)) (due ??= []).Add(recorder);
        }
        if (due is not null) Save(added, due);
    }

    public void Dispose() => unmatched.Dispose();

    private void Match(BufferedEvent candidate, Override recorder)
    {
        if (!recorder.Allowance.IsSpent && recorder.Trigger!.Matches(candidate, runtime.Settings.Redactor) && TakeTurn(recorder)) Save(candidate, [recorder]);
    }

    private bool TakeTurn(Override recorder) => runtime.Captures.Count < MostWaiting && recorder.Allowance.TakeTurn();

    private void Save(BufferedEvent last, List<Override> recorders)
    {
        var belongs = last.SharingFirstOf(RequestKeys) ?? (other => recorders.Exists(recorder => Names.IsWithin(other.Logger, recorder.Logger)));
        var related = runtime.Buffer.ReadAfter(last.Seq - EventsScanned, EventsScanned).FindAll(other => other.Seq < last.Seq && belongs(other));
        related.Add(last);
        // While the server is away, a capture must not hold on to much more than it can send.
        int bytes = 0, found = related.Count;
        List<BufferedEvent> kept = [.. Enumerable.Reverse(related).Take(MostEvents).TakeWhile(each => (bytes += each.HeapBytes) <= 4 * Limits.BatchBytes).Reverse()];
        var upload = new Lazy<JsonObject>(() =>
        {
            var capture = Capture.Assemble("flight-recorder", runtime.Instance, kept, MostEvents, Limits.BatchBytes, runtime.Settings.Redactor);
            return capture.With("omitted", capture.Required<int>("omitted") + found - kept.Count).With("overrideIds", recorders.ConvertAll(each => each.Id));
        });
        runtime.Captures.Enqueue(new Capture(() => upload.Value));
    }
}
