namespace Logtiller.Sources;

/// <summary>One look at a source's configuration. Once a plan has been applied to it, any thread may read it.</summary>
internal abstract class SourceTree
{
    /// <summary>The library's name in the console.</summary>
    public abstract string Library { get; }

    public abstract string Version { get; }

    public abstract string[] Capabilities { get; }

    /// <summary>Lowest first.</summary>
    public abstract IEnumerable<NamedLevel> Levels { get; }

    /// <summary>False for a library that logs nothing, because the application has not configured it.</summary>
    public bool IsInUse { get; protected init; } = true;

    public NamedLevel Threshold { get; protected init; } = NamedLevel.All;

    /// <summary>The root first.</summary>
    public List<LoggerNode> Loggers { get; } = [];

    /// <summary>By the names that the console uses, those behind a forwarding appender too.</summary>
    public Dictionary<string, AppenderNode> Appenders { get; } = [];

    public Plan Plan { get; private set; } = Plan.Empty;

    public abstract LoggerNode? Find(string? name);

    public abstract NamedLevel? LevelNamed(string name);

    /// <summary>Why this library cannot follow the override, if it cannot. The levels and appenders that it names exist in some source.</summary>
    public abstract string? Refusal(Override candidate, IReadOnlyList<Override> standing);

    /// <summary>Makes the loggers that accepted overrides name, where the library lacks them.</summary>
    /// <returns>Whether the source must be read again.</returns>
    public virtual bool CreateLoggers(IEnumerable<string> names) => false;

    public void Apply(Plan plan)
    {
        Plan = plan;
        Commit();
    }

    public Gate GateOf(LoggerNode node) => node.Gate ??= (node.Parent is null ? Gate.Default : GateOf(node.Parent)).Derive(node.Level, Plan.For(node.Name));

    public string[] AppendersOf(LoggerNode node) => Plan.For(node.Name)?.AppendersOver(node.Appenders, Appenders.ContainsKey) ?? node.Appenders;

    /// <summary>Why an applied override may have no effect. It is called once every source follows the plan.</summary>
    public abstract IEnumerable<string> Warnings(Override applied);

    public virtual IEnumerable<Notice> Notices() => [];

    /// <summary>The protocol's fields of an appender, other than its name, library and targets.</summary>
    public abstract JsonObject DescribeAppender(string name, Redactor redactor);

    /// <summary>The protocol's fields of a logger, other than its library and the application's limits.</summary>
    public virtual JsonObject DescribeLogger(LoggerNode node)
    {
        var (plan, gate) = (Plan.For(node.Name), GateOf(node));
        return new JsonObject
        {
            ["name"] = node.Name,
            ["configuredLevel"] = node.Level?.Name,
            ["effectiveLevel"] = gate.Level.Name,
            ["additivity"] = plan?.Additivity ?? node.Additivity,
            ["appenders"] = AppendersOf(node).Take(Limits.TreeAppenders),
        }
        .With("overrideLevel", plan?.Level?.Level.Name)
        .With("consoleLevel", gate.ConsoleLevel?.Name)
        .With("configuredAdditivity", plan?.Additivity is null ? null : node.Additivity)
        .With("configuredAppenders", plan?.Attachments.Count > 0 ? node.Appenders.Take(Limits.TreeAppenders) : null);
    }

    /// <summary>Makes the library follow <see cref="Plan"/>, passing over the appenders in it that belong to other sources.</summary>
    protected abstract void Commit();

    /// <summary>Reserves a name. Appenders made in code often share one, and so do those of different libraries.</summary>
    protected string NameAppender(string own, IReadOnlyList<SourceTree> earlier)
    {
        string name = own = own.Cut(190);
        for (int number = 2; earlier.Append(this).Any(tree => tree.Appenders.ContainsKey(name)); number++) name = $"{own}#{number}";
        Appenders[name] = new AppenderNode();
        return name;
    }
}
