namespace Logtiller.Log4Net;

/// <summary>A logger as the application configured it, with the real one.</summary>
internal sealed class RepositoryNode(Logger logger, RepositoryNode? parent) : LoggerNode(parent is null ? null : logger.Name, parent)
{
    public Logger Logger { get; } = logger;
}

/// <summary>One look at a repository's configured state, with the agent's changes taken out.</summary>
internal sealed class RepositoryTree : SourceTree
{
    private const string DefaultRepository = "log4net-default-repository";
    private static readonly string LibraryVersion = typeof(Hierarchy).Assembly.GetName().Version.ToString(3);
    private static readonly string[] Abilities =
        ["level", "budget", "additivity", "attach", "threshold", "appenderThreshold", .. GateFilter.IsAvailable ? ["consoleOnly", "when", "flightRecorder", "keep"] : Array.Empty<string>()];

    private readonly RepositorySource source;
    private readonly IReadOnlyList<SourceTree> earlier;
    private readonly Dictionary<string, RepositoryNode> byName = [];
    private readonly Dictionary<IAppender, string> appenderNames = [];

    public RepositoryTree(RepositorySource source, IReadOnlyList<SourceTree> earlier)
    {
        (this.source, this.earlier) = (source, earlier);
        IsInUse = source.Hierarchy.Configured;
        Threshold = LevelMarks.Configured(source.Hierarchy.Threshold)?.Named() ?? NamedLevel.All;
        Add(source.Loggers.Root, null);
        foreach (var logger in source.Loggers.All) NodeOf(logger);
    }

    public override string Library => source.Hierarchy.Name is null or DefaultRepository || !earlier.Any(tree => tree.IsInUse) ? "log4net" : $"log4net ({source.Hierarchy.Name})";

    public override string Version => LibraryVersion;

    public override string[] Capabilities => Abilities;

    // An application may give a logger a level that it never put in the repository's map.
    public override IEnumerable<NamedLevel> Levels => source.Hierarchy.LevelMap.AllLevels.Cast<Level>().Select(LevelMarks.Named)
        .Concat(Loggers.Select(node => node.Level).OfType<NamedLevel>())
        .GroupBy(level => level.Name, (_, same) => same.First())
        .OrderBy(level => level.Value)
        // Of two names for a value, the console prefers the first: DEBUG before FINE.
        .ThenBy(level => level.Name.StartsWith("FINE", StringComparison.Ordinal))
        .ThenBy(level => level.Name, StringComparer.Ordinal);

    public IEnumerable<RepositoryNode> Nodes => Loggers.Cast<RepositoryNode>();

    /// <summary>The objects behind <see cref="SourceTree.Appenders"/>.</summary>
    public Dictionary<string, IAppender> RealAppenders { get; } = [];

    public static IEnumerable<IAppender> ApplicationsOwn(IAppenderAttachable holder) =>
        (holder.Appenders?.ToArray() ?? []).Where(appender => appender is not (null or LoggerHook or LogtillerAppender or Declaration));

    public override LoggerNode? Find(string? name) => name is null ? Loggers[0] : byName.TryGetValue(name, out var node) ? node : null;

    public override NamedLevel? LevelNamed(string name) => source.Hierarchy.LevelMap[name]?.Named();

    public override string? Refusal(Override candidate, IReadOnlyList<Override> standing) =>
        candidate.Appender is { } name && RealAppenders.TryGetValue(name, out var tuned) && tuned is not AppenderSkeleton
            ? $"The appender \"{name}\" has no threshold, because it is not an AppenderSkeleton."
            : Unguardable(candidate, standing);

    public override bool CreateLoggers(IEnumerable<string> names)
    {
        var missing = IsInUse ? names.Where(name => Find(name) is null).ToList() : [];
        missing.ForEach(source.Loggers.Create);
        return missing.Count > 0;
    }

