namespace Logtiller.Control;

/// <summary>
/// The one appender that the agent adds to a logger. It passes an event to the agent where the event's way up the tree
/// ends, so once whatever the additivity. It also stands in for attachments, because log4net closes whatever a logger
/// holds when that is reconfigured: an appender that is only lent to it must survive, and a detached one must be closed.
/// </summary>
internal sealed class LoggerHook(Logger logger, Action<LoggingEvent> tap, Action closed) : IAppender, IFlushable
{
    private volatile IAppender[] lent = [];
    private IAppender[] detached = [];
    private volatile AdditivityClaim? claim;

    public string Name { get; set; } = "Logtiller";

    /// <summary>The application's own appenders that an override has taken off the logger.</summary>
    public IAppender[] Detached => Volatile.Read(ref detached);

    /// <summary>A value other than the one that the agent set is the application's.</summary>
    public bool ConfiguredAdditivity => claim is { } held && logger.Additivity == held.Written ? held.Configured : logger.Additivity;

    public void DoAppend(LoggingEvent loggingEvent)
    {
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
        if (!logger.Additivity || logger.Parent is null) tap(loggingEvent);
    }

    public bool Flush(int millisecondsTimeout) =>
        Detached.OfType<IFlushable>().Aggregate(true, (flushed, appender) => appender.Flush(millisecondsTimeout) && flushed);

    /// <summary>log4net calls this while it holds the logger's locks, so it must not wait for a pass.</summary>
    public void Close()
    {
        // Only the XML reader locks the logger itself, and by now it has set the file's additivity.
        if (Monitor.IsEntered(logger)) ForgetAdditivity();
        lent = [];
        closed();
        foreach (var appender in Interlocked.Exchange(ref detached, [])) appender.Close();
    }

    /// <summary>The application has set the additivity anew, perhaps to the very value that the agent had set.</summary>
    public void ForgetAdditivity() => claim = null;

    /// <summary>Joins the logger, and makes it follow the plan; with none, its configuration.</summary>
    public void Apply(LoggerPlan? plan)
    {
        lock (logger)
        {
            if (!logger.Appenders.Contains(this)) logger.AddAppender(this);

            IAppender[] present = [.. Survey.ApplicationsOwn(logger)];
            IAppender[] configured = [.. present.Union(Detached)];
            var wanted = plan?.AppendersOver(configured) ?? configured;
            // What is added comes first, so that no event falls between an old destination and a new one.
            lent = [.. wanted.Except(configured)];
            foreach (var appender in configured.Except(present).Intersect(wanted)) logger.AddAppender(appender);
            Volatile.Write(ref detached, [.. configured.Except(wanted)]);
            foreach (var appender in present.Except(wanted)) logger.RemoveAppender(appender);

            bool own = ConfiguredAdditivity, additivity = plan?.Additivity ?? own;
            claim = additivity == own ? null : new AdditivityClaim(own, additivity);
            if (logger.Additivity != additivity) logger.Additivity = additivity;
        }
    }

    public void Remove()
    {
        Apply(null);
        logger.RemoveAppender(this);
    }

    private sealed record AdditivityClaim(bool Configured, bool Written);
}
