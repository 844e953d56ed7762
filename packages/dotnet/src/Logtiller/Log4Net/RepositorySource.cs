namespace Logtiller.Log4Net;

/// <summary>One log4net repository as a source. The agent changes its real <see cref="Hierarchy"/>.</summary>
internal sealed class RepositorySource : ISource
{
    public RepositorySource(Hierarchy hierarchy, AgentRuntime runtime)
    {
        (Hierarchy, Runtime) = (hierarchy, runtime);
        Loggers = new LoggerIndex(hierarchy);
        Gates = new Gatekeeper(hierarchy, Loggers, runtime);
        Overlay = new Overlay(hierarchy, Loggers, Gates);
    }

    public Hierarchy Hierarchy { get; }
    public AgentRuntime Runtime { get; }
    public LoggerIndex Loggers { get; }
    public Gatekeeper Gates { get; }
    public Overlay Overlay { get; }

    public bool IsFacade => false;

    public bool IsReconfiguring => !Overlay.HasSettled();

    /// <summary>Joins the repository and the agent. Events are kept from here on.</summary>
    public void Start()
    {
        Loggers.Start();
        Overlay.Start();
        Hierarchy.ConfigurationReset += OnReset;
        Hierarchy.ConfigurationChanged += OnReconfigured;
        Runtime.Controller.Add(this);
    }

    public SourceTree Read(IReadOnlyList<SourceTree> earlier)
    {
        Overlay.Settle();
        return new RepositoryTree(this, earlier);
    }

    public void Suspend(Override? ended)
    {
        foreach (var logger in ended is null ? Loggers.All.Append(Loggers.Root) : [Loggers.Nearest(ended.Logger)])
        {
            if (ended is null || LevelMarks.GateOf(logger.Level)?.Source == ended) Overlay.Uncover(logger);
        }
    }

    public void Dispose()
    {
        Hierarchy.ConfigurationReset -= OnReset;
        Hierarchy.ConfigurationChanged -= OnReconfigured;
        Suspend(null);
        Read([]).Apply(Plan.Empty);
        Overlay.Withdraw();
        Loggers.Dispose();
    }

    private void OnReset(object sender, EventArgs reset) => Overlay.WasReset();

    /// <summary>On the application's thread, so that the overrides are back on top when its call returns.</summary>
    private void OnReconfigured(object sender, EventArgs change)
    {
        if (Hierarchy.Configured) Overlay.WasConfigured();
        Runtime.Controller.Pass(reconfigured: true);
    }
}
