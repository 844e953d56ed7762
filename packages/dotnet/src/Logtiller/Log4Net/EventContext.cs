using System.Collections;
using System.Reflection;
using log4net;
using log4net.Util;

namespace Logtiller.Log4Net;

/// <summary>
/// Reads an event's properties without <c>LoggingEvent.GetProperties</c>, which in log4net 2.0.12 also asks the operating
/// system for the user's name, and fixes the result on the event for the appenders that come later.
/// </summary>
internal static class EventContext
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;
    private static readonly Func<bool, PropertiesDictionary?>? Logical = Bind<Func<bool, PropertiesDictionary?>>(LogicalThreadContext.Properties, "GetProperties");
    private static readonly Func<bool, PropertiesDictionary?>? PerThread = Bind<Func<bool, PropertiesDictionary?>>(ThreadContext.Properties, "GetProperties");
    private static readonly Func<ReadOnlyPropertiesDictionary?>? Global = Bind<Func<ReadOnlyPropertiesDictionary?>>(GlobalContext.Properties, "GetReadOnlyProperties");

    /// <summary>False with a log4net whose internals have changed; the slower public way is then taken.</summary>
    public static bool IsDirect => Logical is not null && PerThread is not null && Global is not null;

    /// <summary>Call it on the thread that logs.</summary>
    public static Layers Of(LoggingEvent logged)
    {
        bool isFixed = (logged.Fix & FixFlags.Properties) != 0;
        if (!IsDirect) return new(isFixed ? logged.Properties : logged.GetProperties());
        var live = new Layers(logged.Properties, Logical!(false), PerThread!(false), Global!());
        return isFixed ? new(FixedStacks(live), live.First) : live;
    }

    /// <summary>Whether a property, or a dotted path into dictionaries, has this text. For a stack, any one of its entries will do.</summary>
    /// <returns>Null if there is no such property.</returns>
    public static bool? Holds(Layers context, string key, string wanted)
    {
        for (int layer = 0; layer < Layers.Count; layer++)
        {
            if (context[layer] is not { } properties || Conditions.Find(properties, key) is not { } value || value is ThreadContextStack { Count: 0 } or LogicalThreadContextStack { Count: 0 }) continue;
            return Conditions.Matches(value, wanted) || (IsStack(value) && value.ToString().Contains(wanted) && Entries(value).Contains(wanted));
        }
        return null;
    }

    /// <summary>A stack on which nested scopes have pushed one value shows that value once.</summary>
    public static object? Shown(object? value) =>
        value is ThreadContextStack { Count: > 1 } or LogicalThreadContextStack { Count: > 1 } && Entries(value).Distinct().ToList() is { Count: 1 } only ? only[0] : value;

    /// <summary>An appender has fixed the properties, which turns each stack into one text.</summary>
    private static Hashtable FixedStacks(Layers live)
    {
        var stacks = new Hashtable();
        for (int layer = 1; layer < Layers.Count; layer++)
        {
            for (var entry = live[layer]?.GetEnumerator(); entry?.MoveNext() == true;)
            {
                if (IsStack(entry.Value) && entry.Value.ToString() is { } text && text.Equals(live.First![entry.Key])) stacks[entry.Key] = entry.Value;
            }
        }
        return stacks;
    }

    private static bool IsStack(object? value) => value is ThreadContextStack or LogicalThreadContextStack;

    /// <summary>log4net offers only the entries joined by spaces, which an entry may hold too.</summary>
    private static IEnumerable<string?> Entries(object stack) =>
        stack.GetType().GetFields(Hidden).Select(field => field.GetValue(stack)).OfType<ICollection>().FirstOrDefault() is { } frames
            ? frames.Cast<object>().Select(frame => frame.GetType().GetProperty("Message", Hidden | BindingFlags.Public)?.GetValue(frame) as string)
            : stack.ToString().Split(' ');

    private static T? Bind<T>(object target, string name)
        where T : Delegate
    {
        var method = target.GetType().GetMethods(Hidden).FirstOrDefault(each => each.Name == name);
        return method is null ? null : (T?)Delegate.CreateDelegate(typeof(T), target, method, throwOnBindFailure: false);
    }

    /// <summary>The dictionaries that hold an event's properties, the strongest first.</summary>
    internal readonly record struct Layers(IDictionary? First, IDictionary? Second = null, IDictionary? Third = null, IDictionary? Fourth = null)
    {
        public const int Count = 4;

        public IDictionary? this[int layer] => layer switch { 0 => First, 1 => Second, 2 => Third, _ => Fourth };
    }
}
