using System.Collections.Concurrent;
using System.Text;
using log4net;
using log4net.Config;
using Logtiller.Connection;
using Logtiller.Control;
using Logtiller.Events;

// log4net's global context is the process's, and one test measures the heap.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Logtiller.Tests;

/// <summary>A real log4net repository with an agent's runtime on it. The test takes the server's place.</summary>
internal sealed class TestApp : IDisposable
{
    /// <summary>The root writes INFO to "out"; "audit" writes only to "disk".</summary>
    public const string Usual = """
        <root><level value="INFO"/><appender-ref ref="out"/></root>
        <logger name="audit" additivity="false"><appender-ref ref="disk"/></logger>
        """;

    private AgentRuntime? runtime;

    public Hierarchy Hierarchy { get; } = (Hierarchy)LogManager.CreateRepository(Guid.NewGuid().ToString());

    public AgentRuntime Runtime => runtime!;

    public List<WireEvent> Buffered => Runtime.Buffer.ReadAfter(0, int.MaxValue);

    public IEnumerable<string> Messages => Buffered.Select(each => each.Message);

    public static TestApp Start(string loggers = Usual, AgentOptions? options = null) => new TestApp().Configure(loggers).WithAgent(options);

    /// <summary>JSON, with single quotes for double.</summary>
    public static JsonObject Parse(string json) => (JsonObject)JsonReader.Read(json.Replace('\'', '"'))!;

    public static string Xml(string loggers, string update = "Merge") => $"""
        <log4net update="{update}">
          <appender name="out" type="{typeof(Recorder).AssemblyQualifiedName}"/>
          <appender name="disk" type="{typeof(Recorder).AssemblyQualifiedName}"/>
          {loggers}
        </log4net>
        """;

    public static void WaitUntil(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromSeconds(60)), "It never happened.");

    public TestApp Configure(string loggers, string update = "Merge")
    {
        XmlConfigurator.Configure(Hierarchy, new MemoryStream(Encoding.UTF8.GetBytes(Xml(loggers, update))));
        return this;
    }

    public TestApp WithAgent(AgentOptions? options = null)
    {
        options ??= new AgentOptions();
        (options.Token, options.Service) = ("token", "test");
        runtime = new AgentRuntime(Hierarchy, new AgentSettings(options));
        return this;
    }

    public ILog Log(string name) => LogManager.GetLogger(Hierarchy.Name, name);

    public Logger Logger(string? name) => name is null ? Hierarchy.Root : (Logger)Hierarchy.GetLogger(name);

    public Recorder Appender(string name) => Hierarchy.GetAppenders().OfType<Recorder>().Single(each => each.Name == name);

    /// <summary>Makes these the overrides, each given as the members of its JSON object, and says what became of each.</summary>
    public string[] Set(params string[] overrides)
    {
        Receive(Parse($"{{'overrides':[{string.Join(',', overrides.Select((members, index) => $"{{'id':'{index}',{members}}}"))}]}}"));
        return Results();
    }

    public void Receive(JsonObject set)
    {
        var received = Runtime.Controller.Receive(set.With("revision", 1.0), "this");
        WaitUntil(() => ReferenceEquals(Runtime.View.Set, received));
    }

    public string[] Results() => [.. Runtime.View.Results.Select(result => $"{result["state"]} {result.Text("reason")}".Trim())];

    /// <summary>The head, with the loggers under "loggers", as the server would read them now.</summary>
    public JsonObject Tree()
    {
        Runtime.Controller.Pass();
        var tree = new TreeDescriber(Runtime.View, Runtime.Settings, Runtime.Redactor);
        var loggers = tree.Loggers();
        return (JsonObject)JsonReader.Read(JsonWriter.Write(tree.Head(loggers.Count).With("loggers", loggers.Values.Select(state => new RawJson(state)))))!;
    }

    public JsonObject State(string? logger) => Tree().Items<JsonObject>("loggers").Single(state => state.Text("name") == logger);

    public JsonObject Search(string members) =>
        (JsonObject)JsonReader.Read(JsonWriter.Write(new Inspection(Runtime).Search(Parse($"{{'limit':100,'query':{{'type':'and','terms':[]}},{members}}}"), default)))!;

    public void Dispose()
    {
        runtime?.Dispose();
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
