using System.Collections;
using Logtiller.Events;

namespace Logtiller.Control;

/// <summary>One override as the server sent it. It applies whole or not at all.</summary>
internal sealed class Override(JsonObject wire, long arrival, Meter meter)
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

    /// <summary>Pairs of a context key and the text that its value must have, in order of key.</summary>
    public string[][] When { get; } =
    [
        .. (wire.Object("when") ?? []).OrderBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => new[] { pair.Key, JsonWriter.ScalarText(pair.Value) }),
    ];

    /// <summary>What it asks for that this agent declares missing, if anything.</summary>
    public string? Unsupported { get; } =
        wire.Get("create") is not null ? "create appenders"
        : wire.Object("appender")?.Get("filters") is not null ? "change an appender's filters"
        : wire.Object("appender")?.Get("layout") is not null ? "change an appender's layout"
        : null;

    /// <summary>On the monotonic clock.</summary>
    public double Deadline { get; } = arrival + (wire.Number("remainingMs") ?? double.PositiveInfinity);

    /// <summary>From lowest to highest: the service's permanent ones, its timed ones, the instance's permanent ones, its timed ones.</summary>
    public int Layer { get; } = (wire.Text("instance") is null ? 0 : 2) + (wire.Number("remainingMs") is null ? 0 : 1);

    public Meter Meter { get; } = meter;

    /// <summary>Its level only ever adds events: for the console alone, for a matching context, or both.</summary>
    public bool OnlyAdds => ConsoleOnly || When.Length > 0;

    public bool ChangesLogger => Level is not null || Additivity is not null || Attach.Length > 0 || Detach.Length > 0;

    public bool HoldsIn(IDictionary?[] context) => Array.TrueForAll(When, pair => EventContext.Holds(context, pair[0], pair[1]));
}
