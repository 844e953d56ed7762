namespace Logtiller.Control;

/// <summary>The trees of all sources, read in one pass.</summary>
internal sealed class Libraries
{
    /// <param name="sources">At least one.</param>
    public Libraries(ISource[] sources)
    {
        foreach (var source in sources.Where(each => !each.IsFacade)) All.Add(source.Read([.. All]));
        int behind = All.Count;
        foreach (var source in sources.Where(each => each.IsFacade)) All.Add(source.Read([.. All]));
        InUse = [.. All.Skip(behind).Concat(All.Take(behind)).Where(tree => tree.IsInUse).DefaultIfEmpty(All[0])];
    }

    /// <summary>In the order in which they follow a plan: a facade opens only after the libraries behind it.</summary>
    public List<SourceTree> All { get; } = [];

    /// <summary>In the console's order: the first owns the root. Never empty.</summary>
    public SourceTree[] InUse { get; }

    /// <summary>What messages call them.</summary>
    public string Name => InUse[0].Library;

    public NamedLevel? LevelNamed(string name) => InUse.Select(tree => tree.LevelNamed(name)).FirstOrDefault(level => level is not null);

    public SourceTree? OwnerOfAppender(string name) => Array.Find(InUse, tree => tree.Appenders.ContainsKey(name));
}
