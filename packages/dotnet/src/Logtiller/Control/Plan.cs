namespace Logtiller.Control;

/// <summary>A level, and the override that sets it.</summary>
internal sealed record PlannedLevel(Level Level, Override Source);

internal sealed class LoggerPlan
{
    public PlannedLevel? Level { get; set; }

    /// <summary>Levels that only add events. Two with the same slot are the same setting.</summary>
    public List<(string Slot, PlannedLevel Level)> Extras { get; } = [];

    public bool? Additivity { get; set; }

    /// <summary>True to attach, false to detach.</summary>
    public Dictionary<IAppender, bool> Attachments { get; } = [];

    /// <summary>The logger's own appenders once some are detached, and others attached at the end.</summary>
    public IAppender[] AppendersOver(IAppender[] configured) =>
        [.. configured.Union(Attachments.Keys).Where(appender => !Attachments.TryGetValue(appender, out bool attached) || attached)];
}

/// <summary>What a set of overrides comes to, once the higher layers have covered the lower.</summary>
internal sealed class Plan
{
    private const string PlainSlot = "level[]";
    private readonly Dictionary<Node, LoggerPlan> loggers = [];
    private readonly Dictionary<Node, Gate> gates = [];

    /// <param name="overrides">Oldest first, and all accepted.</param>
    /// <param name="survey">Has every logger that they name.</param>
    public Plan(IEnumerable<Override> overrides, Survey survey)
    {
        foreach (var next in overrides.OrderBy(each => each.Layer))
        {
            if (next.Threshold is not null) Threshold = survey.LevelNamed(next.Threshold);
            if (next is { Appender: { } name, AppenderThreshold: { } threshold }) AppenderThresholds[survey.Appenders[name]] = survey.LevelNamed(threshold)!;
            if (!next.ChangesLogger) continue;

            var node = survey.Find(next.Logger)!;
            var plan = loggers[node] = For(node) ?? new LoggerPlan();
            if (next.Level is not null) LayLevel(plan, new PlannedLevel(survey.LevelNamed(next.Level)!, next));
            plan.Additivity = next.Additivity ?? plan.Additivity;
            foreach (string attached in next.Attach) plan.Attachments[survey.Appenders[attached]] = true;
            foreach (string detached in next.Detach) plan.Attachments[survey.Appenders[detached]] = false;
        }
        // Worked out now, so that afterwards any thread may read the plan.
        foreach (var node in survey.Nodes) GateOf(node);
    }

    public Level? Threshold { get; }

    public Dictionary<IAppender, Level> AppenderThresholds { get; } = [];

    public LoggerPlan? For(Node node) => loggers.TryGetValue(node, out var plan) ? plan : null;

    public Gate GateOf(Node node) => gates.TryGetValue(node, out var known)
        ? known
        : gates[node] = (node.Parent is null ? Gate.Default : GateOf(node.Parent)).Derive(node.Level, For(node));

    public IAppender[] AppendersOf(Node node) => For(node)?.AppendersOver(node.Appenders) ?? node.Appenders;

    private static void LayLevel(LoggerPlan plan, PlannedLevel level)
    {
        string slot = (level.Source.FlightRecorder ? "recorder" : "level") + JsonWriter.Write(level.Source.When);
        int index = plan.Extras.FindIndex(extra => extra.Slot == slot);
        if (slot == PlainSlot && !level.Source.ConsoleOnly)
        {
            plan.Level = level;
            if (index >= 0) plan.Extras.RemoveAt(index);
        }
        else if (index >= 0) plan.Extras[index] = (slot, level);
        else plan.Extras.Add((slot, level));
    }
}
