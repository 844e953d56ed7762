using Logtiller.Queries;

namespace Logtiller.Connection;

/// <summary>Answers questions about the agent's buffer and the application's own MemoryAppenders.</summary>
internal sealed class Inspection(AgentRuntime runtime)
{
    private const int EventsForKeys = 200;
    private const int MostKeys = 500;

    public Func<WireEvent, bool> Compile(JsonObject request) =>
        new QueryCompiler(runtime.InstanceId, Clock.Now, name => runtime.View.Libraries.LevelNamed(name)?.Value).Compile(request.Required<JsonObject>("query"));

    public JsonObject Search(JsonObject request, CancellationToken cancellation)
    {
        var search = new Search(request, Compile(request));
        JsonObject Answer(IEnumerable<WireEvent> events, long lastSeq, long? oldestTime, long? completeSince)
        {
            var answer = search.Run(events, cancellation).With("lastSeq", lastSeq);
            (answer["oldestTime"], answer["completeSince"]) = (oldestTime, completeSince);
            return answer;
        }

        if (request.Text("buffer") is { } name)
        {
            var kept = Memory(name).Events();
            return Answer(Read(kept), kept.Count, OldestTime(kept), OldestTime(kept));
        }
        var buffer = runtime.Buffer;
        long last = buffer.LastSeq;
        return Answer(buffer.ReadThrough(last).Select(Read), last, buffer.OldestTime, buffer.CompleteSince);
    }

    public JsonObject Clear(string name)
    {
        var memory = Memory(name);
        var libraries = runtime.View.Libraries;
        string? refusal = runtime.Settings.ReadOnly
            ? Refusals.ReadOnly
            : new Locks(runtime.Settings.LockedLoggers, libraries.OwnerOfAppender(name)!, libraries.LevelNamed).RefusalToClear(name);
        return refusal is null ? new JsonObject { ["cleared"] = memory.Clear() } : throw new InvalidOperationException(refusal);
    }

    public JsonObject Stats()
    {
        var buffers = new List<JsonObject> { runtime.Buffer.Describe() };
        foreach (var appender in runtime.View.Libraries.InUse.SelectMany(tree => tree.Appenders).Take(Limits.TreeAppenders))
        {
            if (appender.Value.Memory?.Events() is not { } kept) continue;
            buffers.Add(new JsonObject { ["name"] = appender.Key, ["events"] = kept.Count, ["oldestTime"] = OldestTime(kept) });
        }
        var recent = runtime.Buffer.ReadAfter(runtime.Buffer.LastSeq - EventsForKeys, EventsForKeys);
        return new JsonObject
        {
            ["loggers"] = runtime.Rates.Read(),
            // Neither log4net nor ILogger counts anything for its appenders.
            ["appenders"] = Array.Empty<object>(),
            ["buffers"] = buffers,
            ["propertyKeys"] = recent.SelectMany(each => Paths(Read(each).Properties, "")).Distinct().Take(MostKeys).ToList(),
        };
    }

    private static long? OldestTime(IReadOnlyList<Func<RawEvent>> kept) => kept.Count == 0 ? null : kept[0]().Time;

    private static IEnumerable<string> Paths(JsonObject members, string prefix) =>
        members.SelectMany(member => member.Value is JsonObject nested ? Paths(nested, $"{prefix}{member.Key}.") : [prefix + member.Key]);

    private IMemoryBuffer Memory(string name) => runtime.View.Libraries.OwnerOfAppender(name)?.Appenders[name].Memory
        ?? throw new InvalidOperationException($"This instance has no Memory appender \"{name}\".");

    private WireEvent Read(BufferedEvent buffered) => buffered.Read(runtime.Settings.Redactor);

    private IEnumerable<WireEvent> Read(IReadOnlyList<Func<RawEvent>> kept) => kept
        .Select((freeze, index) => new BufferedEvent(freeze(), consoleOnly: false) { Seq = index + 1 })
        .Where(each => !Names.Covers(runtime.Settings.HiddenLoggers, each.Logger))
        .Select(Read);
}
