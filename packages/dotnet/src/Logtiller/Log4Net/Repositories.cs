using log4net;

namespace Logtiller.Log4Net;

/// <summary>Gives each of the process's repositories, those made later too, to one agent: the one that named it, or else the first.</summary>
internal static class Repositories
{
    private static readonly List<Holder> Holders = [];
    private static readonly Dictionary<Hierarchy, RepositorySource> Sources = [];

    /// <summary>Guards the two collections. Nothing that waits for log4net runs under it, because log4net calls in with its own locks held.</summary>
    private static readonly object Listing = new();

    /// <summary>Lets one agent at a time start or stop.</summary>
    private static readonly object Assigning = new();

    /// <summary>Logtiller.Extensions.Logging finds this by name.</summary>
    /// <returns>Gives the repositories up when it is disposed of.</returns>
    /// <exception cref="InvalidOperationException">Another call has named the repository.</exception>
    public static IDisposable Claim(AgentRuntime runtime, Hierarchy? named)
    {
        var holder = new Holder(runtime, named);
        lock (Listing)
        {
            if (named is not null && Holders.Exists(each => each.Named == named)) throw new InvalidOperationException($"The repository \"{named.Name}\" has a Logtiller agent already.");
            if (Holders.Count == 0) LoggerManager.RepositorySelector.LoggerRepositoryCreatedEvent += OnCreated;
            Holders.Add(holder);
        }
        Reassign();
        return holder;
    }

    private static AgentRuntime? OwnerOf(Hierarchy hierarchy) => (Holders.Find(each => each.Named == hierarchy) ?? Holders.FirstOrDefault())?.Runtime;

    private static void Reassign()
    {
        var all = LogManager.GetAllRepositories().OfType<Hierarchy>().OrderBy(each => each.Name, StringComparer.Ordinal).ToList();
        lock (Assigning)
        {
            List<KeyValuePair<Hierarchy, RepositorySource>> moved;
            lock (Listing)
            {
                all.InsertRange(0, Holders.Select(each => each.Named).OfType<Hierarchy>());
                moved = [.. Sources.Where(each => each.Value.Runtime != OwnerOf(each.Key))];
            }
            foreach (var each in moved)
            {
                each.Value.Runtime.Controller.Remove(each.Value);
                lock (Listing) Sources.Remove(each.Key);
            }
            all.ForEach(Adopt);
        }
    }

    private static void Adopt(Hierarchy hierarchy)
    {
        RepositorySource source;
        lock (Listing)
        {
            if (Sources.ContainsKey(hierarchy) || OwnerOf(hierarchy) is not { } runtime) return;
            Sources[hierarchy] = source = new RepositorySource(hierarchy, runtime);
        }
        source.Start();
    }

    private static void OnCreated(object sender, LoggerRepositoryCreationEventArgs created)
    {
        try
        {
            if (created.LoggerRepository is Hierarchy hierarchy) Adopt(hierarchy);
        }
        catch (Exception cause)
        {
            Faults.Report("The agent cannot follow a new log4net repository", cause);
        }
    }

    private sealed class Holder(AgentRuntime runtime, Hierarchy? named) : IDisposable
    {
        public AgentRuntime Runtime { get; } = runtime;
        public Hierarchy? Named { get; } = named;

        public void Dispose()
        {
            lock (Listing)
            {
                if (Holders.Remove(this) && Holders.Count == 0) LoggerManager.RepositorySelector.LoggerRepositoryCreatedEvent -= OnCreated;
            }
            Reassign();
        }
    }
}
