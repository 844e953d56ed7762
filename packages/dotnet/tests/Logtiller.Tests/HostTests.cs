using log4net;
using log4net.Layout;

namespace Logtiller.Tests;

/// <summary>log4net as applications really use it.</summary>
public sealed class HostTests : IDisposable
{
    private const string ShopDebug = "'logger':'shop','level':'DEBUG'";

    public static TheoryData<string> Counters => ["field", "static", "interlocked", "property", "callback"];

    public void Dispose()
    {
        ThreadContext.Properties.Clear();
        LogicalThreadContext.Properties.Clear();
        GlobalContext.Properties.Clear();
    }

    [Fact]
    public void With_no_override_the_repository_lists_only_the_applications_appenders()
    {
        using var app = TestApp.Start("""<root><level value="INFO"/><appender-ref ref="out"/></root>""");
        app.Set(ShopDebug);
        Assert.IsType<Recorder>(Assert.Single(app.Hierarchy.GetAppenders()));
        app.Hierarchy.Root.RemoveAllAppenders();
        app.Log("shop").Info("still kept");
        Assert.Equal(["still kept"], app.Messages);
    }

    [Fact]
    public void Every_appender_can_be_cast_and_given_a_threshold_without_blinding_the_agent()
    {
        using var app = TestApp.Start();
        app.Set(ShopDebug + ",'consoleOnly':true");
        foreach (var appender in app.Hierarchy.GetAppenders().Cast<AppenderSkeleton>()) appender.Threshold = Level.Error;
        app.Log("audit").Info("audited");
        app.Log("shop").Debug("detail");
        Assert.Equal(["audited", "detail"], app.Messages);
        Assert.Empty(app.Appender("disk").Messages);
    }

    [Theory]
    [MemberData(nameof(Counters))]
    public void An_object_that_counts_its_renderings_is_rendered_only_by_the_application(string kind)
    {
        using var app = TestApp.Start();
        var file = new StringWriter();
        app.Hierarchy.Root.AddAppender(new TextWriterAppender { Writer = file, Layout = new PatternLayout("%property{line} %message;") });
        int calls = StaticCounter.Count = 0;
        object counter = GlobalContext.Properties["line"] = kind switch
        {
            "field" => new FieldCounter(),
            "static" => new StaticCounter(),
            "interlocked" => new InterlockedCounter(),
            "property" => new PropertyCounter(),
            _ => new Computed(() => $"{++calls}"),
        };
        app.Hierarchy.Root.RemoveAppender("out");
        GlobalContext.Properties["tenant"] = new Tenant("acme", 7);
        app.Set(ShopDebug + ",'when':{'line':'1'}");

        app.Log("shop").Debug("for nobody");
        app.Log("shop").Info("a");
        app.Log("shop").Info(counter);
        app.Log("shop").InfoFormat("n{0}", counter);
        app.Log("shop").Info("b");
        Assert.Equal("1 a;2 3;4 n5;6 b;", file.ToString());
        Assert.Equal(($"[{counter.GetType().Name}]", "acme/8"), (app.Buffered[0].Properties["line"], app.Buffered[0].Properties["tenant"]));
    }

    [Theory]
    [InlineData(FixFlags.None)]
    [InlineData(FixFlags.Properties)]
    [InlineData(FixFlags.Partial)]
    public void An_event_is_whole_whatever_a_buffering_appender_fixes(FixFlags fix)
    {
        using var app = TestApp.Start();
        var buffering = new BufferingForwardingAppender { Fix = fix, BufferSize = 100 };
        buffering.ActivateOptions();
        app.Hierarchy.Root.RemoveAllAppenders();
        app.Hierarchy.Root.AddAppender(buffering);
        ThreadContext.Properties["user"] = "u7";
        app.Log("shop").Info("plain");
        app.Log("shop").InfoFormat("order {0}", 7);
        app.Log("shop").Error(42, new IOException("disk"));
        Assert.Equal(["plain", "order 7", "42"], app.Messages);
        Assert.Equal(("u7", "disk"), (app.Buffered[2].Properties["user"], app.Buffered[2].Error!["message"]));
    }

    [Theory]
    [InlineData("c1", "c1", true, "c1")]
    [InlineData("c1", "checkout", true, "c1 checkout")]
    [InlineData("batch", "c1", true, "batch c1")]
    [InlineData("c1 and c2", "c10", false, null)]
    public void A_condition_matches_any_entry_of_a_stack(string outer, string inner, bool matches, string? shown)
    {
        using var app = TestApp.Start();
        // It fixes the properties before the agent reads them.
        app.Logger("shop").AddAppender(new MemoryAppender());
        app.Set(ShopDebug + ",'when':{'customer':'c1'}");
        using (ThreadContext.Stacks["customer"].Push(outer))
        using (ThreadContext.Stacks["customer"].Push(inner)) app.Log("shop").Debug("thread");
        using (LogicalThreadContext.Stacks["customer"].Push(outer))
        using (LogicalThreadContext.Stacks["customer"].Push(inner)) app.Log("shop").Debug("logical");

        Assert.Equal(matches ? ["thread", "logical"] : [], app.Appender("out").Messages);
        Assert.Equal(matches ? [shown, shown] : [], app.Buffered.Select(each => each.Properties["customer"]));
    }

