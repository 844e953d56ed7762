using System.Reflection;

namespace Logtiller.Log4Net;

/// <summary>Reads <c>Activity</c> by reflection, because on .NET Framework it comes in a package that the application may not have.</summary>
internal static class ReflectedTrace
{
    /// <summary>Null without that package, or with a version from before W3C ids.</summary>
    public static readonly ActiveTrace? Instance = Bind();

    private delegate string HexReader<TId>(ref TId id);

    private static ActiveTrace? Bind()
    {
        try
        {
            var activity = Type.GetType("System.Diagnostics.Activity, System.Diagnostics.DiagnosticSource");
            if (activity?.GetProperty("TraceId") is not { } trace || activity.GetProperty("SpanId") is not { } span) return null;
            return (ActiveTrace)Activator.CreateInstance(typeof(Reader<,,>).MakeGenericType(activity, trace.PropertyType, span.PropertyType));
        }
        catch (Exception cause)
        {
            Faults.Report("The agent cannot read the current Activity, so log4net's events have no trace ids", cause);
            return null;
        }
    }

    private static T DelegateOf<T>(MethodInfo method)
        where T : Delegate => (T)method.CreateDelegate(typeof(T));

    /// <summary>It leaves <c>Activity.Id</c> alone: reading that fixes the sampling flag which the application sends on.</summary>
    private sealed class Reader<TActivity, TTrace, TSpan> : ActiveTrace
    {
        private readonly Func<object?> current = DelegateOf<Func<object?>>(typeof(TActivity).GetProperty("Current").GetMethod);
        private readonly Func<TActivity, string> trace = Hex<TTrace>("TraceId");
        private readonly Func<TActivity, string> span = Hex<TSpan>("SpanId");
        private readonly Func<TActivity, string, string?> baggage = DelegateOf<Func<TActivity, string, string?>>(typeof(TActivity).GetMethod("GetBaggageItem"));

        protected override object? Current => current();

        protected override SpanIds IdsOf(object activity) => new(trace((TActivity)activity), span((TActivity)activity));

        protected override string? BaggageOf(object activity, string name) => baggage((TActivity)activity, name);

        private static Func<TActivity, string> Hex<TId>(string property)
        {
            var get = DelegateOf<Func<TActivity, TId>>(typeof(TActivity).GetProperty(property).GetMethod);
            var hex = DelegateOf<HexReader<TId>>(typeof(TId).GetMethod("ToHexString"));
            return activity =>
            {
                var id = get(activity);
                return hex(ref id);
            };
        }
    }
}
