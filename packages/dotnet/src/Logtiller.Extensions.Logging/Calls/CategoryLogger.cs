namespace Logtiller.Extensions.Logging;

/// <summary>The logger that the application holds for a category.</summary>
internal sealed class CategoryLogger(string category, ILogger inner, FactorySource source) : ILogger
{
    private const int LevelCount = (int)LogLevel.None;

    /// <summary>Working out a route asks providers, which may log.</summary>
    [ThreadStatic]
    private static bool routing;

    /// <summary>Running totals by level. Threads may lose counts, which an estimate can bear and a disabled call's speed needs.</summary>
    private readonly int[] disabledCalls = new int[LevelCount];
    private readonly int[] reportedCalls = new int[LevelCount];
    private bool guarded;
    private Route? route;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => source.Scopes.Push(state, inner.BeginScope(state));

    public bool IsEnabled(LogLevel logLevel)
    {
        if (RouteFor(logLevel) is not { } current) return inner.IsEnabled(logLevel);
        if (logLevel >= current.Floor && (Admits(current.Gate, logLevel) || current.Statements?.Opens(logLevel.Named()) == true)) return true;
        if (!current.IsOverridden && inner.IsEnabled(logLevel)) return true;
        // [LoggerMessage] methods ask first, so a question is all that is seen of a disabled one.
        disabledCalls[(int)logLevel]++;
        guarded = true;
        return false;
    }

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        var current = RouteFor(logLevel);
        if (current is not null && logLevel >= current.Floor && formatter is not null)
        {
            Write(current, new LogCall<TState>(category, logLevel, eventId, state, exception, formatter, source.Scopes.Innermost));
            return;
        }
        if (current is not null) disabledCalls[(int)logLevel]++;
        if (current is not { IsOverridden: true }) inner.Log(logLevel, eventId, state, exception, formatter!);
    }

    /// <summary>One thread at a time calls it.</summary>
    public void ReportDisabledCalls()
    {
        for (int level = 0; level < LevelCount; level++)
        {
            int total = Volatile.Read(ref disabledCalls[level]), calls = total - reportedCalls[level];
            if (calls <= 0) continue;
            reportedCalls[level] = total;
            source.Runtime.Rates.CountDisabled(category, LogLevels.All[level], calls, guarded);
        }
    }

    private bool Admits(Gate gate, LogLevel level)
    {
        int value = level.Named().Value;
        return value >= gate.Level.Value || gate.Admit(value, new AmbientContext(source.Scopes.Innermost)).Reach != Reach.Nowhere;
    }

    private void Write<TState>(Route current, LogCall<TState> call)
    {
        var admission = current.Gate.Admit(call.Level.Named().Value, call);
        admission = current.Statements?.Admit(call.Level.Named(), admission, call, source.Runtime) ?? admission;
        if (admission.Reach == Reach.Nowhere) disabledCalls[(int)call.Level]++;
        bool written = admission.Reach == Reach.Appenders;
        try
        {
            using var handover = new Handover(source.Runtime, call, admission);
            if (written || !(current.IsOverridden || admission.IsHeldBack)) inner.Log(call.Level, call.EventId, call.State, call.Exception, call.Format);
            if (written && (current.IsOverridden || admission.Payer is not null)) current.WritePastRules(call.Level, call.EventId, call.State, call.Exception, call.Format);
        }
        finally
        {
            if (admission.Reach != Reach.Nowhere) source.Runtime.Record(category, admission, call);
        }
    }

    /// <summary>Null where the call only passes through.</summary>
    private Route? RouteFor(LogLevel level)
    {
        var (known, present) = (route, source.Routing);
        if ((uint)level >= LevelCount || present is null) return null;
        return known?.Routing == present ? known : Reroute(present);
    }

    private Route? Reroute(Routing present)
    {
        if (routing) return null;
        routing = true;
        try
        {
            return route = new Route(present, category);
        }
        catch (Exception cause)
        {
            Faults.Report($"The agent cannot work out the level of {category}", cause);
            return null;
        }
        finally
        {
            routing = false;
        }
    }
}
