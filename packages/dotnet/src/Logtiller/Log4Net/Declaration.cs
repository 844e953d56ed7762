namespace Logtiller.Log4Net;

/// <summary>
/// Takes a <see cref="LogtillerAppender"/>'s place on its logger, because applications cast every appender to
/// <see cref="AppenderSkeleton"/>.
/// </summary>
internal sealed class Declaration(LogtillerAppender options) : AppenderSkeleton, IAppender
{
    public LogtillerAppender Options { get; } = options;

    public static void ReplaceAllIn(Hierarchy hierarchy)
    {
        foreach (var logger in LoggerIndex.Existing(hierarchy).Append(hierarchy.Root))
        {
            foreach (var declared in logger.Appenders.ToArray().OfType<LogtillerAppender>())
            {
                logger.AddAppender(new Declaration(declared) { Name = declared.Name });
                logger.RemoveAppender(declared);
            }
        }
    }

    void IAppender.DoAppend(LoggingEvent loggingEvent)
    {
    }

    protected override void Append(LoggingEvent loggingEvent)
    {
    }
}
