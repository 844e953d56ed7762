namespace Logtiller.Control;

/// <summary>The server's desired state for this instance, oldest first.</summary>
internal sealed record OverrideSet(long Revision, Override[] Overrides);

/// <summary>The outcome of one pass. Any thread may read it.</summary>
internal sealed record View(OverrideSet Set, Survey Survey, Plan Plan, Override[] Applied, List<JsonObject> Results);

/// <summary>
/// Keeps the hierarchy as configured plus the overrides in force, with or without a server. It has a thread of its own,
/// so that DEBUG ends on time when the thread pool is starved. log4net announces a reload, but not a change made in code,
/// so it also looks a few times a second.
/// </summary>
internal sealed class Controller : IDisposable
{
    private const int PollMs = 250;
    private const int LongestWaitMs = 2000;
    private readonly object passing = new();
    private readonly object sleeping = new();
    private readonly Hierarchy hierarchy;
    private readonly AgentSettings settings;
    private volatile OverrideSet desired = new(0, []);
    private volatile View? view;
    private volatile bool stopped;
    private bool woken;
    private bool failedBefore;

    public Controller(Hierarchy hierarchy, AgentSettings settings, Action<LoggingEvent> tap)
    {
        this.hierarchy = hierarchy;
        this.settings = settings;
        Loggers = new LoggerIndex(hierarchy);
        Overlay = new Overlay(hierarchy, Loggers, tap);
    }

    /// <summary>An override has begun or ended, or the application has reconfigured log4net.</summary>
    public event Action? Changed;

    public LoggerIndex Loggers { get; }

    public Overlay Overlay { get; }

    /// <summary>Null until the first pass.</summary>
    public View? View => view;

    public void Start()
    {
        hierarchy.ConfigurationReset += OnReset;
        hierarchy.ConfigurationChanged += OnReconfigured;
        Pass();
        new Thread(Run) { IsBackground = true, Name = "Logtiller overrides" }.Start();
    }

    /// <summary>Replaces the desired state, and returns at once.</summary>
    public OverrideSet Receive(JsonObject message, string instanceId)
    {
        long arrival = Clock.Monotonic;
        var earlier = desired.Overrides;
        var overrides = message.Items<JsonObject>("overrides")
            .Where(wire => (wire.Text("instance") ?? instanceId) == instanceId)
            .Select(wire => new Override(wire, arrival, Array.Find(earlier, each => each.Id == wire.Text("id"))?.Meter ?? new Meter()));
        var set = desired = new OverrideSet((long)message.Required<double>("revision"), [.. overrides]);
        Wake();
        return set;
    }

    /// <summary>For the log call that used up a budget. A tight loop would log much more before the next pass ran.</summary>
    public void Exhausted(Override spent)
    {
        var logger = Loggers.Nearest(spent.Logger);
        if (LevelMarks.GateOf(logger.Level)?.Source == spent) Overlay.Uncover(logger);
        Wake();
    }

    /// <summary>Brings the hierarchy up to date on this thread, unless another pass is stuck. Never throws.</summary>
    public void Pass(bool reconfigured = false) => Exclusively(() =>
    {
        if (stopped) return;
        Overlay.Settle(announced: reconfigured);
        var set = desired;
        long now = Clock.Monotonic;
        var standing = set.Overrides.Where(each => now < each.Deadline && each.Meter.Exhausted is null).ToList();
        var survey = Overlay.Survey();
        var failures = Judge(standing, survey);
        var unborn = standing.FindAll(each => failures[each] is null && each.ChangesLogger && survey.Find(each.Logger) is null);
        if (unborn.Count > 0)
        {
            foreach (var each in unborn) Loggers.Create(each.Logger!);
            survey = Overlay.Survey();
            failures = Judge(standing, survey);
        }

        Override[] applied = [.. standing.Where(each => failures[each] is null)];
        var plan = new Plan(applied, survey);
        Overlay.Apply(plan, survey);
        bool announce = reconfigured || view is null || !ReferenceEquals(view.Set, set) || !view.Applied.SequenceEqual(applied);
        view = new View(set, survey, plan, applied, [.. set.Overrides.Select(each => ResultOf(each, failures))]);
        if (announce) Changed?.Invoke();
    });

    public void Dispose()
    {
        stopped = true;
        hierarchy.ConfigurationReset -= OnReset;
        hierarchy.ConfigurationChanged -= OnReconfigured;
        Exclusively(Overlay.Withdraw, Timeout.Infinite);
        Loggers.Dispose();
        Wake();
    }

    private static JsonObject ResultOf(Override each, Dictionary<Override, string?> failures)
    {
        var (state, reason) = failures.TryGetValue(each, out string? failure)
            ? (failure is null ? "applied" : "failed", failure)
            : (each.Meter.Exhausted is null ? "expired" : "exhausted", each.Meter.Exhausted);
        return new JsonObject { ["id"] = each.Id, ["state"] = state }.With("reason", reason?.Cut(2000));
    }

    private Dictionary<Override, string?> Judge(List<Override> standing, Survey survey) =>
        standing.ToDictionary(each => each, new Refusals(settings, survey, standing).Of);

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
            if (failedBefore) Loggers.All.Append(Loggers.Root).ToList().ForEach(Overlay.Uncover);
            failedBefore = true;
            Faults.Report("The agent cannot update the logger hierarchy, and will try again", cause);
        }
        finally
        {
            Monitor.Exit(passing);
        }
    }

    private void Wake()
    {
        lock (sleeping)
        {
            woken = true;
            Monitor.Pulse(sleeping);
        }
    }

    private void Run()
    {
        for (int rest = PollMs; !stopped;)
        {
            bool asked = Sleep(rest);
            long start = Clock.Monotonic;
            if (asked || Overlay.Settle(announced: false)) Pass();
            rest = Clock.RestAfter(start, PollMs);
        }
    }

    /// <returns>Whether there is more to do than look: it was woken, or an override's time is up.</returns>
    private bool Sleep(int restMs)
    {
        double deadline = (view?.Applied ?? []).Select(each => each.Deadline).DefaultIfEmpty(double.PositiveInfinity).Min();
        lock (sleeping)
        {
            if (!woken) Monitor.Wait(sleeping, (int)Math.Max(10, Math.Min(restMs, deadline - Clock.Monotonic + 1)));
            bool asked = woken;
            woken = false;
            return asked || Clock.Monotonic >= deadline;
        }
    }

    private void OnReset(object sender, EventArgs reset) => Overlay.ForgetAdditivity();

    /// <summary>On the application's thread, so that the overrides are back on top when its call returns.</summary>
    private void OnReconfigured(object sender, EventArgs change) => Pass(reconfigured: true);
}
