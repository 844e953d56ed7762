using Logtiller.Captures;
using Logtiller.Connection;

namespace Logtiller;

/// <summary>
/// One instance in the console. Every part of a process that names the same server, environment and service shares it,
/// and it stops when the last of them releases it.
/// </summary>
internal sealed class Agent
{
    /// <summary>A host that fails is disposed of before its exception is found to be unhandled.</summary>
    private const int CrashAfterStopMs = 10_000;
    private static readonly List<Agent> Running = [];
    private readonly CrashDumps dumps;
    private int users;

    private Agent(AgentSettings settings)
    {
        Runtime = new AgentRuntime(settings);
        dumps = new CrashDumps(settings);
        Link = new Link(Runtime, dumps);
        AppDomain.CurrentDomain.UnhandledException += OnCrash;
    }

    /// <summary>The settings of the agent that has run longest, if one runs.</summary>
    public static AgentSettings? FirstSettings
    {
        get
        {
            lock (Running) return Running.FirstOrDefault()?.Runtime.Settings;
        }
    }

    public AgentRuntime Runtime { get; }

    public Link Link { get; }

    /// <summary>Starts or shares an agent. Add sources to it, then call <see cref="Connect"/>; in the end, <see cref="Release"/>.</summary>
    public static Agent Acquire(AgentSettings settings)
    {
        lock (Running)
        {
            var agent = Running.Find(each => each.Runtime.Settings.Identity == settings.Identity);
            if (agent is null) Running.Add(agent = new Agent(settings));
            else agent.Runtime.Settings = agent.Runtime.Settings.WithLimitsOf(settings);
            agent.users++;
            return agent;
        }
    }

    /// <summary>Applies the overrides to the sources that were added, and connects in the background if it has not yet.</summary>
    public void Connect()
    {
        Runtime.Controller.Pass(reconfigured: true);
        Link.Start();
    }

    /// <param name="mayCrash">The application is shutting down, perhaps because of an exception that is about to end it.</param>
    public void Release(bool mayCrash = false)
    {
        lock (Running)
        {
            if (--users > 0) return;
            Running.Remove(this);
        }
        Link.Dispose();
        Runtime.Dispose();
        void StopWatching() => AppDomain.CurrentDomain.UnhandledException -= OnCrash;
        if (mayCrash) _ = Task.Delay(CrashAfterStopMs).ContinueWith(_ => StopWatching(), TaskScheduler.Default);
        else StopWatching();
    }

    /// <summary>It only watches, so the runtime prints the exception and exits as it would.</summary>
    private void OnCrash(object sender, UnhandledExceptionEventArgs crash)
    {
        if (crash is { IsTerminating: true, ExceptionObject: Exception thrown } && Runtime.Settings.LastWords) dumps.Write(Runtime, thrown);
    }
}
