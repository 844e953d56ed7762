using System.Collections;
using System.Reflection;
using log4net;
using log4net.Util;

namespace Logtiller.Events;

/// <summary>
/// Reads an event's properties without <c>LoggingEvent.GetProperties</c>, which in log4net 2.0.12 also asks the operating
/// system for the user's name, and fixes the result on the event for the appenders that come later.
/// </summary>
internal static class EventContext
{
    private static readonly Func<bool, PropertiesDictionary?>? Logical = Bind<Func<bool, PropertiesDictionary?>>(LogicalThreadContext.Properties, "GetProperties");
    private static readonly Func<bool, PropertiesDictionary?>? PerThread = Bind<Func<bool, PropertiesDictionary?>>(ThreadContext.Properties, "GetProperties");
    private static readonly Func<ReadOnlyPropertiesDictionary?>? Global = Bind<Func<ReadOnlyPropertiesDictionary?>>(GlobalContext.Properties, "GetReadOnlyProperties");

    /// <summary>False with a log4net whose internals have changed; the slower public way is then taken.</summary>
    public static bool IsDirect => Logical is not null && PerThread is not null && Global is not null;

    /// <summary>The dictionaries that hold an event's properties, the strongest first. Call it on the thread that logs.</summary>
    public static IDictionary?[] Of(LoggingEvent logged)
    {
        if ((logged.Fix & FixFlags.Properties) != 0) return [logged.Properties];
        return IsDirect ? [logged.Properties, Logical!(false), PerThread!(false), Global!()] : [logged.GetProperties()];
    }

    /// <summary>Whether a property, or a dotted path into dictionaries, has this text.</summary>
    public static bool Holds(IDictionary?[] context, string key, string wanted)
    {
        foreach (var properties in context)
        {
            if (properties is not null && Find(properties, key) is { } value) return JsonWriter.ScalarText(value) == wanted;
        }
        return false;
    }

    private static object? Find(IDictionary properties, string path)
    {
        if (properties[path] is { } whole) return whole;
        for (int dot = path.IndexOf('.'); dot >= 0; dot = path.IndexOf('.', dot + 1))
        {
            if (properties[path.Substring(0, dot)] is IDictionary nested && Find(nested, path.Substring(dot + 1)) is { } found) return found;
        }
        return null;
    }

    private static T? Bind<T>(object target, string name)
        where T : Delegate
    {
        var method = target.GetType().GetMethods(BindingFlags.Instance | BindingFlags.NonPublic).FirstOrDefault(each => each.Name == name);
        return method is null ? null : (T?)Delegate.CreateDelegate(typeof(T), target, method, throwOnBindFailure: false);
    }
}