    [Theory]
    [InlineData("'consoleOnly':true", "elsewhere", 1)]
    [InlineData("'consoleOnly':true", "verbose", 1)]
    [InlineData("'when':{'user':'u7'}", "elsewhere", 0)]
    public void An_event_that_a_wrapper_renames_is_judged_by_the_logger_that_it_went_through(string setting, string name, int kept)
    {
        using var app = TestApp.Start();
        var own = new Recorder();
        app.Logger("shop.cart").AddAppender(own);
        app.Logger("verbose").Level = Level.Debug;
        app.Set($"{ShopDebug},{setting}");
        void Log(string through, string named) => app.Logger(through).Log(new LoggingEvent(typeof(HostTests), app.Hierarchy, named, Level.Debug, through, null));

        Log("shop.cart", name);
        Log("shop.pay", name);
        Log("verbose", "shop");
        Assert.Empty(own.Messages);
        Assert.Equal(["verbose"], app.Appender("out").Messages);
        Assert.Equal(2 * kept, app.Buffered.Count(each => each.ConsoleOnly));
    }

    [Fact]
    public void One_instance_has_every_repository_and_the_limits_of_every_call_that_starts_it()
    {
        static AgentOptions Options(string service = "shared") => new() { Url = "http://127.0.0.1:0", Token = "t", Service = service };
        using var first = new TestApp().Configure(TestApp.Usual);
        using var agent = LogtillerAgent.Start(Options(), first.Hierarchy);
        using var second = new TestApp().Configure(TestApp.Usual);
        second.Log("plugin").Info("made later");
        Assert.Equal(1, agent.Runtime.Buffer.LastSeq);

        var hiding = Options();
        hiding.HiddenLoggers.Add("private");
        using (var again = LogtillerAgent.Start(hiding, second.Hierarchy))
        {
            Assert.Equal(agent.InstanceId, again.InstanceId);
            second.Log("private").Info("hidden");
        }
        using (var other = LogtillerAgent.Start(Options("other"), second.Hierarchy))
        {
            second.Log("plugin").Info("another service's");
            Assert.Equal((1, 1), (agent.Runtime.Buffer.LastSeq, other.Runtime.Buffer.LastSeq));
        }
        second.Log("plugin").Info("given back");
        Assert.Equal(2, agent.Runtime.Buffer.LastSeq);
    }

    [Fact]
    public void A_second_repository_is_a_library_of_its_own_that_follows_the_same_overrides()
    {
        using var app = TestApp.Start();
        using var second = new TestApp().Configure(TestApp.Usual);
        second.Hierarchy.Root.AddAppender(app.Appender("out"));
        second.Log("plugin.sync");
        new RepositorySource(second.Hierarchy, app.Runtime).Start();

        Assert.Equal(["applied", "applied"], app.Set("'logger':'plugin','level':'DEBUG'", "'logger':null,'level':'TRACE','consoleOnly':true"));
        second.Log("plugin.sync").Debug("written");
        second.Log("other").Debug("for the console");
        app.Log("other").Debug("for the console");
        Assert.Equal(["written", "for the console", "for the console"], app.Messages);
        Assert.Equal(["written"], app.Appender("out").Messages);
        Assert.Equal($"log4net ({second.Hierarchy.Name})", app.State("plugin")["library"]);
        Assert.Equal(["out", "disk", "out#2", "out#3", "disk#2"], app.Tree().Items<JsonObject>("appenders").Select(each => each["name"]));
        Assert.Contains("belongs to log4net, and this logger to", app.Set("'logger':'plugin.sync','attach':['disk']")[0]);
    }

    private sealed class Tenant(string name, int region)
    {
        public override string ToString() => $"{name}/{region + 1}";
    }

    private sealed class FieldCounter
    {
        private int count;

        public override string ToString() => $"{++count}";
    }

    private sealed class StaticCounter
    {
        public static int Count;

        public override string ToString() => $"{Next()}";

        private static int Next() => ++Count;
    }

    private sealed class InterlockedCounter
    {
        private long count;

        public override string ToString() => $"{Interlocked.Increment(ref count)}";
    }

    private sealed class PropertyCounter
    {
        public int Count { get; set; }

        public override string ToString() => $"{++Count}";
    }

    private sealed class Computed(Func<string> text)
    {
        public override string ToString() => text();
    }
}
