using log4net.Filter;

namespace Logtiller.Tests;

public class OverrideTests
{
    private const string ShopDebug = "'logger':'shop','level':'DEBUG'";
    private const string ShopConsoleOnly = ShopDebug + ",'consoleOnly':true";

    [Fact]
    public void An_override_ends_on_time_without_a_server()
    {
        using var app = TestApp.Start();
        app.Set(ShopDebug + ",'remainingMs':300", "'logger':'shop','level':'WARN'");
        TestApp.WaitUntil(() => app.Results()[0] == "expired");
        Assert.False(app.Log("shop.cart").IsInfoEnabled);
        Assert.True(app.Log("shop.cart").IsWarnEnabled);
    }

    [Fact]
    public void An_override_that_has_ended_returns_only_with_a_new_term()
    {
        using var app = TestApp.Start();
        Assert.Equal(["expired"], app.Set(ShopDebug + ",'remainingMs':0,'term':1"));
        Assert.Equal(["expired"], app.Set(ShopDebug + ",'remainingMs':3600000,'term':1"));
        Assert.Equal(["applied"], app.Set(ShopDebug + ",'remainingMs':3600000,'term':2"));
    }

    [Fact]
    public void An_override_ends_while_an_appender_is_stuck()
    {
        using var app = TestApp.Start();
        using var release = new ManualResetEventSlim();
        var output = app.Appender("out");
        output.Written = release.Wait;
        var stuck = new Thread(() => app.Log("shop").Info("never returns"));
        stuck.Start();
        TestApp.WaitUntil(() => !output.Messages.IsEmpty);

        try
        {
            app.Set(ShopConsoleOnly + ",'remainingMs':300", "'logger':null,'level':'TRACE','remainingMs':300");
            TestApp.WaitUntil(() => app.Results() is ["expired", "expired"]);
            Assert.False(app.Log("shop").IsDebugEnabled);
        }
        finally
        {
            release.Set();
            stuck.Join();
        }
    }

    [Fact]
    public void No_level_stays_changed_while_the_agent_cannot_read_the_hierarchy()
    {
        using var app = TestApp.Start();
        app.Set(ShopDebug);
        var unreadable = new BareAppender { Fails = true };
        app.Hierarchy.Root.AddAppender(unreadable);
        TestApp.WaitUntil(() => !app.Log("shop").IsDebugEnabled);
        unreadable.Fails = false;
        TestApp.WaitUntil(() => app.Log("shop").IsDebugEnabled);
    }

    [Fact]
    public void A_budget_counts_only_the_added_events_and_stays_spent_when_the_server_repeats_the_set()
    {
        using var app = TestApp.Start();
        const string Limited = ShopDebug + ",'budget':{'events':3}";
        app.Set(Limited);
        for (int count = 0; count < 10; count++) app.Log("shop").Info("free");
        app.Log("shop").Debug("one");
        app.Log("shop").Debug("two");
        Assert.Equal(["applied"], app.Set(Limited));

        app.Log("shop").Debug("three");
        TestApp.WaitUntil(() => !app.Log("shop").IsDebugEnabled);
        Assert.Equal(["one", "two", "three"], app.Appender("out").Messages.Skip(10));
        Assert.Equal(["exhausted It used up its budget of 3 events."], app.Set(Limited));
    }

    [Fact]
    public void A_runaway_loop_is_stopped_by_its_rate()
    {
        using var app = TestApp.Start();
        app.Set(ShopDebug + ",'budget':{'perSecond':20}");
        TestApp.WaitUntil(() =>
        {
            for (int count = 0; count < 100; count++) app.Log("shop").Debug("again");
            return app.Results()[0] == "exhausted It exceeded its budget of 20 events a second.";
        });
        Assert.False(app.Log("shop").IsDebugEnabled);
    }

    [Fact]
    public void Stopping_the_agent_leaves_the_hierarchy_as_configured()
    {
        using var app = TestApp.Start();
        var (output, disk) = (app.Appender("out"), app.Appender("disk"));
        var threshold = disk.Threshold;
        string[] results = app.Set(
            "'logger':null,'level':'ALL','attach':['disk'],'detach':['out'],'threshold':'TRACE'",
            "'logger':'audit','additivity':true,'appender':{'name':'disk','threshold':'ERROR'}",
            "'logger':'audit','level':'WARN'",
            "'logger':'audit','level':'DEBUG','consoleOnly':true");
        Assert.All(results, result => Assert.Equal("applied", result));
        app.Runtime.Dispose();

        Assert.Same(Level.Info, app.Hierarchy.Root.Level);
        Assert.Same(Level.All, app.Hierarchy.Threshold);
        Assert.Equal([output], app.Hierarchy.Root.Appenders.ToArray());
        Assert.Equal([disk], app.Logger("audit").Appenders.ToArray());
        Assert.Equal((null, false), (app.Logger("audit").Level, app.Logger("audit").Additivity));
        Assert.Equal((threshold, null, false, false), (disk.Threshold, disk.FilterHead, disk.IsClosed, output.IsClosed));
    }

    [Theory]
    [InlineData("ERROR")]
    [InlineData("DEBUG")]
    public void A_level_that_the_application_sets_lies_under_the_override_and_outlives_it(string level)
    {
        using var app = TestApp.Start();
        app.Set(ShopDebug);
        app.Logger("shop").Level = app.Hierarchy.LevelMap[level];
        Assert.Equal((level, "DEBUG"), (app.State("shop").Text("configuredLevel"), app.State("shop").Text("effectiveLevel")));
        Assert.True(app.Log("shop").IsDebugEnabled);
        app.Set();
        Assert.Same(app.Hierarchy.LevelMap[level], app.Logger("shop").Level);
    }

