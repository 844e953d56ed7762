using Logtiller.Captures;
using Logtiller.Queries;

namespace Logtiller.Control;

/// <summary>One override as the server sent it. It applies whole or not at all.</summary>
/// <param name="wire">Its fields.</param>
/// <param name="arrival">On the monotonic clock.</param>
/// <param name="earlier">The same override in the set before.</param>
/// <param name="compiler">For its trigger.</param>
internal sealed class Override(JsonObject wire, long arrival, Override? earlier, QueryCompiler compiler)
{
    public string Id { get; } = wire.Required<string>("id");
    public string? Logger { get; } = wire.Text("logger");
    public string? Level { get; } = wire.Text("level");
    public bool FlightRecorder { get; } = wire.Flag("flightRecorder") == true;
    public bool ConsoleOnly { get; } = wire.Flag("consoleOnly") == true || wire.Flag("flightRecorder") == true;
    public bool? Additivity { get; } = wire.Flag("additivity");
    public string[] Attach { get; } = [.. wire.Items<string>("attach")];
    public string[] Detach { get; } = [.. wire.Items<string>("detach")];
    public string? Threshold { get; } = wire.Text("threshold");
    public string? Appender { get; } = wire.Object("appender")?.Text("name");
    public string? AppenderThreshold { get; } = wire.Object("appender")?.Text("threshold");
    public double? MostEvents { get; } = wire.Object("budget")?.Number("events");
    public double? MostPerSecond { get; } = wire.Object("budget")?.Number("perSecond");
    public StatementId? Statement { get; } = wire.Text("statement") is { } id ? StatementId.Parse(id) : null;

    /// <summary>How many events of its statement reach the appenders; zero mutes it. Null if it enables the statement, or names none.</summary>
    public double? KeepsPerSecond { get; } = wire.Text("keep") == "none" ? 0 : wire.Object("keep")?.Number("perSecond");

    public string? TriggerText { get; } = wire.Text("trigger");

    /// <summary>What a flight recorder waits for in place of an error.</summary>
    public Trigger? Trigger { get; } = earlier?.Trigger ?? (wire.Text("trigger") is null ? null : new Trigger(wire.Object("triggerQuery"), compiler));

    public Allowance Allowance { get; } = earlier?.Allowance ?? new Allowance();

    /// <summary>Pairs of a context key and the text that its value must have, in order of key.</summary>
    public string[][] When { get; } =
    [
        .. (wire.Object("when") ?? []).OrderBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => new[] { pair.Key, JsonWriter.ScalarText(pair.Value) }),
    ];

    /// <summary>What it asks for beyond a level: the capability, and its name in a refusal.</summary>
    public IEnumerable<(string Capability, string Action)> Needs
    {
        get
        {
            if (wire.Get("create") is not null) yield return ("createAppender", "create appenders");
            if (wire.Object("appender")?.Get("filters") is not null) yield return ("appenderFilters", "change an appender's filters");
            if (wire.Object("appender")?.Get("layout") is not null) yield return ("appenderLayout", "change an appender's layout");
            if (Appender is not null) yield return ("appenderThreshold", "change an appender's threshold");
            if (Attach.Length + Detach.Length > 0) yield return ("attach", "attach or detach appenders");
            if (Statement is not null) yield return ("keep", "control single statements");
            if (Additivity is not null) yield return ("additivity", "change additivity");
            if (Threshold is not null) yield return ("threshold", "set a repository threshold");
        }
    }

    /// <summary>It changes when the override is extended.</summary>
    public double? Term { get; } = wire.Number("term");

    /// <summary>On the monotonic clock. Within a term it never moves later, so a server whose clock steps back prolongs nothing.</summary>
    public double Deadline { get; } = Math.Min(
        arrival + (wire.Number("remainingMs") ?? double.PositiveInfinity),
        earlier?.Term is { } term && term == wire.Number("term") ? earlier.Deadline : double.PositiveInfinity);

    /// <summary>From lowest to highest: the service's permanent ones, its timed ones, the instance's permanent ones, its timed ones.</summary>
    public int Layer { get; } = (wire.Text("instance") is null ? 0 : 2) + (wire.Number("remainingMs") is null ? 0 : 1);

    public Meter Meter { get; } = earlier?.Meter ?? new Meter();

    /// <summary>Its level only ever adds events: for the console alone, for a matching context, or both.</summary>
    public bool OnlyAdds => ConsoleOnly || When.Length > 0;

    public bool ChangesLogger => Level is not null || Statement is not null || Additivity is not null || Attach.Length > 0 || Detach.Length > 0;

    /// <summary>Whether its condition has a key that the active trace can supply.</summary>
    public bool ReadsTrace => Array.Exists(When, pair => pair[0] == ActiveTrace.TraceId || ActiveTrace.IsBaggage(pair[0]));

    public IEnumerable<string> AppenderNames => Attach.Concat(Detach).Append(Appender).OfType<string>();

    public bool HoldsIn(IEventContext context)
    {
        foreach (string[] pair in When)
        {
            if (!context.Holds(pair[0], pair[1])) return false;
        }
        return true;
    }
}
