using System.Reflection;
using log4net.Filter;

namespace Logtiller.Log4Net;

/// <summary>
/// Keeps from an appender the events that are enabled only for the console, or only for another context. log4net has one
/// level a logger, so such an override lowers that level, and this filter stands first in each chain while it lasts.
/// </summary>
internal sealed class GateFilter(AppenderSkeleton appender, Gatekeeper gates) : IFilter
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    /// <summary>
    /// The public way to put a filter first is to clear the chain and build it again, during which other threads' events
    /// would pass unfiltered, and log4net 3 would wait for an appender that is stuck. Setting the field does it in one step.
    /// </summary>
    private static readonly FieldInfo? Head = ChainField("head");
    private static readonly FieldInfo? Tail = ChainField("tail");

    /// <summary>False with a log4net whose internals have changed.</summary>
    public static bool IsAvailable => Head is not null && Tail is not null;

    public IFilter? Next { get; set; }

    /// <summary>The loggers that the appender is attached to.</summary>
    public Logger[] Holders { get; set; } = [];

    /// <summary>Whether the appender is sure to ask its filters.</summary>
    public static bool CanGuard(IAppender appender)
    {
        if (appender is not AppenderSkeleton) return false;
        var type = appender.GetType();
        return type.GetInterfaceMap(typeof(IAppender)).TargetMethods
            .Where(method => method.Name.EndsWith(nameof(IAppender.DoAppend), StringComparison.Ordinal))
            .Append(type.GetMethod("FilterEvent", Hidden, null, [typeof(LoggingEvent)], null))
            .All(method => method?.DeclaringType == typeof(AppenderSkeleton));
    }

    public FilterDecision Decide(LoggingEvent loggingEvent) => gates.Withholds(loggingEvent, Holders) ? FilterDecision.Deny : FilterDecision.Neutral;

    public void ActivateOptions()
    {
    }

    public void Install()
    {
        var first = appender.FilterHead;
        if (first == this || Previous() is not null) return;
        Next = first;
        if (first is null) Tail!.SetValue(appender, this);
        Head!.SetValue(appender, this);
    }

    public void Remove()
    {
        if (appender.FilterHead == this) Head!.SetValue(appender, Next);
        else if (Previous() is { } previous)
        {
            previous.Next = Next;
            if (Next is null) Tail!.SetValue(appender, previous);
        }
    }

    /// <summary>An appender that two repositories share has a filter of each.</summary>
    private IFilter? Previous()
    {
        var filter = appender.FilterHead;
        while (filter is not null && filter.Next != this) filter = filter.Next;
        return filter;
    }

    private static FieldInfo? ChainField(string end) => typeof(AppenderSkeleton)
        .GetFields(Hidden)
        .FirstOrDefault(field => field.FieldType == typeof(IFilter) && field.Name.IndexOf(end, StringComparison.OrdinalIgnoreCase) >= 0);
}
