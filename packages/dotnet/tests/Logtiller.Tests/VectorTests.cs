using System.Text.RegularExpressions;
using log4net;
using Logtiller.Extensions.Logging;
using Logtiller.Events;
using Logtiller.Queries;
using Microsoft.Extensions.Logging;

namespace Logtiller.Tests;

/// <summary>The cases in shared/vectors, which the Node agent runs too.</summary>
public class VectorTests
{
    private static readonly JsonObject Queries = Load("query.json");
    private static readonly JsonObject Layering = Load("layering.json");
    private static readonly JsonObject Redaction = Load("redaction.json");

    public static TheoryData<string, string> RedactionCases
    {
        get
        {
            var cases = new TheoryData<string, string>();
            foreach (var each in Redaction.Items<JsonObject>("cases")) cases.Add(each.Required<string>("text"), each.Required<string>("masked"));
            return cases;
        }
    }

    public static TheoryData<string> QueryCases => [.. Queries.Items<JsonObject>("match").Select(each => each.Required<string>("name"))];

    public static TheoryData<string> LayeringCases => [.. Layering.Items<JsonObject>("cases").Select(each => each.Required<string>("name"))];

    /// <summary>Those that need no capability which ILogger lacks.</summary>
    public static TheoryData<string> LevelCases =>
    [
        .. Layering.Items<JsonObject>("cases")
            .Where(each => each.Items<JsonObject>("overrides").All(wire => !new Control.Override(wire, 0, null, new QueryCompiler("this", 0, _ => null)).Needs.Any()))
            .Select(each => each.Required<string>("name")),
    ];

    [Theory]
    [MemberData(nameof(RedactionCases))]
    public void Text_is_masked_as_the_vectors_say(string text, string masked)
    {
        var patterns = Redaction.Items<string>("patterns").Select(source => new Regex(source, RegexOptions.None, TimeSpan.FromSeconds(30)));
        Assert.Equal(masked.Replace("#", Redactor.Redacted), new Redactor(Redaction.Items<string>("keys"), [.. patterns]).Clean(text));
    }

    [Theory]
    [MemberData(nameof(QueryCases))]
    public void A_query_matches_as_the_vectors_say(string name)
    {
        var vector = Queries.Items<JsonObject>("match").Single(each => each.Text("name") == name);
        var context = Queries.Required<JsonObject>("context");
        int? LevelValue(string level) => (int?)context.Items<JsonObject>("levels")
            .FirstOrDefault(each => string.Equals(each.Text("name"), level, StringComparison.OrdinalIgnoreCase))?.Number("value");
        var matches = new QueryCompiler(context.Required<string>("instance"), (long)context.Required<double>("now"), LevelValue)
            .Compile(vector.Required<JsonObject>("query"));

        Assert.All(vector.Items<JsonObject>("matches"), fields => Assert.True(matches(EventWith(fields)), JsonWriter.Write(fields)));
        Assert.All(vector.Items<JsonObject>("misses"), fields => Assert.False(matches(EventWith(fields)), JsonWriter.Write(fields)));
    }

    [Theory]
    [MemberData(nameof(LayeringCases))]
    public void Overrides_layer_on_the_real_hierarchy_as_the_vectors_say(string name)
    {
        var vector = Layering.Items<JsonObject>("cases").Single(each => each.Text("name") == name);
        var written = new List<object?>();
        using var app = Configure(vector.Required<JsonObject>("configured"), written).WithAgent();
        RunProbes(vector, app, written, probe =>
        {
            foreach (var (key, value) in probe.Object("context") ?? []) ThreadContext.Properties[key] = value;
            app.Logger(probe.Text("logger")).Log(app.Hierarchy.LevelMap[probe.Required<string>("level")]!, "probe", null);
            ThreadContext.Properties.Clear();
        });
    }

