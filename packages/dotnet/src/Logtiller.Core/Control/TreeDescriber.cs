namespace Logtiller.Control;

/// <summary>Puts the trees of all sources in the protocol's shapes, as one tree.</summary>
internal sealed class TreeDescriber(Libraries libraries, AgentSettings settings)
{
    /// <summary>With the head and the status, a first report must fit in one message.</summary>
    private const int LoggerBytes = Limits.MessageBytes * 3 / 4;
    private readonly SourceTree[] trees = [.. libraries.InUse.Take(Limits.Libraries)];
    private readonly SourceTree first = libraries.InUse[0];
    private int omitted;
    private string[] missing = [];

    /// <summary>Each logger's JSON, by the JSON of its name. Past the limits, those that have settings are kept.</summary>
    public Dictionary<string, string> Loggers()
    {
        var loggers = new Dictionary<string, string>();
        var owned = Owners();
        int bytes = 0;
        foreach (var (tree, node) in owned.OrderBy(each => !each.Node.HasSettings && first.Plan.For(each.Node.Name) is null))
        {
            if (node.Name?.Length > Limits.LoggerNameLength || !trees.Contains(tree)) continue;
            string state = JsonWriter.Write(Describe(tree, node));
            bytes += System.Text.Encoding.UTF8.GetByteCount(state);
            if (loggers.Count == Limits.TreeLoggers || bytes > LoggerBytes) break;
            loggers[JsonWriter.Write(node.Name)] = state;
        }
        omitted = owned.Count - loggers.Count;
        missing = [.. first.Plan.LoggerNames.Where(name => !owned.Exists(each => !each.Node.IsPlaceholder && Names.IsWithin(each.Node.Name, name)))];
        return loggers;
    }

    /// <summary>Call it after <see cref="Loggers"/>, which finds those that are left out or missing.</summary>
    public JsonObject Head()
    {
        var notices = trees.SelectMany(tree => tree.Notices()).Distinct().Select(each => new JsonObject { ["code"] = each.Code, ["message"] = each.Message.Cut(2000) }).ToList();
        return new JsonObject
        {
            ["libraries"] = trees.Select(DescribeLibrary),
            ["appenders"] = trees.SelectMany(DescribeAppenders).Take(Limits.TreeAppenders),
            ["threshold"] = (first.Plan.Threshold ?? first.Threshold).Name,
            ["configuredThreshold"] = first.Threshold.Name,
            ["readOnly"] = settings.ReadOnly,
            ["omittedLoggers"] = omitted,
            ["missingLoggers"] = missing,
        }
        .With("notices", notices.Count > 0 ? notices : null);
    }

    /// <summary>The console has one logger of a name: that of the first library in which the application uses it, or else a descendant of it.</summary>
    private List<(SourceTree Tree, LoggerNode Node)> Owners()
    {
        var all = libraries.InUse.SelectMany(tree => tree.Loggers.Skip(tree == first ? 0 : 1).Select(node => (Tree: tree, Node: node))).ToList();
        if (libraries.InUse.Length == 1) return all;
        HashSet<LoggerNode?> parents = [.. all.Select(each => each.Node.Parent)];
        int Rank(LoggerNode node) => !node.IsPlaceholder ? 0 : parents.Contains(node) ? 1 : 2;
        return [.. all.GroupBy(each => each.Node.Name, (_, same) => same.OrderBy(each => Rank(each.Node)).First())];
    }

    /// <summary>Two repositories of one library need different names.</summary>
    private string LibraryName(SourceTree tree)
    {
        int namesakes = trees.TakeWhile(each => each != tree).Count(each => each.Library == tree.Library);
        return namesakes == 0 ? tree.Library.Cut(100) : $"{tree.Library.Cut(90)} #{namesakes + 1}";
    }

    private JsonObject DescribeLibrary(SourceTree tree) => new JsonObject
    {
        ["name"] = LibraryName(tree),
        ["versions"] = new[] { tree.Version },
        ["levels"] = tree.Levels.Take(200).Select(level => new JsonObject { ["name"] = level.Name, ["value"] = level.Value }),
        ["capabilities"] = settings.ReadOnly ? [] : tree.Capabilities,
    }
    .With("root", tree == first ? null : Describe(tree, tree.Loggers[0]))
    .With("followsRoot", tree == first ? null : true);

    private IEnumerable<JsonObject> DescribeAppenders(SourceTree tree) => tree.Appenders.Select(each => tree.DescribeAppender(each.Key, settings.Redactor)
        .With("name", each.Key)
        .With("library", tree == first ? null : LibraryName(tree))
        .With("appenders", each.Value.Targets?.Take(Limits.TreeAppenders)));

    private JsonObject Describe(SourceTree tree, LoggerNode node) => tree.DescribeLogger(node)
        .With("library", tree == first ? null : LibraryName(tree))
        .With("locked", Names.Covers(settings.LockedLoggers, node.Name) ? true : null)
        .With("hidden", Names.Covers(settings.HiddenLoggers, node.Name) ? true : null);
}
