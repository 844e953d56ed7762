using Logtiller.Queries;

namespace Logtiller.Control;

/// <summary>The server's desired state for this instance, oldest first.</summary>
internal sealed record OverrideSet(long Revision, Override[] Overrides);

/// <summary>The outcome of one pass. Any thread may read it.</summary>
internal sealed record View(OverrideSet Set, Libraries Libraries, Override[] Applied, List<JsonObject> Results)
{
    public Override[] Recorders { get; } = Array.FindAll(Applied, each => each.FlightRecorder);
    public bool HasTriggers { get; } = Array.Exists(Applied, each => each.Trigger is not null);
}

/// <summary>
/// Keeps every source as configured plus the overrides in force, with or without a server. It has a thread of its own,
/// so that DEBUG ends on time when the thread pool is starved. Libraries do not announce changes made in code, so it
/// also looks a few times a second.
/// </summary>
internal sealed class Controller : IDisposable
{
    private const int PollMs = 250;
    private const int LongestWaitMs = 2000;
    private const string NotTracing = "No log call in this process has been within an Activity so far. Outside one, the condition matches only where the application itself logs that property.";
    private readonly object passing = new();
    private readonly object listing = new();
    private readonly Signal woken = new();
    private readonly Func<AgentSettings> settings;
    private volatile ISource[] sources = [];
    private volatile OverrideSet desired = new(0, []);
    private volatile View? view;
    private volatile bool stopped;
    private bool failedBefore;

    public Controller(Func<AgentSettings> settings)
    {
        this.settings = settings;
        Threads.Start("Logtiller overrides", Run);
    }

    /// <summary>An override has begun or ended, or the application has reconfigured a library.</summary>
    public event Action? Changed;

    /// <summary>Null until a source has been read.</summary>
    public View? View => view;

    public bool HasFacade => Array.Exists(sources, source => source.IsFacade);

    /// <summary>Waits for nothing. The source follows the overrides from the next pass on.</summary>
    public void Add(ISource source)
    {
        lock (listing) sources = [.. sources, source];
        woken.Raise();
    }

    /// <summary>Also disposes of the source.</summary>
    public void Remove(ISource source)
    {
        lock (listing) sources = Array.FindAll(sources, each => each != source);
        Exclusively(source.Dispose, Timeout.Infinite);
    }

    /// <summary>Replaces the desired state, and returns at once.</summary>
    public OverrideSet Receive(JsonObject message, string instanceId)
    {
        long arrival = Clock.Monotonic;
        var earlier = desired.Overrides;
        var compiler = new QueryCompiler(instanceId, Clock.Now, name => view?.Libraries.LevelNamed(name)?.Value);
        var overrides = message.Items<JsonObject>("overrides")
            .Where(wire => (wire.Text("instance") ?? instanceId) == instanceId)
            .Select(wire => new Override(wire, arrival, Array.Find(earlier, each => each.Id == wire.Text("id")), compiler));
        var set = desired = new OverrideSet((long)message.Required<double>("revision"), [.. overrides]);
        woken.Raise();
        return set;
    }

    /// <summary>For the log call that used up a budget. A tight loop would log much more before the next pass ran.</summary>
    public void Exhausted(Override spent)
    {
        foreach (var source in sources) source.Suspend(spent);
        woken.Raise();
    }

    /// <summary>Brings the sources up to date on this thread, unless another pass is stuck. Never throws.</summary>
    public void Pass(bool reconfigured = false) => Exclusively(() =>
    {
        var (present, set) = (sources, desired);
        if (stopped || present.Length == 0) return;
        long now = Clock.Monotonic;
        var standing = set.Overrides.Where(each => now < each.Deadline && each.Meter.Exhausted is null).ToList();
        var libraries = new Libraries(present);
        var failures = Judge(standing, libraries);
        var named = standing.Where(each => failures[each] is null && each.ChangesLogger).Select(each => each.Logger).OfType<string>().ToList();
        if (libraries.All.FindAll(tree => tree.CreateLoggers(named)).Count > 0)
        {
            libraries = new Libraries(present);
            failures = Judge(standing, libraries);
        }

        Override[] applied = [.. standing.Where(each => failures[each] is null)];
        var plan = new Plan(applied, libraries.LevelNamed, libraries.InUse.SelectMany(tree => tree.Levels));
        foreach (var tree in libraries.All) tree.Apply(plan);
        bool announce = reconfigured || view is null || !ReferenceEquals(view.Set, set) || !view.Applied.SequenceEqual(applied);
        view = new View(set, libraries, applied, [.. set.Overrides.Select(each => ResultOf(each, failures, libraries))]);
        if (announce) Changed?.Invoke();
    });

    public void Dispose()
    {
        stopped = true;
        foreach (var source in sources) Remove(source);
        woken.Raise();
    }

    private static JsonObject ResultOf(Override each, Dictionary<Override, string?> failures, Libraries libraries)
    {
        var (state, reason) = failures.TryGetValue(each, out string? failure)
            ? (failure is null ? "applied" : "failed", failure)
            : (each.Meter.Exhausted is null ? "expired" : "exhausted", each.Meter.Exhausted);
        string[] warnings = state == "applied" ? [.. WarningsOf(each, libraries).Distinct().Take(20).Select(text => text.Cut(2000))] : [];
        return new JsonObject { ["id"] = each.Id, ["state"] = state }.With("reason", reason?.Cut(2000)).With("warnings", warnings.Length > 0 ? warnings : null);
    }

    private static IEnumerable<string> WarningsOf(Override applied, Libraries libraries) => libraries.InUse.SelectMany(tree => tree.Warnings(applied))
        .Append(applied.Trigger?.Warning)
        .Append(applied.ReadsTrace && !ActiveTrace.HasBeenSeen ? NotTracing : null)
        .OfType<string>();

    private Dictionary<Override, string?> Judge(List<Override> standing, Libraries libraries) =>
        standing.ToDictionary(each => each, new Refusals(settings(), libraries, standing).Of);

    private void Exclusively(Action work, int waitMs = LongestWaitMs)
    {
        if (!Monitor.TryEnter(passing, waitMs)) return;
        try
        {
            work();
            failedBefore = false;
        }
        catch (Exception cause)
        {
            // Once may be a race with the application. If it lasts, nothing would expire, so no level is left changed.
            if (failedBefore) Array.ForEach(sources, source => source.Suspend(null));
            failedBefore = true;
            Faults.Report("The agent cannot update the logger hierarchy, and will try again", cause);
        }
        finally
        {
            Monitor.Exit(passing);
        }
    }

    private void Run()
    {
        for (int rest = PollMs; !stopped;)
        {
            double deadline = (view?.Applied ?? []).Select(each => each.Deadline).DefaultIfEmpty(double.PositiveInfinity).Min();
            bool asked = woken.Wait((int)Math.Max(10, Math.Min(rest, deadline - Clock.Monotonic + 1)));
            long start = Clock.Monotonic;
            if (asked || start >= deadline || !sources.Any(source => source.IsReconfiguring)) Pass();
            rest = Clock.RestAfter(start, PollMs);
        }
    }
}
