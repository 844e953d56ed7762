using log4net;
using log4net.Repository;

namespace Logtiller.Log4Net;

/// <summary>Starts, keeps, replaces or stops a repository's agent as its configuration file comes to declare one.</summary>
internal static class DeclaredAgents
{
    private static readonly Dictionary<ILoggerRepository, Started?> Agents = [];

    /// <summary>log4net does not tell an appender its repository, but the right one is about to announce a new configuration.</summary>
    public static void WatchRepositories()
    {
        LogtillerAgent.ReportThroughLogLog();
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
        lock (Agents) return Agents.TryGetValue(repository, out var started) ? started?.Agent : null;
    }

    private static void Follow(ILoggerRepository repository)
    {
        // A reset is the first half of a reload with update="Overwrite".
        if (!repository.Configured) return;
        try
        {
            if (repository is Hierarchy hierarchy && repository.GetAppenders().OfType<LogtillerAppender>().Any()) Declaration.ReplaceAllIn(hierarchy);
            var declared = repository.GetAppenders().Select(each => each as LogtillerAppender ?? (each as Declaration)?.Options).FirstOrDefault(each => each is not null);
            var settings = declared is { IsOn: true } ? new AgentSettings(declared) : null;
            lock (Agents)
            {
                var running = Agents[repository];
                if (settings is not null && running?.Settings.IsSameAs(settings) == true) return;
                Agents[repository] = null;
                running?.Agent.Dispose();
                if (settings is not null) Agents[repository] = new Started(LogtillerAgent.StartWith(settings, repository), settings);
            }
        }
        catch (Exception cause)
        {
            Faults.Report("The LogtillerAppender is ignored", cause);
        }
    }

    private sealed record Started(LogtillerAgent Agent, AgentSettings Settings);
}
