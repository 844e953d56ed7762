namespace Logtiller.Log4Net;

/// <summary>
/// The appender that the agent adds to a logger where it must. On a non-additive logger it passes events to the agent,
/// since their way ends there. It also stands in for attachments, because log4net closes whatever a logger holds when
/// that is reconfigured: an appender that is only lent to it must survive, and a detached one must be closed. It is an
/// <see cref="AppenderSkeleton"/> only so that the application can cast it, and ignores a threshold or filter.
/// </summary>
internal sealed class LoggerHook : AppenderSkeleton, IAppender
{
    private const int LongestWaitMs = 2000;
    private readonly Logger logger;
    private readonly Gatekeeper gates;
    private readonly Action closed;
    private volatile IAppender[] lent = [];
    private IAppender[] detached = [];
    private volatile AdditivityClaim? claim;

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Usage", "CA1816", Justification = "The base class's finalizer would only keep a stopped agent's buffer alive.")]
    public LoggerHook(Logger logger, Gatekeeper gates, Action closed)
    {
        (this.logger, this.gates, this.closed, Name) = (logger, gates, closed, "Logtiller");
        GC.SuppressFinalize(this);
    }

    /// <summary>The application's own appenders that an override has taken off the logger.</summary>
    public IAppender[] Detached => Volatile.Read(ref detached);

    /// <summary>A value other than the one that the agent set is the application's.</summary>
    public bool ConfiguredAdditivity => claim is { } held && logger.Additivity == held.Written ? held.Configured : logger.Additivity;

    void IAppender.DoAppend(LoggingEvent loggingEvent)
    {
        gates.Passed(loggingEvent, logger);
        foreach (var appender in lent)
        {
            try
            {
                appender.DoAppend(loggingEvent);
            }
            catch (Exception cause)
            {
                Faults.Report($"The appender \"{appender.Name}\" failed", cause);
            }
        }
        if (!logger.Additivity) gates.Arrived(loggingEvent, logger);
    }

    public override bool Flush(int millisecondsTimeout) =>
        Detached.OfType<IFlushable>().Aggregate(true, (flushed, appender) => appender.Flush(millisecondsTimeout) && flushed);

    /// <summary>log4net calls this while it holds the logger's locks, so it must not wait for a pass.</summary>
    void IAppender.Close()
    {
        // Only the XML reader locks the logger itself, and by now it has set the file's additivity.
        if (Monitor.IsEntered(logger)) ForgetAdditivity();
        lent = [];
        closed();
        foreach (var appender in Interlocked.Exchange(ref detached, [])) appender.Close();
    }

    /// <summary>The application has set the additivity anew, perhaps to the very value that the agent had set.</summary>
    public void ForgetAdditivity() => claim = null;

    /// <summary>Joins the logger, and gives it these attachments and this additivity; with none, its configuration.</summary>
    /// <exception cref="TimeoutException">Another thread is configuring the logger, and may be waiting for this one.</exception>
    public void Apply(Dictionary<IAppender, bool> attachments, bool? plannedAdditivity)
    {
        if (!Monitor.TryEnter(logger, LongestWaitMs)) throw new TimeoutException($"The logger \"{logger.Name}\" is being configured.");
        try
        {
            if (!logger.Appenders.Contains(this) && !AppenderList.TryChange(logger, () => logger.AddAppender(this)))
            {
                // A hook that only watches can join in a later pass.
                if (attachments.Count == 0 && plannedAdditivity is null) return;
                throw new TimeoutException($"An appender of the logger \"{logger.Name}\" is stuck.");
            }

            IAppender[] present = [.. RepositoryTree.ApplicationsOwn(logger)];
            IAppender[] configured = [.. present.Union(Detached)];
            IAppender[] wanted = [.. configured.Union(attachments.Keys).Where(appender => !attachments.TryGetValue(appender, out bool attached) || attached)];
            // What is added comes first, so that no event falls between an old destination and a new one.
            lent = [.. wanted.Except(configured)];
            foreach (var appender in configured.Except(present).Intersect(wanted)) logger.AddAppender(appender);
            Volatile.Write(ref detached, [.. configured.Except(wanted)]);
            foreach (var appender in present.Except(wanted)) logger.RemoveAppender(appender);

            bool own = ConfiguredAdditivity, additivity = plannedAdditivity ?? own;
            claim = additivity == own ? null : new AdditivityClaim(own, additivity);
            if (logger.Additivity != additivity) logger.Additivity = additivity;
        }
        finally
        {
            Monitor.Exit(logger);
        }
    }

    /// <returns>False if it must be tried again.</returns>
    public bool Remove()
    {
        Apply([], null);
        return AppenderList.TryChange(logger, () => logger.RemoveAppender(this));
    }

    protected override void Append(LoggingEvent loggingEvent)
    {
    }

    private sealed record AdditivityClaim(bool Configured, bool Written);
}
