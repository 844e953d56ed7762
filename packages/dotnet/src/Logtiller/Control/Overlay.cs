using System.Collections.Concurrent;

namespace Logtiller.Control;

/// <summary>Everything that the agent has changed in the real hierarchy. One thread at a time surveys and applies.</summary>
internal sealed class Overlay(Hierarchy hierarchy, LoggerIndex index, Action<LoggingEvent> tap)
{
    /// <summary>Filters outlast their override by this long, for the log calls that had already passed the level check.</summary>
    private const int GraceMs = 2000;

    /// <summary>How long a reconfiguration may take to announce its end, before it is taken for a change made in code.</summary>
    private const int SettleMs = 500;

    /// <summary>Held only while levels are written, which waits for nothing.</summary>
    private readonly object levels = new();
    private readonly ConcurrentDictionary<Logger, LoggerHook> hooks = new();
    private readonly Dictionary<AppenderSkeleton, GateFilter> filters = [];
    private readonly Dictionary<Logger, long> loweredAt = [];
    private volatile Logger[] lowered = [];
    private volatile string?[] guarded = [];

    /// <summary>When the application last took a logger's appenders away; null once it is known to have finished.</summary>
    private long? disturbedAt;

    /// <summary>Gives a logger its configured level back, until the next pass. It takes no lock.</summary>
    public static void Uncover(Logger logger) => Cover(logger, null);

    /// <summary>Call it before a survey. <paramref name="announced"/>: log4net has said that a configuration is complete.</summary>
    /// <returns>Whether the application has finished replacing its appenders.</returns>
    public bool Settle(bool announced)
    {
        lock (levels)
        {
            if ((announced && hierarchy.Configured) || Clock.Monotonic - disturbedAt >= SettleMs) disturbedAt = null;
            return disturbedAt is null;
        }
    }

    public Survey Survey() => new(hierarchy, index, logger => hooks.TryGetValue(logger, out var hook) ? hook : null);

    /// <summary>Judges an event that log4net has let through. It runs inside log calls, and takes no lock.</summary>
    public Admission Admit(LoggingEvent logged, string? logger)
    {
        var level = index.Nearest(logger).EffectiveLevel;
        if (level is null || logged.Level is null) return new Admission(Reach.Appenders);
        // The level was raised during the call.
        if (logged.Level.Value < level.Value) return new Admission(Names.Covers(guarded, logger) ? Reach.Nowhere : Reach.Appenders);
        return LevelMarks.GateOf(level)?.Admit(logged) ?? new Admission(Reach.Appenders);
    }

    /// <summary>What needs none of log4net's locks comes first, so that a stuck appender cannot keep DEBUG on.</summary>
    public void Apply(Plan plan, Survey survey)
    {
        Guard(plan, survey);
        lock (levels)
        {
            foreach (var node in survey.Nodes)
            {
                var gate = plan.For(node) is { } own && (own.Level is not null || own.Extras.Count > 0) ? plan.GateOf(node) : null;
                Cover(node.Logger, gate is null || disturbedAt is null ? gate : gate with { Extras = [] });
            }
        }
        LevelMarks.Cover(hierarchy.Threshold, plan.Threshold, null, level => hierarchy.Threshold = level ?? Level.All);
        foreach (var appender in survey.Appenders.Values.OfType<AppenderSkeleton>())
        {
            plan.AppenderThresholds.TryGetValue(appender, out var threshold);
            LevelMarks.Cover(appender.Threshold, threshold, null, level => appender.Threshold = level);
        }

        foreach (var node in survey.Nodes)
        {
            var own = plan.For(node);
            bool endsTheWay = node.Parent is null || !node.Additivity;
            // While appenders are guarded, each logger that has some must tell us when they are about to be replaced.
            bool watched = lowered.Length > 0 && node.Appenders.Length > 0;
            if (endsTheWay || watched || own?.Additivity is not null || own?.Attachments.Count > 0)
            {
                hooks.GetOrAdd(node.Logger, logger => new LoggerHook(logger, tap, OnHookClosed)).Apply(own);
            }
            else if (hooks.TryRemove(node.Logger, out var hook)) hook.Remove();
        }
    }

    /// <summary>Leaves the hierarchy as the application configured it.</summary>
    public void Withdraw()
    {
        var survey = Survey();
        Apply(new Plan([], survey), survey);
        foreach (var hook in hooks.Values) hook.Remove();
        foreach (var filter in filters.Values) filter.Remove();
    }

    public void ForgetAdditivity()
    {
        foreach (var hook in hooks.Values) hook.ForgetAdditivity();
    }

    private static void Cover(Logger logger, Gate? gate) => LevelMarks.Cover(logger.Level, gate?.Floor, gate, level => logger.Level = level);

    private void Guard(Plan plan, Survey survey)
    {
        long now = Clock.Monotonic;
        foreach (var logger in lowered) loweredAt[logger] = now;
        lowered = [.. survey.Nodes.Where(node => plan.For(node)?.Extras.Count > 0).Select(node => node.Logger)];
        foreach (var logger in lowered) loweredAt[logger] = now;
        foreach (var old in loweredAt.Where(entry => now - entry.Value > GraceMs).ToList()) loweredAt.Remove(old.Key);
        guarded = [.. loweredAt.Keys.Select(logger => logger == index.Root ? null : logger.Name)];

        HashSet<AppenderSkeleton> wanted = guarded.Length == 0
            ? []
            : [.. survey.Nodes.SelectMany(node => node.Appenders.Union(plan.AppendersOf(node))).OfType<AppenderSkeleton>()];
        foreach (var appender in filters.Keys.Except(wanted).ToList())
        {
            filters[appender].Remove();
            filters.Remove(appender);
        }
        foreach (var appender in wanted)
        {
            if (!filters.TryGetValue(appender, out var filter)) filters[appender] = filter = new GateFilter(appender, Withholds);
            filter.Install();
        }
    }

    private bool Withholds(LoggingEvent logged) => logged.Repository == hierarchy && Admit(logged, index.NameOf(logged)).Reach != Reach.Appenders;

    /// <summary>New appenders are coming, without our filter, so until then levels are only as low as appenders may see.</summary>
    private void OnHookClosed()
    {
        lock (levels)
        {
            disturbedAt = Clock.Monotonic;
            foreach (var logger in lowered)
            {
                if (LevelMarks.GateOf(logger.Level) is { Extras.Length: > 0 } gate) Cover(logger, gate with { Extras = [] });
            }
        }
    }
}
