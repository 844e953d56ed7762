using System.Collections.Concurrent;

namespace Logtiller.Extensions.Logging;

/// <summary>
/// A factory's categories in log4net's model. A category's level is the lowest that some output gets. It is the category's
/// own where a rule names it or it differs from its parent's, and is otherwise inherited.
/// </summary>
internal sealed class CategoryTree : SourceTree
{
    private static readonly string LibraryVersion = typeof(ILogger).Assembly.GetName().Version.ToString(3);
    private readonly FactorySource source;
    private readonly FilterRules? rules;
    private readonly Dictionary<Output, string> outputs = [];
    private readonly HashSet<string> inUse = [];
    private readonly string[] categories;
    private readonly CategoryNode root;

    /// <summary>Log calls add the categories that are newer than this tree.</summary>
    private readonly ConcurrentDictionary<string, CategoryNode> nodes = new();

    public CategoryTree(FactorySource source, IReadOnlyList<SourceTree> earlier)
    {
        (this.source, rules, categories) = (source, source.Rules, [.. source.Categories]);
        foreach (var output in source.Outputs) outputs[output] = NameAppender(output.Name, earlier);
        if (outputs.Keys.Any(output => output.Kind == OutputKind.Log4Net))
        {
            // Its provider makes a logger for each category, which tells the repository that it writes to.
            Behind = earlier.Where(tree => tree.IsInUse && tree is not CategoryTree)
                .OrderByDescending(tree => categories.Take(20).Count(name => tree.Find(name) is { IsPlaceholder: false }))
                .FirstOrDefault();
        }
        inUse.UnionWith(categories.SelectMany(Names.Lineage).OfType<string>());
        Loggers.Add(root = Build(null, null));
    }

    public override string Library => "ILogger";

    public override string Version => LibraryVersion;

    public override string[] Capabilities => ["level", "budget", "consoleOnly", "when", "flightRecorder", "keep", "costEstimate"];

    public override IEnumerable<NamedLevel> Levels => LogLevels.All;

    /// <summary>The log4net repository that a provider writes to, if the agent controls it.</summary>
    private SourceTree? Behind { get; }

    public override LoggerNode Find(string? name) => NodeOf(name);

    public CategoryNode NodeOf(string? name)
    {
        if (name is null) return root;
        if (nodes.TryGetValue(name, out var known)) return known;
        return Names.Lineage(name).OfType<string>().Reverse().Aggregate(root, (parent, step) => nodes.GetOrAdd(step, _ => Build(step, parent)));
    }

    public override NamedLevel? LevelNamed(string name) => name.ToUpperInvariant() switch
    {
        "ALL" => NamedLevel.All,
        "CRITICAL" => NamedLevel.Fatal with { Name = "CRITICAL", Value = 90_000 },
        var upper => Array.Find(LogLevels.All, level => level.Name == upper),
    };

    public override string? Refusal(Override candidate, IReadOnlyList<Override> standing) => candidate.AppenderNames.FirstOrDefault(Appenders.ContainsKey) is { } name
        ? $"\"{name}\" is a provider of ILogger, which the agent cannot attach, detach or change."
        : null;

    /// <summary>One for each cause that keeps the override's level from an output, in any category that the override reaches.</summary>
    public override IEnumerable<string> Warnings(Override applied)
    {
        if (applied.ConsoleOnly || (applied.Level is null ? Plan.LevelOfStatement(applied) : LevelNamed(applied.Level)) is not { } named) return [];
        var level = LogLevels.From(named);
        bool Reaches(CategoryNode node) => level < node.Configured && GateOf(node) is var gate
            && (applied.Statement is not null ? node.Name == applied.Logger : gate.Source == applied || Array.Exists(gate.Extras, extra => extra.Source == applied));
        var reached = categories.Where(name => Names.IsWithin(name, applied.Logger)).DefaultIfEmpty(applied.Logger).Select(NodeOf).Where(Reaches);
        // An output that never took the category's usual events, such as one for errors, was not expected to take DEBUG.
        return reached.SelectMany(node => Written(node).Where(passage => passage.Level <= node.Configured).Select(passage => Obstacle(node, passage, level))).OfType<string>();
    }

    public override IEnumerable<Notice> Notices() => categories.Length < FactorySource.MostCategories
        ? []
        : [new Notice("too-many-categories", $"The application has made more than {FactorySource.MostCategories} categories, and later ones are not listed. Put ids in a scope, and not in a category's name.")];

    public override JsonObject DescribeAppender(string name, Redactor redactor)
    {
        var output = outputs.First(each => each.Value == name).Key;
        var options = new JsonObject { ["class"] = output.Type.ToString() };
        foreach (var rule in (rules?.OnlyFor(output) ?? []).Take(200).Reverse())
        {
            options[$"rule for {rule.CategoryName ?? "Default"}"] = rule.Filter is null ? $"{rule.LogLevel ?? LogLevel.Trace}" : "a function";
        }
        if (output.Kind == OutputKind.Diagnostic) options["note"] = "It writes only while a debugger or a tracing tool listens.";
        return new JsonObject { ["type"] = output.Type.Name.Cut(200), ["options"] = options, ["filters"] = Array.Empty<object>() };
    }

