using System.Diagnostics;
using Logtiller.Connection;
using Logtiller.Extensions.Logging;
using Microsoft.Extensions.Logging;
using ILogger = Microsoft.Extensions.Logging.ILogger;

namespace Logtiller.Tests;

public partial class ILoggerTests
{
    private const string PayDebug = "'logger':'Shop.Pay','level':'DEBUG'";

    [Fact]
    public void The_tree_has_the_configured_levels_with_their_rules_and_follows_a_reload()
    {
        using var app = new TestFactory([.. TestFactory.Usual, "LogLevel:Shop.Pay=Error"]);
        string[] names = ["Microsoft.AspNetCore", "Microsoft.AspNetCore.Routing", "Shop.Payroll", "Shop.Cart"];
        foreach (string name in names.Skip(1)) app.Log(name);
        IEnumerable<string> Levels() => names.Select(app.State).Select(state => $"{state["configuredLevel"]}/{state["effectiveLevel"]}");

        Assert.Equal(["WARN/WARN", "/WARN", "ERROR/ERROR", "/INFO"], Levels());
        Assert.Equal("the filter rule \"Shop.Pay\": \"Error\"", app.State("Shop.Payroll")["levelCause"]);
        Assert.Equal(["Out"], app.State(null).Items<string>("appenders"));

        app.Settings["LogLevel:Default"] = "Debug";
        app.Settings.Reload();
        app.Log("Shop.Cart").LogDebug("now enabled");
        Assert.Equal(["now enabled"], app.Messages);
        Assert.Equal(["WARN/WARN", "/WARN", "ERROR/ERROR", "/DEBUG"], Levels());
    }

    [Fact]
    public void Random_rules_give_the_levels_that_the_real_factory_applies()
    {
        var random = new Random(7);
        string[] patterns = ["Default", "Shop", "shop.pay", "Shop.Pay", "Shop.Pay.Card", "Shop.*.Card", "*Card", "Sh"];
        string[] categories = ["Shop", "Shop.Pay", "Shop.Payroll", "Shop.Pay.Card", "Ship", "Other"];
        for (int round = 0; round < 100; round++)
        {
            var rules = Enumerable.Range(0, random.Next(6)).Select(_ => $"{random.GetItems(["", "", "Out:", "Second:"], 1)[0]}LogLevel:{random.GetItems(patterns, 1)[0]}");
            using var app = new TestFactory([.. rules.Distinct(StringComparer.OrdinalIgnoreCase).Select(key => $"{key}={(LogLevel)random.Next(7)}")], logging => logging.AddProvider(new SecondProvider()));
            Array.ForEach(categories, category => app.Log(category));
            Assert.All(categories, category => Assert.Equal(LogLevels.Lowest(app.Inner.CreateLogger(category).IsEnabled).Named().Name, app.State(category)["effectiveLevel"]));
        }
    }

    [Fact]
    public void Debug_reaches_every_provider_once_and_no_category_that_only_shares_a_prefix()
    {
        var second = new SecondProvider();
        using var app = new TestFactory([.. TestFactory.Usual, "Second:LogLevel:Default=Debug"], logging => logging.AddProvider(second));
        app.Set(PayDebug);
        app.Log("Shop.Pay.Card").LogDebug("card");
        Charging(app.Log("Shop.Pay"), 7);
        app.Log("Shop.Payroll").LogDebug("payroll");
        Assert.Equal(["card", "Charging order 7"], app.Out.Messages);
        Assert.Equal(["card", "Charging order 7", "payroll"], second.Messages);
        Assert.Contains("\"appender\":\"Out\",\"level\":\"INFO\"", JsonWriter.Write(app.State(null)["appenderLimits"]));
        Assert.Equal(["Second"], app.State("Shop.Pay").Items<JsonObject>("appenderLimits").Select(limit => limit["appender"]));
    }

    [Fact]
    public void A_providers_own_rule_or_level_stays_in_force_and_is_named()
    {
        var second = new SecondProvider { Least = LogLevel.Information };
        using var app = new TestFactory([.. TestFactory.Usual, "Out:LogLevel:Shop=Information"], logging => logging.AddProvider(second));
        var log = app.Log("Shop.Pay");
        app.Set(PayDebug);
        log.LogDebug("here only");
        Assert.Equal(["here only"], app.Messages);
        Assert.Empty(app.Out.Messages.Concat(second.Messages));
        Assert.Collection(
            app.Warnings(),
            text => Assert.StartsWith("DEBUG does not show in Out, because of the filter rule \"Shop\": \"Information\" for the provider Out.", text),
            text => Assert.StartsWith("Second's own minimum level keeps DEBUG out", text));
        app.Set(PayDebug + ",'consoleOnly':true");
        Assert.Empty(app.Warnings());
    }

    [Fact]
    public void A_budget_ends_the_level_within_the_call_that_uses_it_up()
    {
        using var app = new TestFactory();
        app.Set(PayDebug + ",'budget':{'events':2}");
        for (int order = 1; order <= 100; order++) Charging(app.Log("Shop.Pay"), order);
        app.Log("Shop.Pay").LogInformation("as configured");
        Assert.Equal(["Charging order 1", "Charging order 2", "as configured"], app.Out.Messages);
    }

