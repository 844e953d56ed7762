using Logtiller.Connection;
using Logtiller.Control;
using Logtiller.Events;

namespace Logtiller.Tests;

/// <summary>An agent's runtime, for which the test takes the server's place.</summary>
internal abstract class TestAgent : IDisposable
{
    private AgentRuntime? runtime;

    public AgentRuntime Runtime => runtime!;

    public List<WireEvent> Buffered => ReadAfter(0);

    public IEnumerable<string> Messages => Buffered.Select(each => each.Message);

    /// <summary>JSON, with single quotes for double.</summary>
    public static JsonObject Parse(string json) => (JsonObject)JsonReader.Read(json.Replace('\'', '"'))!;

    public static void WaitUntil(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromSeconds(60)), "It never happened.");

    public List<WireEvent> ReadAfter(long seq) => Runtime.Buffer.ReadAfter(seq, int.MaxValue).ConvertAll(each => each.Read(Runtime.Settings.Redactor));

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
        var tree = new TreeDescriber(Runtime.View.Libraries, Runtime.Settings);
        var loggers = tree.Loggers();
        return (JsonObject)JsonReader.Read(JsonWriter.Write(tree.Head().With("loggers", loggers.Values.Select(state => new RawJson(state)))))!;
    }

    public string[] Warnings() => [.. Runtime.View.Results.SelectMany(result => result.Get("warnings") as string[] ?? [])];

    public JsonObject State(string? logger) => Tree().Items<JsonObject>("loggers").Single(state => state.Text("name") == logger);

    public JsonObject Search(string members) =>
        (JsonObject)JsonReader.Read(JsonWriter.Write(new Inspection(Runtime).Search(Parse($"{{'limit':100,'query':{{'type':'and','terms':[]}},{members}}}"), default)))!;

    public virtual void Dispose() => runtime?.Dispose();

    protected AgentRuntime StartRuntime(AgentOptions? options)
    {
        options ??= new AgentOptions();
        (options.Token, options.Service) = ("token", "test");
        return runtime = new AgentRuntime(new AgentSettings(options));
    }
}
