namespace Logtiller.Log4Net;

/// <summary>
/// A parent for the root logger, through which the agent sees every event that reaches the root. An appender on the root
/// would show in <c>GetAppenders()</c>, where applications cast, count and index their own.
/// </summary>
internal sealed class RootTap : Logger
{
    private readonly Logger root;

    public RootTap(Logger root, Gatekeeper gates)
        : base("Logtiller")
    {
        this.root = root;
        AddAppender(new Receiver(root, gates));
    }

    public override AppenderCollection Appenders => AppenderCollection.EmptyCollection;

    public void Install() => (Hierarchy, Parent, root.Parent) = (root.Hierarchy, root.Parent, this);

    public void Remove()
    {
        if (root.Parent == this) root.Parent = Parent;
    }

    private sealed class Receiver(Logger root, Gatekeeper gates) : IAppender
    {
        public string Name { get; set; } = "Logtiller";

        public void DoAppend(LoggingEvent loggingEvent) => gates.Arrived(loggingEvent, root);

        public void Close()
        {
        }
    }
}
