using System.Globalization;
using System.Reflection;
using log4net.Util;

namespace Logtiller.Log4Net;

/// <summary>Reads a <see cref="LoggingEvent"/>. It never asks for the location, user or identity, which are slow.</summary>
internal sealed class LogCall : ILogCall
{
    private static readonly FieldInfo? Format = FormatField(typeof(string));
    private static readonly FieldInfo? Arguments = FormatField(typeof(object[]));
    private readonly LoggingEvent logged;
    private readonly bool isStored;
    private string? message;

    private LogCall(LoggingEvent logged, string? logger, bool isStored) => (this.logged, Logger, this.isStored) = (logged, logger, isStored);

    public string? Logger { get; }

    public string Message => message ??= EventFreezer.Read(logged, Render);

    public string? Template => logged.MessageObject is SystemStringFormat formatted ? Format?.GetValue(formatted) as string : null;

    /// <summary>Read anew each time, because an appender may have fixed the properties since.</summary>
    private EventContext.Layers Context => isStored ? new(logged.Properties) : EventContext.Of(logged);

    private ActiveTrace? Trace => isStored ? null : ReflectedTrace.Instance;

    /// <summary>An event that this thread is logging.</summary>
    public static LogCall Live(LoggingEvent logged, string? logger) => new(logged, logger, isStored: false);

    /// <summary>An event that an appender kept. Its properties are those that the appender fixed, never this thread's.</summary>
    public static LogCall Stored(LoggingEvent logged, string? logger) => new(logged, logger, isStored: true);

    public bool Reads(LoggingEvent other) => other == logged;

    public bool Holds(string key, string wanted) => EventContext.Holds(Context, key, wanted) ?? Trace?.ValueOf(key) == wanted;

    public RawEvent Freeze(RawEvent into)
    {
        var freezer = new EventFreezer(into, Message, logged.ExceptionObject, logged.ExceptionObject is null ? logged.GetExceptionString() : null);
        var context = Context;
        for (int layer = 0; layer < EventContext.Layers.Count; layer++)
        {
            if (context[layer] is not { Count: > 0 } properties) continue;
            for (var entry = properties.GetEnumerator(); entry.MoveNext();)
            {
                var (name, value) = (entry.Key, entry.Value);
                string key = name as string ?? EventFreezer.Read(name, JsonWriter.ScalarText);
                // log4net's own properties say who and where, which the instance does already.
                if (key.StartsWith("log4net:", StringComparison.Ordinal) || value is ThreadContextStack { Count: 0 } or LogicalThreadContextStack { Count: 0 }) continue;
                if (!freezer.Add(key, EventContext.Shown(value))) break;
            }
        }
        return freezer.Finish(Clock.EpochMs(logged.TimeStampUtc), (logged.Level ?? Level.Info).Named(), Logger, Template, Trace?.Ids);
    }

    private static FieldInfo? FormatField(Type type) => Array.Find(typeof(SystemStringFormat).GetFields(BindingFlags.Instance | BindingFlags.NonPublic), field => field.FieldType == type);

    private static string? Render(LoggingEvent logged)
    {
        object? message = logged.MessageObject;
        if (message is string text) return text;
        if (message is null || (logged.Fix & FixFlags.Message) != 0) return logged.RenderedMessage;
        if (message is SystemStringFormat && Arguments?.GetValue(message) is object[] values && Array.Exists(values, CountingObjects.Counts))
        {
            message = new SystemStringFormat(CultureInfo.InvariantCulture, (string)Format!.GetValue(message), Array.ConvertAll(values, CountingObjects.Replace));
        }
        // RenderedMessage is empty once an appender has fixed the event without its message, and caches its text for the next appender.
        message = CountingObjects.Replace(message);
        return logged.Repository is { } repository ? repository.RendererMap.FindAndRender(message) : message!.ToString();
    }
}
