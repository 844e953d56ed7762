using System.Diagnostics;

namespace Logtiller.Extensions.Logging;

internal sealed class ActivityTrace : ActiveTrace
{
    public static readonly ActivityTrace Instance = new();

    protected override object? Current => Activity.Current;

    protected override SpanIds IdsOf(object activity) => new(((Activity)activity).TraceId.ToHexString(), ((Activity)activity).SpanId.ToHexString());

    protected override string? BaggageOf(object activity, string name) => ((Activity)activity).GetBaggageItem(name);
}
