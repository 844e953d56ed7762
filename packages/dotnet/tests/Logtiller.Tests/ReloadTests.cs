using log4net.Config;

namespace Logtiller.Tests;

public class ReloadTests
{
    private const int Threads = 4;
    private const string Quieter = """
        <root><level value="WARN"/><appender-ref ref="out"/></root>
        <logger name="audit" additivity="false"><appender-ref ref="disk"/></logger>
        """;

    /// <summary>Port 0 cannot be connected to, so this agent stays alone.</summary>
    private static string Declaring(string options) => $"""
        <appender name="agent" type="Logtiller.LogtillerAppender, Logtiller">
          <url value="http://127.0.0.1:0"/><token value="a-secret-token"/>{options}
        </appender>
        <root><level value="INFO"/><appender-ref ref="out"/><appender-ref ref="agent"/></root>
        """;

    [Theory]
    [InlineData("Merge")]
    [InlineData("Overwrite")]
    public void Overrides_stay_on_top_of_a_watched_file_and_a_reset_uncovers_its_new_values(string update)
    {
        var folder = Directory.CreateTempSubdirectory("logtiller-test-");
        var file = new FileInfo(Path.Combine(folder.FullName, "log4net.config"));
        File.WriteAllText(file.FullName, TestApp.Xml(TestApp.Usual));
        using var app = new TestApp();
        XmlConfigurator.ConfigureAndWatch(app.Hierarchy, file);
        app.WithAgent().Set("'logger':null,'level':'DEBUG'", "'logger':'audit','additivity':true");
        bool reloaded = false;
        app.Hierarchy.ConfigurationChanged += (_, _) => Volatile.Write(ref reloaded, app.Hierarchy.Configured);

        File.WriteAllText(file.FullName, TestApp.Xml(Quieter, update));
        TestApp.WaitUntil(() => Volatile.Read(ref reloaded));
        app.Log("audit").Debug("after the reload");
        Assert.Equal(["after the reload"], app.Appender("out").Messages);
        Assert.Equal(["after the reload"], app.Messages);

        app.Set();
        Assert.Equal((Level.Warn, false), (app.Hierarchy.Root.Level, app.Logger("audit").Additivity));
        folder.Delete(recursive: true);
    }

    [Theory]
    [InlineData("Merge")]
    [InlineData("Overwrite")]
    public void A_file_that_comes_to_agree_with_an_additivity_override_is_believed(string update)
    {
        using var app = TestApp.Start();
        app.Set("'logger':'audit','additivity':true");
        app.Configure(TestApp.Usual.Replace("false", "true"), update).Set();
        Assert.True(app.Logger("audit").Additivity);
    }

    [Fact]
    public void Clearing_a_loggers_appenders_closes_the_detached_one_spares_the_borrowed_one_and_keeps_its_additivity()
    {
        using var app = TestApp.Start();
        var (output, disk) = (app.Appender("out"), app.Appender("disk"));
        app.Set("'logger':'audit','attach':['out'],'detach':['disk'],'additivity':true");
        Assert.False(disk.IsClosed);
        app.Logger("audit").RemoveAllAppenders();
        Assert.Equal((true, false), (disk.IsClosed, output.IsClosed));
        app.Set();
        Assert.False(app.Logger("audit").Additivity);
    }

    // A call that is under way when a reload begins may reach the new appender before the agent can guard it.
    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, Threads)]
    public void Console_only_events_stay_out_of_appenders_while_threads_log_through_changes(bool reloads, int callsUnderWay)
    {
        using var app = TestApp.Start();
        var appenders = new List<Recorder> { app.Appender("out") };
        using var stop = new CancellationTokenSource();
        var threads = Enumerable.Range(0, Threads).Select(_ => new Thread(() =>
        {
            for (var log = app.Log("shop.cart"); !stop.IsCancellationRequested; Thread.Yield()) log.Debug("for the console");
        })).ToList();
        threads.ForEach(thread => thread.Start());

        for (int round = 0; round < 30; round++)
        {
            app.Set("'logger':'shop','level':'DEBUG','consoleOnly':true");
            long seen = app.Runtime.Buffer.LastSeq;
            TestApp.WaitUntil(() => app.Runtime.Buffer.LastSeq > seen);
            if (reloads) appenders.Add(app.Configure(TestApp.Usual).Appender("out"));
            app.Set();
        }
        stop.Cancel();
        threads.ForEach(thread => thread.Join());
        Assert.All(appenders, appender => Assert.InRange(appender.Messages.Count, 0, callsUnderWay));
    }

    [Fact]
    public void A_console_only_level_pauses_while_appenders_are_replaced_even_if_a_set_arrives()
    {
        const string ConsoleOnly = "'logger':'shop','level':'DEBUG','consoleOnly':true";
        using var app = TestApp.Start();
        app.Set(ConsoleOnly);
        long start = Support.Clock.Monotonic;
        app.Hierarchy.Root.RemoveAllAppenders();
        app.Set(ConsoleOnly);
        // After half a second the agent rightly takes the change to be complete.
        Assert.True(!app.Log("shop").IsDebugEnabled || Support.Clock.Monotonic - start >= 500);
        TestApp.WaitUntil(() => app.Log("shop").IsDebugEnabled);
    }

    [Theory]
    [InlineData("Merge")]
    [InlineData("Overwrite")]
    public void A_declared_agent_survives_a_reload_restarts_for_new_options_and_stops_when_removed(string update)
    {
        using var app = new TestApp().Configure(Declaring("<service value='a'/>"));
        var first = DeclaredAgents.Of(app.Hierarchy)!;
        app.Log("shop").Info("before");
        app.Configure(Declaring("<service value='a'/>"), update).Log("shop").Info("after");
        Assert.Same(first, DeclaredAgents.Of(app.Hierarchy));
        Assert.Equal(["before", "after"], first.Runtime.Buffer.ReadAfter(0, 10).Select(each => each.Read(first.Runtime.Settings.Redactor).Message));
        Assert.Equal(["out"], first.Runtime.View.Libraries.InUse[0].Appenders.Keys);
        Assert.Equal(["out", "agent"], app.Hierarchy.GetAppenders().Cast<AppenderSkeleton>().Select(each => each.Name));

        app.Configure(Declaring("<service value='a'/><readOnly value='true'/><lockedLogger value='x'/><lockedLogger value='y'/>"), update);
        var settings = DeclaredAgents.Of(app.Hierarchy)!.Runtime.Settings;
        Assert.True(settings.ReadOnly);
        Assert.Equal(["x", "y"], settings.LockedLoggers);

        app.Configure(TestApp.Usual, update);
        Assert.Null(DeclaredAgents.Of(app.Hierarchy));
        Assert.Single(app.Hierarchy.Root.Appenders.ToArray());
    }

    [Fact]
    public void A_declaration_with_a_mistake_costs_the_application_nothing()
    {
        using var app = new TestApp().Configure(Declaring("<service value='a'/><maxEvents value='0'/>"));
        app.Log("shop").Info("still logged");
        Assert.Null(DeclaredAgents.Of(app.Hierarchy));
        Assert.Equal(["still logged"], app.Appender("out").Messages);
    }
}
