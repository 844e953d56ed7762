using System.Reflection;
using System.Runtime.CompilerServices;
using log4net;
using log4net.Repository;
using Logtiller.Connection;

namespace Logtiller;

/// <summary>Puts a log4net repository in the Logtiller console. It runs until it is disposed of, and keeps no process alive.</summary>
public sealed class LogtillerAgent : IDisposable
{
    private static readonly HashSet<Hierarchy> Taken = [];
    private readonly Hierarchy hierarchy;
    private readonly Link link;
    private int disposed;

    private LogtillerAgent(Hierarchy hierarchy, AgentSettings settings)
    {
        this.hierarchy = hierarchy;
        Runtime = new AgentRuntime(hierarchy, settings);
        link = new Link(Runtime);
    }

    /// <summary>This instance's id in the console.</summary>
    public string InstanceId => Runtime.InstanceId;

    /// <summary>
    /// Becomes true once the agent has connected and applied the server's overrides; false if the server refuses it or
    /// cannot be reached within a few seconds, in which case it keeps trying. It never fails, and waiting for it is optional.
    /// </summary>
    public Task<bool> Ready => link.Ready;

    internal AgentRuntime Runtime { get; }

    /// <summary>Starts buffering events at once, and connects in the background. Call it after log4net is configured.</summary>
    /// <param name="options">Without them, everything comes from the <c>LOGTILLER_</c> environment variables.</param>
    /// <param name="repository">Defaults to the one that <c>LogManager.GetLogger</c> uses in the calling assembly.</param>
    /// <exception cref="ArgumentException">An option is missing or invalid; the message names it.</exception>
    /// <exception cref="InvalidOperationException">The repository has an agent already.</exception>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static LogtillerAgent Start(AgentOptions? options = null, ILoggerRepository? repository = null)
    {
        var settings = new AgentSettings(options ?? new AgentOptions());
        return StartWith(settings, repository ?? LogManager.GetRepository(Assembly.GetCallingAssembly()));
    }

    /// <summary>Disconnects, removes every override, and leaves log4net as the application configured it.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 1) return;
        link.Dispose();
        Runtime.Dispose();
        lock (Taken) Taken.Remove(hierarchy);
    }

    internal static LogtillerAgent StartWith(AgentSettings settings, ILoggerRepository repository)
    {
        var hierarchy = repository as Hierarchy ?? throw new ArgumentException("Logtiller cannot start: the repository is not a Hierarchy.");
        lock (Taken)
        {
            if (Taken.Contains(hierarchy)) throw new InvalidOperationException($"The repository \"{hierarchy.Name}\" has a Logtiller agent already.");
            // The agent's threads must not inherit, and keep alive, the context of whichever request starts it.
            using (ExecutionContext.IsFlowSuppressed() ? (IDisposable?)null : ExecutionContext.SuppressFlow())
            {
                var agent = new LogtillerAgent(hierarchy, settings);
                Taken.Add(hierarchy);
                return agent;
            }
        }
    }
}
