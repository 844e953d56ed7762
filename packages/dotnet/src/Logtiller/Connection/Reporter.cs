using Logtiller.Control;

namespace Logtiller.Connection;

/// <summary>Tells one connection's server what has changed since it was last told.</summary>
internal sealed class Reporter(AgentRuntime runtime, SocketIoChannel channel, Action synchronized)
{
    private const int LookMs = 500;
    private readonly Signal changed = new();
    private volatile OverrideSet? received;
    private OverrideSet? answered;
    private Dictionary<string, string> toldLoggers = [];
    private string? toldHead;
    private string? toldStatus;

    /// <summary>Revisions compare only within a connection: the next server may count differently, as after a restored backup.</summary>
    public void Receive(JsonObject set)
    {
        if (set.Required<double>("revision") < received?.Revision) return;
        received = runtime.Controller.Receive(set, runtime.InstanceId);
        changed.Raise();
    }

    public async Task RunAsync()
    {
        runtime.Controller.Changed += changed.Raise;
        try
        {
            while (true)
            {
                long start = Clock.Monotonic;
                var view = runtime.View;
                var report = new JsonObject().With("tree", TreeChange(view)).With("status", StatusChange(view));
                int restMs = Clock.RestAfter(start, LookMs);
                if (report.Count > 0) await channel.EmitAsync("report", report).ConfigureAwait(false);
                if (answered is not null) synchronized();
                await changed.WaitAsync(restMs, channel.Closed).ConfigureAwait(false);
            }
        }
        finally
        {
            runtime.Controller.Changed -= changed.Raise;
        }
    }

    /// <summary>The server waits for an answer to each set, changed or not.</summary>
    private RawJson? StatusChange(View view)
    {
        if (!ReferenceEquals(view.Set, received)) return null;
        string status = JsonWriter.Write(new JsonObject { ["revision"] = view.Set.Revision, ["results"] = view.Results });
        if (ReferenceEquals(view.Set, answered) && status == toldStatus) return null;
        (answered, toldStatus) = (view.Set, status);
        return new RawJson(status);
    }

    private JsonObject? TreeChange(View view)
    {
        var tree = new TreeDescriber(view, runtime.Settings, runtime.Redactor);
        var loggers = tree.Loggers();
        string head = JsonWriter.Write(tree.Head(loggers.Count));
        var different = loggers.Where(logger => !toldLoggers.TryGetValue(logger.Key, out string? told) || told != logger.Value).Select(logger => new RawJson(logger.Value)).ToList();
        var removed = toldLoggers.Keys.Where(name => !loggers.ContainsKey(name)).Select(name => new RawJson(name)).ToList();
        var change = new JsonObject { ["loggers"] = different }
            .With("head", head == toldHead ? null : new RawJson(head))
            .With("removed", removed.Count > 0 ? removed : null);
        (toldLoggers, toldHead) = (loggers, head);
        return different.Count > 0 || change.Count > 1 ? change : null;
    }
}