    [Theory]
    [MemberData(nameof(LevelCases))]
    public void Levels_layer_on_ILogger_as_the_vectors_say(string name)
    {
        static LogLevel LevelOf(JsonObject owner) => (LogLevel)Array.FindIndex(LogLevels.All, level => level.Name == owner.Text("level"));
        var vector = Layering.Items<JsonObject>("cases").Single(each => each.Text("name") == name);
        var levels = vector.Required<JsonObject>("configured").Items<JsonObject>("loggers").Where(each => each.Text("level") is not null);
        using var app = new TestFactory([.. levels.Select(each => $"LogLevel:{each.Text("name") ?? "Default"}={LevelOf(each)}")]);
        var written = new List<object?>();
        app.Out.Written = () => written.Add("out");
        RunProbes(vector, app, written, probe =>
        {
            var logger = app.Log(probe.Required<string>("logger"));
            using (logger.BeginScope(probe.Object("context") ?? [])) logger.Log(LevelOf(probe), "probe");
        });
    }

    internal static JsonObject Load(string file) => (JsonObject)JsonReader.Read(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "vectors", file)))!;

    private static void RunProbes(JsonObject vector, TestAgent app, List<object?> written, Action<JsonObject> log)
    {
        // The server adds a trigger's parsed terms.
        foreach (var wire in vector.Items<JsonObject>("overrides")) wire.With("triggerQuery", new JsonObject { ["type"] = "text", ["text"] = wire.Text("trigger") });
        app.Receive(new JsonObject { ["overrides"] = vector["overrides"] });
        // ILogger has no root to log to, and no additivity.
        Assert.All(vector.Items<JsonObject>("probes").Where(probe => app is TestApp || probe.Text("logger")?.Split('.')[0] is not (null or "audit")), probe =>
        {
            var overrides = app.Runtime.View.Set.Overrides;
            long[] spent = [.. overrides.Select(each => each.Meter.Total)];
            long lastSeq = app.Runtime.Buffer.LastSeq;
            written.Clear();
            log(probe);

            var kept = app.ReadAfter(lastSeq).SingleOrDefault();
            Assert.Equal(probe["admission"], kept is null ? "disabled" : kept.ConsoleOnly ? "consoleOnly" : "enabled");
            Assert.Equal(probe["chargedTo"], overrides.Where((each, index) => each.Meter.Total > spent[index]).SingleOrDefault()?.Id);
            Assert.Equal(probe["written"], written);
            Assert.Equal(probe["effectiveLevel"], app.State(probe.Text("logger"))["effectiveLevel"]);
        });
    }

    private static WireEvent EventWith(JsonObject fields)
    {
        object? Field(string key) => fields.TryGetValue(key, out object? value) ? value : Queries.Required<JsonObject>("event").Get(key);
        return new WireEvent
        {
            Time = (long)(double)Field("time")!,
            LevelValue = (int)(double)Field("levelValue")!,
            Logger = (string?)Field("logger"),
            Message = (string)Field("message")!,
            Properties = (JsonObject)Field("properties")!,
            Error = (JsonObject?)Field("error"),
        };
    }

    private static TestApp Configure(JsonObject configured, List<object?> written)
    {
        var app = new TestApp();
        Level? LevelOf(JsonObject owner, string key) => owner.Text(key) is { } name ? app.Hierarchy.LevelMap[name] : null;
        var appenders = configured.Items<JsonObject>("appenders").ToDictionary(
            each => each.Required<string>("name"),
            each => new Recorder { Name = each.Required<string>("name"), Threshold = LevelOf(each, "threshold") ?? Level.All, Written = () => written.Add(each["name"]) });

        app.Hierarchy.Configured = true;
        app.Hierarchy.Threshold = LevelOf(configured, "threshold")!;
        foreach (var settings in configured.Items<JsonObject>("loggers"))
        {
            var logger = app.Logger(settings.Text("name"));
            (logger.Level, logger.Additivity) = (LevelOf(settings, "level"), settings.Required<bool>("additivity"));
            foreach (string name in settings.Items<string>("appenders")) logger.AddAppender(appenders[name]);
        }
        // In log4net, an appender exists only while some logger holds it.
        foreach (var appender in appenders.Values) app.Logger("unused").AddAppender(appender);
        return app;
    }
}
