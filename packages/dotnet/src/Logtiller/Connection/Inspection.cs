using Logtiller.Control;
using Logtiller.Events;
using Logtiller.Queries;

namespace Logtiller.Connection;

/// <summary>Answers questions about the agent's buffer and the application's own MemoryAppenders.</summary>
internal sealed class Inspection(AgentRuntime runtime)
{
    private const int EventsForKeys = 200;
    private const int MostKeys = 500;

    public Func<WireEvent, bool> Compile(JsonObject request) =>
        new QueryCompiler(runtime.InstanceId, Clock.Now, name => runtime.View.Survey.LevelNamed(name)?.Value).Compile(request.Required<JsonObject>("query"));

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
            var kept = Memory(name).GetEvents();
            return Answer(Freeze(kept), kept.Length, OldestTime(kept), OldestTime(kept));
        }
        var buffer = runtime.Buffer;
        long last = buffer.LastSeq;
        return Answer(buffer.ReadThrough(last), last, buffer.OldestTime, buffer.CompleteSince);
    }

    public JsonObject Clear(string name)
    {
        var memory = Memory(name);
        string? refusal = runtime.Settings.ReadOnly ? Refusals.ReadOnly : new Locks(runtime.Settings.LockedLoggers, runtime.View.Survey).RefusalToClear(memory);
        return refusal is null ? new JsonObject { ["cleared"] = memory.PopAllEvents().Length } : throw new InvalidOperationException(refusal);
    }

    public JsonObject Stats()
    {
        var buffers = new List<JsonObject> { runtime.Buffer.Describe() };
        foreach (var appender in runtime.View.Survey.Appenders.Take(Limits.TreeAppenders))
        {
            if ((appender.Value as MemoryAppender)?.GetEvents() is not { } kept) continue;
            buffers.Add(new JsonObject { ["name"] = appender.Key, ["events"] = kept.Length, ["oldestTime"] = OldestTime(kept) });
        }
        var recent = runtime.Buffer.ReadAfter(runtime.Buffer.LastSeq - EventsForKeys, EventsForKeys);
        return new JsonObject
        {
            ["loggers"] = runtime.Rates.Read(),
            // log4net counts nothing for its appenders.
            ["appenders"] = Array.Empty<object>(),
            ["buffers"] = buffers,
            ["propertyKeys"] = recent.SelectMany(each => Paths(each.Properties, "")).Distinct().Take(MostKeys).ToList(),
        };
    }

    private static long? OldestTime(LoggingEvent[] kept) => kept.Length == 0 ? null : Clock.EpochMs(kept[0].TimeStampUtc);

    private static IEnumerable<string> Paths(JsonObject members, string prefix) =>
        members.SelectMany(member => member.Value is JsonObject nested ? Paths(nested, $"{prefix}{member.Key}.") : [prefix + member.Key]);

    private MemoryAppender Memory(string name) => runtime.View.Survey.Appenders.TryGetValue(name, out var appender) && appender is MemoryAppender memory
        ? memory
        : throw new InvalidOperationException($"This instance has no Memory appender \"{name}\".");

    /// <summary>Each is redacted as it is read. Its properties are those that the appender fixed, never this thread's.</summary>
    private IEnumerable<WireEvent> Freeze(LoggingEvent[] kept)
    {
        for (int index = 0; index < kept.Length; index++)
        {
            string? logger = runtime.Controller.Loggers.NameOf(kept[index]);
            if (Names.Covers(runtime.Settings.HiddenLoggers, logger)) continue;
            var frozen = EventFreezer.Freeze(kept[index], logger, [kept[index].Properties], consoleOnly: false, runtime.Redactor);
            frozen.Seq = index + 1;
            yield return frozen;
        }
    }
}
