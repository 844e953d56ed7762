namespace Logtiller.Connection;

/// <summary>Tells one connection's server what has changed since it was last told.</summary>
internal sealed class Reporter(AgentRuntime runtime, SocketIoChannel channel, Signal changed, Action synchronized)
{
    private const int LookMs = 500;
    private long nextLook;
    private volatile OverrideSet? received;
    private volatile bool hurried;
    private OverrideSet? answered;
    private Dictionary<string, string> toldLoggers = [];
    private string? toldHead;
    private string? toldStatus;

    /// <summary>Revisions compare only within a connection: the next server may count differently, as after a restored backup.</summary>
    public void Receive(JsonObject set)
    {
        if (set.Required<double>("revision") < received?.Revision) return;
        received = runtime.Controller.Receive(set, runtime.InstanceId);
        Hurry();
    }

    /// <summary>Makes the next step report at once.</summary>
    public void Hurry()
    {
        hurried = true;
        changed.Raise();
    }

    /// <returns>Milliseconds until the next step is due.</returns>
    public int Step()
    {
        long start = Clock.Monotonic;
        if (!hurried && start < nextLook) return (int)(nextLook - start);
        hurried = false;
        var view = runtime.View;
        var report = new JsonObject().With("tree", TreeChange(view)).With("status", StatusChange(view));
        int restMs = Clock.RestAfter(start, LookMs);
        if (report.Count > 0) channel.Emit("report", report);
        if (answered is not null) synchronized();
        nextLook = Clock.Monotonic + restMs;
        return restMs;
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
        var tree = new TreeDescriber(view.Libraries, runtime.Settings);
        var loggers = tree.Loggers();
        string head = JsonWriter.Write(tree.Head());
        var different = loggers.Where(logger => !toldLoggers.TryGetValue(logger.Key, out string? told) || told != logger.Value).Select(logger => new RawJson(logger.Value)).ToList();
        var removed = toldLoggers.Keys.Where(name => !loggers.ContainsKey(name)).Select(name => new RawJson(name)).ToList();
        var change = new JsonObject { ["loggers"] = different }
            .With("head", head == toldHead ? null : new RawJson(head))
            .With("removed", removed.Count > 0 ? removed : null);
        (toldLoggers, toldHead) = (loggers, head);
        return different.Count > 0 || change.Count > 1 ? change : null;
    }
}