    public override JsonObject DescribeLogger(LoggerNode node)
    {
        var category = (CategoryNode)node;
        var state = base.DescribeLogger(node).With("levelCause", category.Cause?.Cut(1000));
        // Additivity and attachments are log4net's. Where they cut an event off from its root, the other providers still get it.
        var real = node == root ? null : Behind?.Find(node.Name) is { } found ? Behind.DescribeLogger(found) : null;
        foreach (string key in (string[])["configuredAdditivity", "configuredAppenders"])
        {
            state.Remove(key);
            state.With(key, real?.Get(key));
        }
        bool additive = real?.Flag("additivity") != false;
        var providers = node == root ? root.Appenders : additive ? [] : Written(root).Where(each => each.Output.Kind != OutputKind.Log4Net).Select(each => outputs[each.Output]);
        (state["additivity"], state["appenders"]) = (additive, (real?["appenders"] as IEnumerable<string> ?? []).Concat(providers));

        string limits = JsonWriter.Write(LimitsOf(category));
        var listedAbove = Names.Lineage(node.Name).Skip(1).Select(NodeOf).FirstOrDefault(IsListed);
        return state.With("appenderLimits", limits == (listedAbove is null ? "[]" : JsonWriter.Write(LimitsOf(listedAbove))) ? null : new RawJson(limits));
    }

    protected override void Commit()
    {
        foreach (string name in categories.Concat(Plan.LoggerNames).Concat(rules?.Categories.Where(name => !inUse.Contains(name, StringComparer.OrdinalIgnoreCase)) ?? [])) NodeOf(name);
        Loggers.AddRange(nodes.Values.Where(IsListed));
        foreach (var output in outputs.Where(each => each.Key.Kind == OutputKind.Log4Net && Behind is not null))
        {
            Appenders[output.Value] = new AppenderNode(Targets: Behind!.AppendersOf(Behind.Loggers[0]));
        }
        source.Follow(this);
    }

    private static IEnumerable<Passage> Written(CategoryNode node) => node.Passages.Where(passage => passage.Output.Kind != OutputKind.Diagnostic);

    /// <summary>The console works out the namespaces that have no settings.</summary>
    private bool IsListed(CategoryNode node) =>
        node.Name is not { } name || node.HasSettings || source.HasCategory(name) || Plan.For(name) is not null || Behind?.Find(name)?.HasSettings == true;

    private LoggerNode NearestBehind(string? name) => Names.Lineage(name).Select(Behind!.Find).First(node => node is not null)!;

    private LogLevel OwnLevel(Output output, string? name)
    {
        if (output.Kind is OutputKind.Plain or OutputKind.Diagnostic) return LogLevel.Trace;
        if (output.Kind == OutputKind.OwnLevels || Behind is null) return output.OwnLevel(name ?? "");
        // The provider itself would answer with the overrides' levels.
        var supplier = NearestBehind(name);
        while (supplier is { Level: null, Parent: { } parent }) supplier = parent;
        return LogLevels.From(supplier.Level ?? NamedLevel.Debug);
    }

    private CategoryNode Build(string? name, CategoryNode? parent)
    {
        Passage[] passages = [.. outputs.Keys.Select(output => new Passage(output, rules?.For(output, name ?? ""), OwnLevel(output, name)))];
        var widest = passages.Where(passage => passage.Output.Kind != OutputKind.Diagnostic).OrderBy(passage => passage.Level).FirstOrDefault();
        // With no provider that writes, the console still gets what the general rules let through.
        var rule = widest is null ? rules!.For(null, name ?? "") : widest.Rule;
        var level = widest?.Level ?? rule!.Level;
        bool own = level != parent?.Configured
            || (rule?.Level == level && string.Equals(rule.Rule?.CategoryName, name, StringComparison.OrdinalIgnoreCase))
            || (widest is { Output.Kind: OutputKind.Log4Net } && widest.OwnLevel == level && Behind?.Find(name)?.Level is not null);
        return new CategoryNode(name, parent)
        {
            Passages = passages,
            Configured = level,
            Level = own ? level.Named() : null,
            Cause = own ? widest?.Cause ?? rule!.ToString() : null,
            Appenders = name is null ? [.. outputs.Where(each => each.Key.Kind != OutputKind.Diagnostic).Select(each => each.Value)] : [],
            IsPlaceholder = name is not null && !inUse.Contains(name),
        };
    }

    private static string? Obstacle(CategoryNode node, Passage passage, LogLevel level)
    {
        string name = level.Named().Name, output = passage.Output.Name;
        if (passage.Rule is { YieldsToOverrides: false } rule && rule.Level > level)
        {
            return $"{name} does not show in {output}, because of {rule}. It shows here; to have it written too, change that rule in the application.";
        }
        return passage.Output.OwnLevel(node.Name ?? "") > level
            ? $"{passage.OwnLevelText} keeps {name} out of what {output} writes. It shows here; to have it written too, lower that level in the application."
            : null;
    }

    /// <summary>For "Why don't I see this log?": the outputs that take less than an enabled level would give them.</summary>
    private IEnumerable<JsonObject> LimitsOf(CategoryNode node)
    {
        var gate = GateOf(node);
        foreach (var passage in Written(node))
        {
            var own = passage.OwnLevel;
            if (passage.Output.Kind == OutputKind.Log4Net && Behind is not null)
            {
                NamedLevel[] bars = [Behind.GateOf(NearestBehind(node.Name)).Floor, Behind.Plan.Threshold ?? Behind.Threshold];
                own = bars.Where(bar => bar.Value > gate.Floor.Value).Select(LogLevels.From).DefaultIfEmpty(LogLevel.Trace).Max();
            }
            bool ruleHolds = passage.Rule is { } rule && (!rule.YieldsToOverrides || (gate.Source is null && rule.Level > node.Configured));
            var limit = passage with { Rule = ruleHolds ? passage.Rule : null, OwnLevel = own };
            if (limit.Level > LogLevel.Trace) yield return new JsonObject { ["appender"] = outputs[passage.Output], ["level"] = limit.Level.Named().Name, ["cause"] = limit.Cause.Cut(1000) };
        }
    }
}