    [Fact]
    public async Task A_condition_reads_scopes_of_every_usual_shape_and_then_the_messages_arguments()
    {
        using var app = new TestFactory();
        var log = app.Log("Shop.Pay");
        app.Set(PayDebug + ",'when':{'Customer':'c1'}");
        object[] scopes = [new Dictionary<string, object> { ["Customer"] = "c1" }, new Dictionary<string, string> { ["Customer"] = "c1" }, ("Customer", "c1"), new { Customer = "c1" }];
        foreach (object scope in scopes)
        {
            using var outer = log.BeginScope(scope);
            using var again = log.BeginScope(scope);
            await Task.Yield();
            Charging(log, 1);
        }
        using (log.BeginScope("For {Customer}", "c1"))
        {
            using (log.BeginScope("For {Customer}", "c2")) Assert.False(log.IsEnabled(LogLevel.Debug));
            Charging(log, 2);
        }
        Charging(log, 3);
        log.LogDebug("Paying for {Customer}", "c1");
        log.LogDebug("Paying for {Customer}", "c2");
        Assert.Equal([.. Enumerable.Repeat("Charging order 1", scopes.Length), "Charging order 2", "Paying for c1"], app.Out.Messages);
        Assert.Equal(app.Out.Messages, app.Messages);
    }

    [Fact]
    public void An_event_has_its_arguments_id_scopes_and_trace_as_they_were()
    {
        using var app = new TestFactory();
        var log = app.Log("Shop.Pay");
        var items = new List<int> { 1, 2 };
        using var activity = new Activity("request").Start();
        using (log.BeginScope("checkout"))
        using (log.BeginScope("For {Customer} and {Total}", "c1", 0)) log.LogCritical(new EventId(12, "Paid"), new IOException("disk"), "Paid {Total} for {@Items}", 9.5m, items);
        items.Clear();

        var kept = app.Buffered.Single();
        Assert.Equal(("FATAL", "Paid 9.5 for 1, 2", "disk"), (kept.Level, kept.Message, kept.Error!["message"]));
        Assert.Equal(
            $$"""{"Total":9.5,"Items":[1,2],"EventId":12,"EventName":"Paid","Customer":"c1","Scope":["checkout"],"trace_id":"{{activity.TraceId}}","span_id":"{{activity.SpanId}}"}""",
            JsonWriter.Write(kept.Properties));
    }

    [Fact]
    public void An_argument_with_a_secret_name_is_masked_in_the_message_too_and_cannot_be_searched_for()
    {
        using var app = new TestFactory();
        app.Log("Shop").LogInformation("{User} signed in with {Password,10} {{ok}}", "ada", "hunter2");
        app.Log("Shop").LogInformation("Sent {Headers}", new Dictionary<string, string> { ["Authorization"] = "hunter2" });
        Assert.Empty(app.Search("'query':{'type':'text','text':'hunter'}").Items<JsonObject>("events"));
        Assert.Equal(["ada signed in with [REDACTED] {ok}", """Sent {"Authorization":"[REDACTED]"}"""], app.Messages);
        Assert.Contains("hunter2", app.Out.Messages.First());
    }

    [Fact]
    public void Disabled_calls_are_counted_for_the_cost_estimate()
    {
        using var app = new TestFactory();
        app.Log("Shop.Cart").LogDebug("plain");
        Charging(app.Log("Shop.Pay"), 1);
        app.Tree();
        var stats = (JsonObject)JsonReader.Read(JsonWriter.Write(new Inspection(app.Runtime).Stats()))!;
        var loggers = stats.Items<JsonObject>("loggers").OrderBy(each => each.Text("name")).ToList();
        Assert.All(loggers, each => Assert.InRange(each.Object("suppressed")!.Required<double>("DEBUG"), 0.2, 0.25));
        Assert.Equal([null, true], loggers.Select(each => each.Flag("guarded")));
    }

    [Fact]
    public void A_failing_call_throws_only_where_it_would_have_without_the_agent()
    {
        using var app = new TestFactory();
        app.Out.Written = () => throw new IOException("full");
        app.Set(PayDebug);
        app.Log("Shop.Pay").LogDebug("enabled by the override");
        Assert.Throws<AggregateException>(() => app.Log("Shop.Pay").LogInformation("as configured"));
        Assert.Equal(["enabled by the override", "as configured"], app.Messages);
    }

    [Theory]
    [InlineData("'logger':'Shop','level':'ERROR'", "failed The application locked the logger \"Shop.Pay\"")]
    [InlineData("'logger':'Other','additivity':false", "failed With ILogger, the agent cannot change additivity.")]
    [InlineData("'logger':'Other','level':'DEBUG','detach':['Out']", "failed With ILogger, the agent cannot attach or detach appenders.")]
    public void What_is_locked_or_has_no_meaning_is_refused(string members, string result)
    {
        using var app = new TestFactory(options: new() { LockedLoggers = { "Shop.Pay" } });
        Assert.StartsWith(result, app.Set(members)[0]);
    }

    [LoggerMessage(Level = LogLevel.Debug, Message = "Charging order {Order}")]
    private static partial void Charging(ILogger logger, int order);
}
