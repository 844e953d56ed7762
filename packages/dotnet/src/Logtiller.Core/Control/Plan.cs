namespace Logtiller.Control;

/// <summary>A level, and the override that sets it.</summary>
internal sealed record PlannedLevel(NamedLevel Level, Override Source);

internal sealed class LoggerPlan
{
    public PlannedLevel? Level { get; set; }

    /// <summary>Levels that only add events. Two with the same slot are the same setting.</summary>
    public List<(string Slot, PlannedLevel Level)> Extras { get; } = [];

    public bool? Additivity { get; set; }

    /// <summary>By appender name: true to attach, false to detach.</summary>
    public Dictionary<string, bool> Attachments { get; } = [];

    public StatementGate? Statements { get; set; }

    /// <summary>Whether it enables some events below the logger's level.</summary>
    public bool AddsEvents => Extras.Count > 0 || Statements?.Opened is not null;

    public bool SetsLevel => Level is not null || AddsEvents;

    /// <summary>The logger's own appenders once some are detached, and others that its library has are attached at the end.</summary>
    public string[] AppendersOver(string[] configured, Func<string, bool> exists) =>
        [.. configured.Union(Attachments.Keys.Where(exists)).Where(appender => !Attachments.TryGetValue(appender, out bool attached) || attached)];
}

/// <summary>What a set of overrides comes to, once the higher layers have covered the lower. Every source follows the same plan.</summary>
internal sealed class Plan
{
    public static readonly Plan Empty = new([], _ => null, []);
    private readonly Dictionary<string, LoggerPlan> loggers = [];
    private readonly Dictionary<Override, NamedLevel> enabledStatements = [];
    private readonly LoggerPlan? root;

    /// <param name="overrides">Oldest first, and all accepted.</param>
    /// <param name="levelNamed">Knows every level that they name.</param>
    /// <param name="levels">Those at which a statement may be logged.</param>
    public Plan(Override[] overrides, Func<string, NamedLevel?> levelNamed, IEnumerable<NamedLevel> levels)
    {
        List<NamedLevel>? known = null;
        foreach (var next in overrides.OrderBy(each => each.Layer))
        {
            if (next.Threshold is not null) Threshold = levelNamed(next.Threshold);
            if (next is { Appender: { } name, AppenderThreshold: { } threshold }) AppenderThresholds[name] = levelNamed(threshold)!;
            if (!next.ChangesLogger) continue;

            var plan = next.Logger is null ? root ??= new LoggerPlan() : loggers[next.Logger] = For(next.Logger) ?? new LoggerPlan();
            if (next.Level is not null) LayLevel(plan, new PlannedLevel(levelNamed(next.Level)!, next), overrides);
            if (next.Statement is not null) LayKeep(plan, next, known ??= [.. levels]);
            plan.Additivity = next.Additivity ?? plan.Additivity;
            foreach (string attached in next.Attach) plan.Attachments[attached] = true;
            foreach (string detached in next.Detach) plan.Attachments[detached] = false;
        }
    }

    public NamedLevel? Threshold { get; }

    public Dictionary<string, NamedLevel> AppenderThresholds { get; } = [];

    /// <summary>The loggers that it changes, without the root.</summary>
    public IEnumerable<string> LoggerNames => loggers.Keys;

    public LoggerPlan? For(string? logger) => logger is null ? root : loggers.TryGetValue(logger, out var plan) ? plan : null;

    /// <summary>The level of the statement that an override enables, if it does.</summary>
    public NamedLevel? LevelOfStatement(Override applied) => enabledStatements.TryGetValue(applied, out var level) ? level : null;

    private void LayKeep(LoggerPlan plan, Override next, List<NamedLevel> levels)
    {
        if (levels.Find(each => StatementId.OriginOf(next.Logger, each.Name) == next.Statement?.Origin) is not { } level) return;
        (plan.Statements ??= new StatementGate()).Lay(next, level);
        if (next.KeepsPerSecond is null) enabledStatements[next] = level;
    }

    /// <summary>A console-only level never changes what the appenders get. A level for them covers an older console-only one.</summary>
    private static void LayLevel(LoggerPlan plan, PlannedLevel level, Override[] oldestFirst)
    {
        var source = level.Source;
        string condition = JsonWriter.Write(source.When);
        if (!source.ConsoleOnly)
        {
            plan.Extras.RemoveAll(extra => extra.Slot == $"console{condition}" && Array.IndexOf(oldestFirst, extra.Level.Source) < Array.IndexOf(oldestFirst, source));
        }
        string slot = (source.FlightRecorder ? "recorder" : source.ConsoleOnly ? "console" : "level") + condition + source.TriggerText;
        int index = plan.Extras.FindIndex(extra => extra.Slot == slot);
        if (!source.OnlyAdds) plan.Level = level;
        else if (index >= 0) plan.Extras[index] = (slot, level);
        else plan.Extras.Add((slot, level));
    }
}
