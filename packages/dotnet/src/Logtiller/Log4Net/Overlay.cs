using System.Collections.Concurrent;

namespace Logtiller.Log4Net;

/// <summary>Everything that the agent has changed in the real hierarchy. One thread at a time reads and applies.</summary>
internal sealed class Overlay(Hierarchy hierarchy, LoggerIndex index, Gatekeeper gates)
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
    private readonly RootTap tap = new(index.Root, gates);
    private volatile Logger[] lowered = [];

    /// <summary>When the application last took a logger's appenders away; null once it is known to have finished.</summary>
    private long? disturbedAt;

    /// <summary>log4net has since said that a configuration is complete.</summary>
    private bool announced;

    /// <summary>Gives a logger its configured level back, until the next pass. It takes no lock.</summary>
    public static void Uncover(Logger logger) => Cover(logger, null);

    public void Start() => tap.Install();

    public LoggerHook? HookOf(Logger logger) => hooks.TryGetValue(logger, out var hook) ? hook : null;

    /// <summary>Whether the application has finished replacing its appenders.</summary>
    public bool HasSettled()
    {
        lock (levels) return disturbedAt is null || announced || Clock.Monotonic - disturbedAt >= SettleMs;
    }

    /// <summary>Call it before reading the tree, so that levels are lowered again only for a tree that has the new appenders.</summary>
    public void Settle()
    {
        lock (levels)
        {
            if (HasSettled()) disturbedAt = null;
        }
    }

    public void WasConfigured()
    {
        lock (levels) announced = true;
    }

    public void WasReset()
    {
        foreach (var hook in hooks.Values) hook.ForgetAdditivity();
        OnAppendersClosed();
    }

    /// <summary>What needs none of log4net's locks comes first, so that a stuck appender cannot keep DEBUG on.</summary>
    public void Apply(RepositoryTree tree)
    {
        var plan = tree.Plan;
        Guard(tree);
        gates.SetsLevels = tree.Nodes.Any(node => plan.For(node.Name) is { SetsLevel: true });
        lock (levels)
        {
            foreach (var node in tree.Nodes)
            {
                var gate = plan.For(node.Name) is { SetsLevel: true } ? tree.GateOf(node) : null;
                Cover(node.Logger, gate is null || disturbedAt is null ? gate : gate.Plain);
            }
        }
        LevelMarks.Cover(hierarchy.Threshold, plan.Threshold, null, level => hierarchy.Threshold = level ?? Level.All);
        foreach (var named in tree.RealAppenders)
        {
            plan.AppenderThresholds.TryGetValue(named.Key, out var threshold);
            if (named.Value is AppenderSkeleton appender) LevelMarks.Cover(appender.Threshold, threshold, null, level => appender.Threshold = level);
        }

        foreach (var node in tree.Nodes)
        {
            var own = plan.For(node.Name);
            // While appenders are guarded, hooks tell where an event came from, and when appenders are about to be replaced.
            bool watched = lowered.Length > 0 && (node.Parent is null || node.HasSettings || own is not null);
            if (!node.Additivity || watched || own?.Additivity is not null || own?.Attachments.Count > 0)
            {
                var attachments = (own?.Attachments ?? []).Where(each => tree.Appenders.ContainsKey(each.Key)).ToDictionary(each => tree.RealAppenders[each.Key], each => each.Value);
                hooks.GetOrAdd(node.Logger, logger => new LoggerHook(logger, gates, OnAppendersClosed)).Apply(attachments, own?.Additivity);
            }
            else if (HookOf(node.Logger)?.Remove() == true) hooks.TryRemove(node.Logger, out _);
        }
    }

    /// <summary>Takes away what an empty plan leaves.</summary>
    public void Withdraw()
    {
        tap.Remove();
        foreach (var hook in hooks.Values) hook.Remove();
        foreach (var filter in filters.Values) filter.Remove();
    }

    private static void Cover(Logger logger, Gate? gate) => LevelMarks.Cover(logger.Level, gate?.Floor, gate, level => logger.Level = level);

    private void Guard(RepositoryTree tree)
    {
        long now = Clock.Monotonic;
        foreach (var logger in lowered) loweredAt[logger] = now;
        lowered = [.. tree.Nodes.Where(node => tree.Plan.For(node.Name)?.AddsEvents == true).Select(node => node.Logger)];
        foreach (var logger in lowered) loweredAt[logger] = now;
        foreach (var old in loweredAt.Where(entry => now - entry.Value > GraceMs).ToList()) loweredAt.Remove(old.Key);
        gates.Guarded = [.. loweredAt.Keys.Select(logger => logger == index.Root ? null : logger.Name)];

        bool hasStatements = tree.Nodes.Any(node => tree.Plan.For(node.Name)?.Statements is not null);
        var holders = (loweredAt.Count == 0 && !hasStatements ? [] : tree.Nodes)
            .SelectMany(node => node.Appenders.Union(tree.AppendersOf(node)), (node, name) => (node.Logger, Appender: tree.RealAppenders[name] as AppenderSkeleton))
            .Where(each => each.Appender is not null)
            .ToLookup(each => each.Appender!, each => each.Logger);
        foreach (var appender in filters.Keys.Where(each => !holders.Contains(each)).ToList())
        {
            filters[appender].Remove();
            filters.Remove(appender);
        }
        foreach (var held in holders)
        {
            if (!filters.TryGetValue(held.Key, out var filter)) filters[held.Key] = filter = new GateFilter(held.Key, gates);
            filter.Holders = [.. held];
            filter.Install();
        }
        gates.Statements = hasStatements ? tree.Plan : null;
    }

    /// <summary>New appenders are coming, without our filter, so until then levels are only as low as appenders may see.</summary>
    private void OnAppendersClosed()
    {
        lock (levels)
        {
            (disturbedAt, announced) = (Clock.Monotonic, false);
            foreach (var logger in lowered)
            {
                if (LevelMarks.GateOf(logger.Level) is { } gate) Cover(logger, gate.Plain);
            }
        }
    }
}
