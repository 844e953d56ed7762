namespace Logtiller.Control;

/// <summary>A logger as the application configured it, with the agent's changes taken out.</summary>
internal sealed class Node(Logger logger, Node? parent, LoggerHook? hook)
{
    public Logger Logger { get; } = logger;
    public Node? Parent { get; } = parent;
    public string? Name { get; } = parent is null ? null : logger.Name;
    public Level? Level { get; } = LevelMarks.Configured(logger.Level);
    public bool Additivity { get; } = hook?.ConfiguredAdditivity ?? logger.Additivity;
    public IAppender[] Appenders { get; } = [.. Survey.ApplicationsOwn(logger).Union(hook?.Detached ?? [])];

    public bool HasSettings => Level is not null || !Additivity || Appenders.Length > 0;
}

/// <summary>One look at the hierarchy's configured state. Once made, any thread may read it.</summary>
internal sealed class Survey
{
    private readonly Hierarchy hierarchy;
    private readonly Dictionary<string, Node> byName = [];
    private readonly Dictionary<IAppender, string> appenderNames = [];

    public Survey(Hierarchy hierarchy, LoggerIndex index, Func<Logger, LoggerHook?> hookOf)
    {
        this.hierarchy = hierarchy;
        Threshold = LevelMarks.Configured(hierarchy.Threshold) ?? Level.All;
        Nodes.Add(new Node(index.Root, null, hookOf(index.Root)));

        Node NodeOf(Logger? logger)
        {
            if (logger is null || logger == index.Root) return Nodes[0];
            if (byName.TryGetValue(logger.Name, out var node)) return node;
            byName[logger.Name] = node = new Node(logger, NodeOf(logger.Parent), hookOf(logger));
            Nodes.Add(node);
            return node;
        }
        foreach (var logger in index.All) NodeOf(logger);
        foreach (var appender in Nodes.SelectMany(node => node.Appenders)) Add(appender);
    }

    /// <summary>The root first.</summary>
    public List<Node> Nodes { get; } = [];

    /// <summary>By the names that the console uses, those behind a forwarding appender too.</summary>
    public Dictionary<string, IAppender> Appenders { get; } = [];

    public Level Threshold { get; }

    public static IEnumerable<IAppender> ApplicationsOwn(IAppenderAttachable holder) =>
        (holder.Appenders?.ToArray() ?? []).Where(appender => appender is not (null or LoggerHook or LogtillerAppender));

    public Node? Find(string? name) => name is null ? Nodes[0] : byName.TryGetValue(name, out var node) ? node : null;

    public Level? LevelNamed(string name) => hierarchy.LevelMap[name];

    public IEnumerable<Level> Levels => hierarchy.LevelMap.AllLevels.Cast<Level>();

    public string NameOf(IAppender appender) => appenderNames[appender];

    /// <summary>The appenders that it forwards to.</summary>
    public IEnumerable<IAppender> TargetsOf(IAppender appender) =>
        appender is IAppenderAttachable forwarder ? ApplicationsOwn(forwarder).Where(appenderNames.ContainsKey) : [];

    /// <summary>Appenders made in code often have no name, or share one.</summary>
    private void Add(IAppender appender)
    {
        if (appenderNames.ContainsKey(appender)) return;
        string own = (string.IsNullOrEmpty(appender.Name) ? appender.GetType().Name : appender.Name).Cut(190), name = own;
        for (int number = 2; Appenders.ContainsKey(name); number++) name = $"{own}#{number}";
        Appenders[name] = appender;
        appenderNames[appender] = name;
        if (appender is not IAppenderAttachable forwarder) return;
        foreach (var target in ApplicationsOwn(forwarder)) Add(target);
    }
}
