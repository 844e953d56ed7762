using System.Runtime.CompilerServices;

namespace Logtiller.Log4Net;

/// <summary>Judges the events that log4net has let through, and hands them to the agent. It runs inside log calls.</summary>
internal sealed class Gatekeeper(Hierarchy hierarchy, LoggerIndex index, AgentRuntime runtime)
{
    /// <summary>
    /// The call that this thread is making, once a gate has found no override on its statement. So the next filter need not
    /// ask again, and its message is rendered once. Most calls are such, and <see cref="settled"/> costs microseconds.
    /// </summary>
    [ThreadStatic]
    private static (StatementGate? Gate, LogCall? Call) unaffected;

    /// <summary>
    /// For each event on its way up the tree, the first logger on which a hook saw it. A wrapper can log an event under any
    /// name, so this is the only sign of whose level let it through.
    /// </summary>
    private readonly ConditionalWeakTable<LoggingEvent, Logger> origins = new();

    /// <summary>Each appender's filter asks about an event, which must count against its statement's limit only once.</summary>
    private readonly ConditionalWeakTable<LoggingEvent, StrongBox<Admission>> settled = new();
    private volatile string?[] guarded = [];
    private volatile Plan? statements;
    private volatile bool setsLevels;

    /// <summary>Whether any logger has a level of the agent's. Set it before the levels.</summary>
    public bool SetsLevels
    {
        set => setsLevels = value;
    }

    /// <summary>The plan, while it has overrides on statements.</summary>
    public Plan? Statements
    {
        get => statements;
        set => statements = value;
    }

    /// <summary>The loggers whose level is, or was a moment ago, lower than appenders may see.</summary>
    public string?[] Guarded
    {
        get => guarded;
        set => guarded = value;
    }

    /// <summary>Otherwise every event is the application's own, whichever logger let it through.</summary>
    private bool JudgesLevels => setsLevels || guarded.Length > 0;

    public void Passed(LoggingEvent logged, Logger logger)
    {
        if (guarded.Length > 0) origins.GetValue(logged, _ => logger);
    }

    /// <summary>Whether an appender that these loggers hold must not get the event.</summary>
    public bool Withholds(LoggingEvent logged, Logger[] holders)
    {
        if (logged.Repository is { } repository && repository != hierarchy) return false;
        string? name = index.NameOf(logged);
        if (guarded.Length == 0 && statements?.For(name)?.Statements is null) return false;
        var origin = !JudgesLevels ? null : origins.TryGetValue(logged, out var seen) ? seen : HolderOnTheWay(logged, name, holders);
        return Handover.To(runtime) is { } context
            ? !Handover.EnablesStatement && AdmitByLevel(logged, name, origin, context).Reach != Reach.Appenders
            : Admit(logged, CallOf(logged, name), origin).Reach != Reach.Appenders;
    }

    /// <summary>Takes an event at the logger where its way up the tree ends. Never throws.</summary>
    public void Arrived(LoggingEvent logged, Logger last)
    {
        try
        {
            if (guarded.Length > 0 && origins.TryGetValue(logged, out var origin)) origins.Remove(logged);
            else origin = last;
            if (Handover.To(runtime) is not null) return;
            var call = CallOf(logged, index.NameOf(logged));
            var admission = Admit(logged, call, JudgesLevels ? origin : null);
            if (admission.Reach != Reach.Nowhere) runtime.Record(call.Logger, admission, call);
        }
        catch (Exception cause)
        {
            Faults.Report("The agent could not keep an event", cause);
        }
        finally
        {
            unaffected = default;
        }
    }

    private static LogCall CallOf(LoggingEvent logged, string? name) => unaffected.Call is { } call && call.Reads(logged) ? call : LogCall.Live(logged, name);

    private static bool Enables(Logger logger, LoggingEvent logged) => !(logged.Level?.Value < logger.EffectiveLevel?.Value);

    /// <summary>No hook has seen the event, so it is at the first logger on its way that has appenders.</summary>
    private Logger HolderOnTheWay(LoggingEvent logged, string? name, Logger[] holders)
    {
        var named = index.Nearest(name);
        if (Enables(named, logged) && Array.Exists(holders, holder => holder != index.Root && Names.IsWithin(name, holder.Name))) return named;
        return Array.Find(holders, holder => Enables(holder, logged)) ?? named;
    }

    private Admission Admit(LoggingEvent logged, LogCall call, Logger? origin)
    {
        var usual = AdmitByLevel(logged, call.Logger, origin, call);
        if (statements?.For(call.Logger)?.Statements is not { } gate || logged.Level?.Named() is not { } level || !gate.Concerns(level, usual)) return usual;
        if (unaffected.Call == call && unaffected.Gate == gate) return usual;
        if (settled.TryGetValue(logged, out var known)) return known.Value;
        if (gate.Admit(level, usual, call, runtime) is { } admission) return Settle(logged, admission);
        unaffected = (gate, call);
        return usual;
    }

    private Admission Settle(LoggingEvent logged, Admission admission) => settled.GetValue(logged, _ => new StrongBox<Admission>(admission)).Value;

    /// <summary>The origin is null unless it <see cref="JudgesLevels"/>.</summary>
    private Admission AdmitByLevel(LoggingEvent logged, string? name, Logger? origin, IEventContext context)
    {
        index.HasLogged(name);
        if (logged.Level is null || origin is null) return new Admission(Reach.Appenders);
        string? originName = origin == index.Root ? null : origin.Name;
        var named = index.Nearest(name);
        var judge = Names.IsWithin(name, originName) && Enables(named, logged) ? named : origin;
        var level = judge.EffectiveLevel;
        // The level was raised during the call.
        if (logged.Level.Value < level?.Value) return new Admission(Names.Covers(guarded, name) || Names.Covers(guarded, originName) ? Reach.Nowhere : Reach.Appenders);
        return LevelMarks.GateOf(level)?.Admit(logged.Level.Value, context) ?? new Admission(Reach.Appenders);
    }
}