    [Fact]
    public void An_application_that_saves_and_restores_a_level_does_not_make_an_override_permanent()
    {
        using var app = TestApp.Start();
        app.Set("'logger':null,'level':'DEBUG'");
        var saved = app.Hierarchy.Root.Level;
        app.Hierarchy.Root.Level = Level.Off;
        app.Set();
        app.Hierarchy.Root.Level = saved;
        TestApp.WaitUntil(() => ReferenceEquals(app.Hierarchy.Root.Level, Level.Info));
    }

    [Fact]
    public void A_console_only_level_leaves_an_appenders_own_filters_working()
    {
        using var app = TestApp.Start();
        var output = app.Appender("out");
        var accept = new StringMatchFilter { StringToMatch = "keep" };
        output.AddFilter(accept);
        app.Set(ShopConsoleOnly);
        output.AddFilter(new DenyAllFilter());
        app.Log("shop").Debug("keep in the console");
        app.Log("shop").Info("keep");
        app.Log("shop").Info("drop");

        Assert.Equal(["keep"], output.Messages);
        Assert.Equal(["keep in the console", "keep", "drop"], app.Messages);
        Assert.Equal(["StringMatch", "DenyAll"], app.Tree().Items<JsonObject>("appenders").First().Items<JsonObject>("filters").Select(filter => filter["type"]));
        app.Set();
        TestApp.WaitUntil(() => output.FilterHead == accept);
    }

    [Fact]
    public void Filters_added_during_and_after_a_console_only_level_stay_in_order()
    {
        using var app = TestApp.Start();
        var output = app.Appender("out");
        var (during, after) = (new DenyAllFilter(), new DenyAllFilter());
        app.Set(ShopConsoleOnly);
        output.AddFilter(during);
        app.Runtime.Dispose();
        output.AddFilter(after);
        Assert.Equal((during, after), (output.FilterHead, during.Next));
    }

    [Fact]
    public void Debug_that_the_application_turns_on_is_written_at_once_despite_a_console_only_override()
    {
        using var app = TestApp.Start();
        app.Set(ShopConsoleOnly);
        app.Logger("shop.cart").Level = Level.Debug;
        app.Log("shop.cart").Debug("wanted");
        Assert.Equal(["wanted"], app.Appender("out").Messages);
    }

    [Fact]
    public void A_console_only_level_is_refused_where_an_appender_would_not_ask_its_filters()
    {
        using var app = TestApp.Start();
        app.Logger("shop.cart").AddAppender(new BareAppender());
        Assert.StartsWith("failed The appender \"bare\" does not use log4net's filters", app.Set(ShopConsoleOnly)[0]);
        Assert.False(app.Log("shop").IsDebugEnabled);
        Assert.Equal(["applied"], app.Set("'logger':'other','level':'DEBUG','consoleOnly':true"));
    }

    [Theory]
    [InlineData("'logger':'shop','level':'LOUD'", "log4net has no level LOUD.")]
    [InlineData(ShopDebug + ",'create':{'name':'m','config':{'type':'Memory'}}", "With log4net, the agent cannot create appenders.")]
    [InlineData(ShopDebug + ",'appender':{'name':'out','filters':[]}", "With log4net, the agent cannot change an appender's filters.")]
    public void What_the_agent_cannot_do_fails_whole_with_the_reason(string members, string reason)
    {
        using var app = TestApp.Start();
        Assert.Equal([$"failed {reason}"], app.Set(members));
        Assert.Null(app.Hierarchy.Exists("shop"));
    }

    [Fact]
    public void A_read_only_agent_offers_nothing_and_changes_nothing()
    {
        using var app = TestApp.Start(options: new() { ReadOnly = true });
        Assert.Contains("read-only", app.Set(ShopDebug)[0]);
        Assert.False(app.Log("shop").IsDebugEnabled);
        Assert.Empty(app.Tree().Items<JsonObject>("libraries").Single().Items<string>("capabilities"));
    }

    [Theory]
    [InlineData("'logger':'shop.pay.card','level':'DEBUG'", false)]
    [InlineData("'logger':'shop','level':'WARN'", false)]
    [InlineData("'logger':null,'level':'OFF'", false)]
    [InlineData("'logger':null,'threshold':'WARN'", false)]
    [InlineData("'logger':'shop','additivity':false", false)]
    [InlineData("'logger':null,'detach':['out']", false)]
    [InlineData("'logger':null,'appender':{'name':'out','threshold':'ERROR'}", false)]
    [InlineData(ShopDebug, true)]
    [InlineData("'logger':'shop.payroll','level':'OFF'", true)]
    [InlineData("'logger':null,'appender':{'name':'disk','threshold':'OFF'}", true)]
    public void A_locked_logger_can_be_neither_changed_nor_silenced_from_above(string members, bool allowed)
    {
        using var app = TestApp.Start(options: new() { LockedLoggers = { "shop.pay" } });
        Assert.StartsWith(allowed ? "applied" : "failed The application locked the logger \"shop.pay", app.Set(members)[0]);
        app.Log("shop.pay").Info("paid");
        Assert.Equal(["paid"], app.Appender("out").Messages);
    }

    [Fact]
    public void A_locked_loggers_own_appender_cannot_be_fed_from_elsewhere()
    {
        using var app = TestApp.Start(options: new() { LockedLoggers = { "audit" } });
        Assert.EndsWith("could flood or forge its appender \"disk\".", app.Set("'logger':'shop','attach':['disk']")[0]);
    }

    private sealed class BareAppender : IAppender
    {
        public bool Fails { get; set; }

        public string Name
        {
            get => Fails ? throw new InvalidOperationException("It has no name.") : "bare";
            set { }
        }

        public void DoAppend(LoggingEvent loggingEvent)
        {
        }

        public void Close()
        {
        }
    }
}
