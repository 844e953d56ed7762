using log4net;
using Logtiller.Connection;
using Logtiller.Events;
using Logtiller.Extensions.Logging;
using Logtiller.Queries;
using Logtiller.Statements;
using Microsoft.Extensions.Logging;

namespace Logtiller.Tests;

public class StatementTests
{
    private const string Everything = "{'query':{'type':'and','terms':[]}}";
    private static readonly JsonObject Vectors = VectorTests.Load("statements.json");

    /// <summary>ILogger has no repository threshold.</summary>
    public static TheoryData<string, bool> KeepCases
    {
        get
        {
            var cases = new TheoryData<string, bool>();
            foreach (var each in Vectors.Items<JsonObject>("keep"))
            {
                cases.Add(each.Required<string>("name"), false);
                if (!each.Items<JsonObject>("overrides").Any(wire => wire.ContainsKey("threshold"))) cases.Add(each.Required<string>("name"), true);
            }
            return cases;
        }
    }

    [Fact]
    public void Texts_and_ids_are_as_the_vectors_say()
    {
        Assert.All(Vectors.Items<JsonObject>("text"), vector =>
        {
            var freezer = new EventFreezer(new RawEvent(), string.Concat(Enumerable.Repeat(vector.Text("message"), (int)(vector.Number("repeat") ?? 1))), null);
            foreach (var (key, value) in vector.Object("properties") ?? []) freezer.Add(key, value);
            var raw = freezer.Finish(0, Sources.NamedLevel.Info, null, vector.Text("template"), new("a", "b"));
            Assert.Equal(vector.Text("text"), new BufferedEvent(raw, false).Read(new Redactor([], [])).Statement);
        });
        Assert.All(Vectors.Items<JsonObject>("ids"), vector => Assert.Equal(vector.Text("id"), Id(vector.Required<string>("level"), vector.Required<string>("text"), vector.Text("logger"))));
    }

    [Fact]
    public void The_term_matches_as_the_vectors_say()
    {
        var vector = Vectors.Required<JsonObject>("match");
        var matches = new QueryCompiler("this", 0, _ => null).Compile(vector.Required<JsonObject>("query"));
        bool Matches(JsonObject fields)
        {
            string? Field(string key) => fields.Text(key) ?? vector.Required<JsonObject>("event").Text(key);
            return matches(new WireEvent { Logger = Field("logger"), Level = Field("level")!, Message = Field("message")!, Template = Field("template") });
        }
        Assert.All(vector.Items<JsonObject>("matches"), fields => Assert.True(Matches(fields)));
        Assert.All(vector.Items<JsonObject>("misses"), fields => Assert.False(Matches(fields)));
    }

    [Theory]
    [MemberData(nameof(KeepCases))]
    public void Statements_are_kept_as_the_vectors_say(string name, bool throughILogger)
    {
        var vector = Vectors.Items<JsonObject>("keep").Single(each => each.Text("name") == name);
        // With two appenders, an event must still count once.
        using TestAgent app = throughILogger ? new TestFactory() : TestApp.Start("""<root><level value="INFO"/><appender-ref ref="disk"/><appender-ref ref="out"/></root>""");
        var written = (app as TestFactory)?.Out.Messages.Cast<string?>() ?? ((TestApp)app).Appender("out").Messages;
        void Log(string logger, string level, string message)
        {
            if (app is TestApp direct) direct.Logger(logger).Log(direct.Hierarchy.LevelMap[level]!, message, null);
            else if ((LogLevel)Array.FindIndex(LogLevels.All, each => each.Name == level) is var asked && ((TestFactory)app).Log(logger) is var log && log.IsEnabled(asked))
            {
                log.Log(asked, default, message, null, (text, _) => text);
            }
        }
        app.Receive(new JsonObject { ["overrides"] = vector["overrides"] });
        var overrides = app.Runtime.View.Set.Overrides;

        Assert.All(vector.Items<JsonObject>("calls"), call =>
        {
            var (before, lastSeq, lines) = (Array.ConvertAll(overrides, each => (each.Meter.Total, each.Meter.HeldBack)), app.Runtime.Buffer.LastSeq, written.Count());
            Log(call.Required<string>("logger"), call.Required<string>("level"), call.Required<string>("message"));

            var kept = app.ReadAfter(lastSeq).SingleOrDefault();
            Assert.Equal(call["admission"], kept is null ? "disabled" : kept.ConsoleOnly ? "consoleOnly" : "enabled");
            Assert.Equal(call.Text("admission") == "enabled" ? 1 : 0, written.Count() - lines);
            Assert.Equal(call["chargedTo"], overrides.Where((each, index) => each.Meter.Total > before[index].Total).SingleOrDefault()?.Id);
            Assert.Equal(call.Text("heldBackBy"), overrides.Where((each, index) => each.Meter.HeldBack > before[index].HeldBack).SingleOrDefault()?.Id);
        });
    }