    public override IEnumerable<string> Warnings(Override applied) =>
        (applied.Level is { } name ? LevelNamed(name) : Plan.LevelOfStatement(applied))?.Value < NamedLevel.Info.Value ? Notices().Select(notice => notice.Message) : [];

    public override IEnumerable<Notice> Notices() => source.Runtime.Controller.HasFacade || !FacadeDetector.IsInFront() ? [] : [FacadeDetector.Notice];

    public override JsonObject DescribeAppender(string name, Redactor redactor) =>
        new AppenderDescriber(redactor).Describe(RealAppenders[name], Appenders[name].Threshold, Plan.AppenderThresholds.TryGetValue(name, out var planned) ? planned : null);

    protected override void Commit() => source.Overlay.Apply(this);

    /// <summary>Whatever the additivity, since that too can change.</summary>
    private string? Unguardable(Override candidate, IReadOnlyList<Override> standing)
    {
        if (candidate.Statement is null && (candidate.Level is null || !candidate.OnlyAdds)) return null;
        if (!GateFilter.IsAvailable) return "With this version of log4net, the agent cannot keep events from appenders.";

        bool Related(string? logger) => Names.IsWithin(logger, candidate.Logger) || Names.IsWithin(candidate.Logger, logger);
        var configured = Loggers.Where(node => node.Appenders.Length > 0 && Related(node.Name)).SelectMany(node => node.Appenders);
        var attached = standing.Where(other => Related(other.Logger)).SelectMany(other => other.Attach).Where(Appenders.ContainsKey);
        return configured.Union(attached).FirstOrDefault(name => !GateFilter.CanGuard(RealAppenders[name])) is { } open
            ? $"The appender \"{open}\" does not use log4net's filters, so the agent cannot keep events from it. Set an ordinary level instead."
            : null;
    }

    private RepositoryNode NodeOf(Logger? logger) =>
        logger is null || logger == source.Loggers.Root ? (RepositoryNode)Loggers[0]
        : byName.TryGetValue(logger.Name, out var node) ? node
        : byName[logger.Name] = Add(logger, NodeOf(logger.Parent));

    private RepositoryNode Add(Logger logger, RepositoryNode? parent)
    {
        var hook = source.Overlay.HookOf(logger);
        var node = new RepositoryNode(logger, parent)
        {
            Level = LevelMarks.Configured(logger.Level)?.Named(),
            Additivity = hook?.ConfiguredAdditivity ?? logger.Additivity,
            Appenders = [.. ApplicationsOwn(logger).Union(hook?.Detached ?? []).Select(NameOf)],
            IsPlaceholder = source.Loggers.IsPlaceholder(logger),
        };
        Loggers.Add(node);
        return node;
    }

    private string NameOf(IAppender appender)
    {
        if (appenderNames.TryGetValue(appender, out string? name)) return name;
        appenderNames[appender] = name = NameAppender(string.IsNullOrEmpty(appender.Name) ? appender.GetType().Name : appender.Name, earlier);
        RealAppenders[name] = appender;
        Appenders[name] = new AppenderNode(
            // For no threshold, log4net 2 has null and log4net 3 has ALL.
            LevelMarks.Configured((appender as AppenderSkeleton)?.Threshold) is { Value: > int.MinValue } threshold ? threshold.Named() : null,
            appender is IAppenderAttachable forwarder ? [.. ApplicationsOwn(forwarder).Select(NameOf)] : null,
            appender is MemoryAppender memory ? new MemoryBuffer(memory, source.Loggers) : null);
        return name;
    }

    private sealed class MemoryBuffer(MemoryAppender appender, LoggerIndex loggers) : IMemoryBuffer
    {
        public IReadOnlyList<Func<RawEvent>> Events() => Array.ConvertAll<LoggingEvent, Func<RawEvent>>(appender.GetEvents(), kept => () => LogCall.Stored(kept, loggers.NameOf(kept)).Freeze(new RawEvent()));

        public int Clear() => appender.PopAllEvents().Length;
    }
}
