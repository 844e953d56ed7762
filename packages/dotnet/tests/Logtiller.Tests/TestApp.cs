using System.Collections.Concurrent;
using System.Text;
using log4net;
using log4net.Config;

// log4net's global context is the process's.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Logtiller.Tests;

/// <summary>A real log4net repository with an agent's runtime on it.</summary>
internal sealed class TestApp : TestAgent
{
    /// <summary>The root writes INFO to "out"; "audit" writes only to "disk".</summary>
    public const string Usual = """
        <root><level value="INFO"/><appender-ref ref="out"/></root>
        <logger name="audit" additivity="false"><appender-ref ref="disk"/></logger>
        """;

    public Hierarchy Hierarchy { get; } = (Hierarchy)LogManager.CreateRepository(Guid.NewGuid().ToString());

    public static TestApp Start(string loggers = Usual, AgentOptions? options = null) => new TestApp().Configure(loggers).WithAgent(options);

    public static string Xml(string loggers, string update = "Merge") => $"""
        <log4net update="{update}">
          <appender name="out" type="{typeof(Recorder).AssemblyQualifiedName}"/>
          <appender name="disk" type="{typeof(Recorder).AssemblyQualifiedName}"/>
          {loggers}
        </log4net>
        """;

    public TestApp Configure(string loggers, string update = "Merge")
    {
        XmlConfigurator.Configure(Hierarchy, new MemoryStream(Encoding.UTF8.GetBytes(Xml(loggers, update))));
        return this;
    }

    public TestApp WithAgent(AgentOptions? options = null)
    {
        new RepositorySource(Hierarchy, StartRuntime(options)).Start();
        Runtime.Controller.Pass();
        return this;
    }

    public ILog Log(string name) => LogManager.GetLogger(Hierarchy.Name, name);

    public Logger Logger(string? name) => name is null ? Hierarchy.Root : (Logger)Hierarchy.GetLogger(name);

    public Recorder Appender(string name) => Hierarchy.GetAppenders().OfType<Recorder>().Single(each => each.Name == name);

    public override void Dispose()
    {
        base.Dispose();
        Hierarchy.Shutdown();
    }
}

/// <summary>An ordinary appender, which keeps the messages that pass its threshold and filters.</summary>
public sealed class Recorder : AppenderSkeleton
{
    public ConcurrentQueue<string?> Messages { get; } = new();

    public Action? Written { get; set; }

    public bool IsClosed { get; private set; }

    protected override void Append(LoggingEvent loggingEvent)
    {
        Messages.Enqueue(loggingEvent.RenderedMessage);
        Written?.Invoke();
    }

    protected override void OnClose() => IsClosed = true;
}
