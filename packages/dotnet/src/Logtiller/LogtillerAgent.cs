using System.Reflection;
using System.Runtime.CompilerServices;
using log4net;
using log4net.Repository;
using log4net.Util;
using Logtiller.Log4Net;

namespace Logtiller;

/// <summary>Puts the process's log4net repositories in the Logtiller console. It runs until it is disposed of, and keeps no process alive.</summary>
public sealed class LogtillerAgent : IDisposable
{
    private readonly Agent? agent;
    private IDisposable? repositories;

    private LogtillerAgent(Agent? agent, IDisposable? repositories) => (this.agent, this.repositories) = (agent, repositories);

    /// <summary>This instance's id in the console; empty if the agent is not enabled.</summary>
    public string InstanceId => agent?.Runtime.InstanceId ?? "";

    /// <summary>
    /// Becomes true once the agent has connected and applied the server's overrides; false if the server refuses it or
    /// cannot be reached within a few seconds, in which case it keeps trying. It never fails, and waiting for it is optional.
    /// </summary>
    public Task<bool> Ready => agent?.Link.Ready ?? Task.FromResult(false);

    internal AgentRuntime Runtime => agent!.Runtime;

    /// <summary>
    /// Starts buffering events at once, and connects in the background. Call it after log4net is configured. Calls that
    /// name the same server, environment and service share one instance in the console.
    /// </summary>
    /// <param name="options">Without them, everything comes from the <c>LOGTILLER_</c> environment variables.</param>
    /// <param name="repository">
    /// Defaults to the one that <c>LogManager.GetLogger</c> uses in the calling assembly. Repositories that no call names
    /// belong to the agent that started first.
    /// </param>
    /// <exception cref="ArgumentException">An option is missing or invalid; the message names it.</exception>
    /// <exception cref="InvalidOperationException">The repository has an agent already.</exception>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static LogtillerAgent Start(AgentOptions? options = null, ILoggerRepository? repository = null)
    {
        options ??= new AgentOptions();
        return options.IsOn
            ? StartWith(new AgentSettings(options), repository ?? LogManager.GetRepository(Assembly.GetCallingAssembly()))
            : new LogtillerAgent(null, null);
    }

    /// <summary>Disconnects, removes every override, and leaves log4net as the application configured it.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref repositories, null) is not { } held) return;
        held.Dispose();
        agent!.Release();
    }

    /// <summary>The agent's troubles go where log4net's do: to standard error, unless <c>LogLog.QuietMode</c> is on.</summary>
    internal static void ReportThroughLogLog() => Faults.Output = line => LogLog.Warn(typeof(LogtillerAgent), line);

    internal static LogtillerAgent StartWith(AgentSettings settings, ILoggerRepository repository)
    {
        var hierarchy = repository as Hierarchy ?? throw new ArgumentException("Logtiller cannot start: the repository is not a Hierarchy.");
        ReportThroughLogLog();
        var agent = Agent.Acquire(settings);
        try
        {
            var started = new LogtillerAgent(agent, Repositories.Claim(agent.Runtime, hierarchy));
            agent.Connect();
            return started;
        }
        catch
        {
            agent.Release();
            throw;
        }
    }
}
