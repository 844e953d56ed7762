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
        var selection = Select(request, cancellation);
        var answer = new Search(request).Run(selection.Matches).With("lastSeq", selection.LastSeq);
        (answer["oldestTime"], answer["completeSince"]) = (selection.OldestTime, selection.CompleteSince);
        return answer;
    }

    public JsonObject Statements(JsonObject request, CancellationToken cancellation)
    {
        var selection = Select(request, cancellation);
        long now = Clock.Now, end = Math.Min(now, Position(request, "before")?.Time ?? now);
        long earliest = (long)Math.Max(Position(request, "after")?.Time ?? 0, now - QueryCompiler.MaxAgeOf(request.Required<JsonObject>("query")));
        long start = Math.Min(end, Math.Max(selection.OldestTime ?? now, earliest));
        return new StatementCounter(start, end, selection.CompleteSince ?? start).Count(selection.Matches);
    }

    public JsonObject Properties(JsonObject request, CancellationToken cancellation) => new PropertyCounter().Count(Select(request, cancellation).Matches);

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
            ["heldBack"] = runtime.View.Set.Overrides.Where(each => each.KeepsPerSecond is not null).Select(each => new JsonObject { ["id"] = each.Id, ["events"] = each.Meter.HeldBack }),
            ["propertyKeys"] = recent.SelectMany(each => Paths(Read(each).Properties, "")).Distinct().Take(MostKeys).ToList(),
        };
    }

    private static long? OldestTime(IReadOnlyList<Func<RawEvent>> kept) => kept.Count == 0 ? null : kept[0]().Time;

    private static IEnumerable<string> Paths(JsonObject members, string prefix) =>
        members.SelectMany(member => member.Value is JsonObject nested ? Paths(nested, $"{prefix}{member.Key}.") : [prefix + member.Key]);

    private static (long Time, long Seq)? Position(JsonObject request, string bound) =>
        request.Object(bound) is { } position ? ((long)position.Required<double>("time"), (long)position.Required<double>("seq")) : null;

    private Selection Select(JsonObject request, CancellationToken cancellation)
    {
        var (matches, before, after) = (Compile(request), Position(request, "before"), Position(request, "after"));
        bool IsWanted(WireEvent candidate)
        {
            cancellation.ThrowIfCancellationRequested();
            var position = (candidate.Time, candidate.Seq);
            return !(before?.CompareTo(position) <= 0 || after?.CompareTo(position) >= 0) && matches(candidate);
        }

        if (request.Text("buffer") is { } name)
        {
            var kept = Memory(name).Events();
            return new Selection(Read(kept).Where(IsWanted), kept.Count, OldestTime(kept), OldestTime(kept));
        }
        var buffer = runtime.Buffer;
        long last = buffer.LastSeq;
        return new Selection(buffer.ReadThrough(last).Select(Read).Where(IsWanted), last, buffer.OldestTime, buffer.CompleteSince);
    }

    private IMemoryBuffer Memory(string name) => runtime.View.Libraries.OwnerOfAppender(name)?.Appenders[name].Memory
        ?? throw new InvalidOperationException($"This instance has no Memory appender \"{name}\".");

    private WireEvent Read(BufferedEvent buffered) => buffered.Read(runtime.Settings.Redactor);

    private IEnumerable<WireEvent> Read(IReadOnlyList<Func<RawEvent>> kept) => kept
        .Select((freeze, index) => new BufferedEvent(freeze(), consoleOnly: false) { Seq = index + 1 })
        .Where(each => !Names.Covers(runtime.Settings.HiddenLoggers, each.Logger))
        .Select(Read);

    /// <summary>What a request selects from a buffer. The matches come oldest first, and are read as they are enumerated.</summary>
    private sealed record Selection(IEnumerable<WireEvent> Matches, long LastSeq, long? OldestTime, long? CompleteSince);
}
