using log4net;
using log4net.Repository;

namespace Logtiller;

/// <summary>Starts, keeps, replaces or stops a repository's agent as its configuration file comes to declare one.</summary>
internal static class DeclaredAgents
{
    private static readonly Dictionary<ILoggerRepository, LogtillerAgent?> Agents = [];

    /// <summary>log4net does not tell an appender its repository, but the right one is about to announce a new configuration.</summary>
    public static void WatchRepositories()
    {
        var repositories = LogManager.GetAllRepositories();
        lock (Agents)
        {
            foreach (var repository in repositories.Where(each => !Agents.ContainsKey(each)))
            {
                Agents[repository] = null;
                repository.ConfigurationChanged += (_, _) => Follow(repository);
            }
        }
    }

    public static LogtillerAgent? Of(ILoggerRepository repository)
    {
        lock (Agents) return Agents.TryGetValue(repository, out var agent) ? agent : null;
    }

    private static void Follow(ILoggerRepository repository)
    {
        // A reset is the first half of a reload with update="Overwrite".
        if (!repository.Configured) return;
        try
        {
            var declared = repository.GetAppenders().OfType<LogtillerAppender>().FirstOrDefault();
            var settings = declared is null ? null : new AgentSettings(declared);
            lock (Agents)
            {
                var running = Agents[repository];
                if (settings is not null && running?.Runtime.Settings.IsSameAs(settings) == true) return;
                Agents[repository] = null;
                running?.Dispose();
                if (settings is not null) Agents[repository] = LogtillerAgent.StartWith(settings, repository);
            }
        }
        catch (Exception cause)
        {
            Faults.Report("The LogtillerAppender is ignored", cause);
        }
    }
}