    [Fact]
    public void A_format_is_the_statement_and_its_mute_leaves_nothing_behind()
    {
        using var app = TestApp.Start();
        app.Set(Keep("INFO", "Greeting {0}", "'none'"));
        foreach (string name in (string[])["ann", "bob", new('x', 5000)]) app.Log("shop").InfoFormat(null, "Greeting {0}", name);
        app.Log("shop").Info("Greeting ann");
        Assert.Equal(["Greeting ann"], app.Appender("out").Messages);
        Assert.Equal(["Greeting {0}", "Greeting {0}", "Greeting {0}", null], app.Buffered.Select(each => each.Template));
        Assert.Contains("""heldBack":[{"id":"0","events":3}]""", JsonWriter.Write(new Inspection(app.Runtime).Stats()));
        app.Set();
        Assert.Null(app.Appender("out").FilterHead);
    }

    [Fact]
    public void A_muted_event_counts_once_and_its_neighbour_is_written_though_an_appender_logs_in_between()
    {
        using var app = TestApp.Start("""<root><level value="INFO"/><appender-ref ref="out"/></root><logger name="shop"><appender-ref ref="disk"/></logger>""");
        app.Set(Keep("INFO", "Noise", "'none'"));
        app.Appender("out").Written = () => app.Log("shop").Info("Noise");
        app.Logger("shop").AddAppender(new Recorder { Name = "last" });
        app.Runtime.Controller.Pass();
        app.Log("shop").Info("Paid");
        app.Log("shop").Info("Noise");

        Assert.All((string[])["disk", "last", "out"], name => Assert.Equal(["Paid"], app.Appender(name).Messages));
        Assert.Equal([("Noise", true), ("Paid", false), ("Noise", true)], app.Buffered.Select(each => (each.Message, each.ConsoleOnly)));
        Assert.Equal(2, app.Runtime.View.Set.Overrides[0].Meter.HeldBack);
    }

    [Fact]
    public void A_guess_at_a_secret_mutes_nothing_and_the_id_that_is_shown_does()
    {
        using var app = new TestFactory();
        void LogAll()
        {
            app.Log("shop").LogInformation("{Password}", "swordfish");
            app.Log("shop").LogInformation("login password=swordfish");
            app.Log("shop").LogInformation("Signing in with {Password}", "swordfish");
            app.Log("shop").LogInformation("{Settings}", new Dictionary<string, string> { ["token"] = "swordfish" });
        }
        LogAll();
        string[] shown = [.. app.Buffered.Select(each => each.Statement)], written = [.. app.Out.Messages];

        app.Set([.. written.Select(text => Keep("INFO", StatementText.MaskWords(text), "'none'"))]);
        LogAll();
        Assert.Equal(8, app.Out.Messages.Count);
        app.Set([.. shown.Select(text => Keep("INFO", text, "'none'"))]);
        LogAll();
        Assert.Equal(8, app.Out.Messages.Count);
    }

    [Fact]
    public void An_enabled_statement_ends_with_its_budget()
    {
        using var app = TestApp.Start();
        app.Set($"{Keep("DEBUG", "Miss <*>", "'all'")},'budget':{{'events':2}}");
        for (int key = 0; key < 5; key++) app.Log("shop").Debug($"Miss {key}");
        Assert.Equal(["Miss 0", "Miss 1"], app.Appender("out").Messages);
        TestApp.WaitUntil(() => !app.Log("shop").IsDebugEnabled);
    }

    [Fact]
    public void A_locked_or_hidden_logger_refuses()
    {
        using var locked = TestApp.Start(options: new() { LockedLoggers = { "shop" } });
        using var hidden = new TestFactory(options: new() { HiddenLoggers = { "shop" } });
        Assert.Contains("LockedLoggers", locked.Set(Keep("INFO", "Paid", "'none'"))[0]);
        Assert.Contains("HiddenLoggers", hidden.Set(Keep("INFO", "Paid", "'none'"))[0]);
    }

    [Fact]
    public void Counts_are_bounded_and_a_flood_of_rare_keys_does_not_hide_a_frequent_one()
    {
        using var app = TestApp.Start();
        for (int count = 0; count < 3000; count++)
        {
            ThreadContext.Properties["order"] = count % 3 == 0 ? null : count;
            app.Log("shop").Info(count % 3 == 0 ? $"Paid {count}" : string.Concat($"{count}".Select(digit => (char)('a' + digit - '0'))));
        }
        ThreadContext.Properties.Clear();

        var answer = Reread(new Inspection(app.Runtime).Statements(TestApp.Parse(Everything), default));
        var statements = answer.Items<JsonObject>("statements").ToList();
        Assert.Equal((500, 3000.0), (statements.Count, answer.Object("total")!["count"]));
        Assert.Equal((Id("INFO", "Paid <*>"), "Paid 2997", 1000.0), (statements[0]["id"], statements[0]["example"], statements[0].Items<double>("trend").Sum()));

        var order = Reread(new Inspection(app.Runtime).Properties(TestApp.Parse(Everything), default)).Items<JsonObject>("properties").Single(each => each.Text("key") == "order");
        Assert.Equal((3000.0, 20), (order["count"], order.Items<JsonObject>("values").Count()));
        Assert.Equal("""{"value":null,"count":1000}""", JsonWriter.Write(order.Items<JsonObject>("values").First()));
    }

    internal static string Keep(string level, string text, string keep) => $"'logger':'shop','statement':'{Id(level, text)}','keep':{keep}";

    private static string Id(string level, string text, string? logger = "shop") => StatementId.Of(logger, level, text).ToString();

    private static JsonObject Reread(JsonObject answer) => (JsonObject)JsonReader.Read(JsonWriter.Write(answer))!;
}
