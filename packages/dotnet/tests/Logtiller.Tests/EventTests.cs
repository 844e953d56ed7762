using System.Runtime.CompilerServices;
using System.Text;
using log4net;
using Logtiller.Connection;

namespace Logtiller.Tests;

public sealed class EventTests : IDisposable
{
    public void Dispose()
    {
        ThreadContext.Properties.Clear();
        LogicalThreadContext.Properties.Clear();
        GlobalContext.Properties.Clear();
    }

    [Fact]
    public void Every_enabled_event_is_buffered_once_whatever_the_additivity()
    {
        using var app = TestApp.Start(options: new() { HiddenLoggers = { "private" } });
        app.Log("shop").Info("additive");
        app.Log("shop").Debug("disabled");
        app.Log("audit.login").Info("not additive");
        app.Log("private.notes").Info("hidden");
        app.Logger("audit").Additivity = true;
        app.Log("audit").Info("additive again");
        Assert.Equal(["additive", "not additive", "additive again"], app.Messages);

        app.Logger("late").Additivity = false;
        TestApp.WaitUntil(() => app.Logger("late").Appenders.Count > 0);
        app.Log("late").Info("made in code");
        Assert.Equal("made in code", app.Messages.Last());
    }

    [Fact]
    public void An_event_has_its_contexts_as_they_were_and_is_not_fixed_for_other_appenders()
    {
        using var app = TestApp.Start();
        var items = new List<object> { 1, long.MaxValue, double.NaN };
        GlobalContext.Properties["zone"] = GlobalContext.Properties["user"] = "global";
        ThreadContext.Properties["items"] = items;
        LogicalThreadContext.Properties["user"] = "u7";
        var logged = new LoggingEvent(typeof(EventTests), app.Hierarchy, "shop", Level.Info, "paid", null);
        using (ThreadContext.Stacks["NDC"].Push("checkout")) app.Hierarchy.Log(logged);
        items.Clear();

        Assert.Equivalent(
            TestApp.Parse("{'user':'u7','items':[1,'9223372036854775807','NaN'],'NDC':'checkout','zone':'global'}").ToDictionary(each => each.Key, each => JsonWriter.Write(each.Value)),
            app.Buffered.Single().Properties.ToDictionary(each => each.Key, each => JsonWriter.Write(each.Value)),
            strict: true);
        var data = logged.GetLoggingEventData(FixFlags.None);
        Assert.Equal((null, null, null), (data.LocationInfo, data.UserName, data.Identity));
    }

    [Fact]
    public void An_exception_keeps_every_link_with_its_stack_and_data()
    {
        using var app = TestApp.Start();
        var thrown = Record.Exception(void () => throw new IOException("disk", new TimeoutException("slow")) { Data = { ["code"] = 28, ["password"] = "x" } });
        app.Log("shop").Error("failed", new AggregateException(thrown, new FormatException("bad")));

        var members = app.Buffered.Single().Error!.Items<JsonObject>("errors").ToList();
        Assert.Equal(["System.IO.IOException", "System.FormatException"], members.Select(member => member["name"]));
        Assert.StartsWith("System.IO.IOException: disk\n   at Logtiller.Tests.EventTests", members[0].Text("stack"));
        Assert.Equal("""{"code":28,"password":"[REDACTED]"}""", JsonWriter.Write(members[0]["properties"]));
        Assert.Equal("slow", members[0].Object("cause")!["message"]);
    }

    [Theory]
    [InlineData('a')]
    [InlineData('\u0001')]
    [InlineData('支')]
    public void A_huge_cyclic_or_failing_value_gives_a_bounded_event(char filler)
    {
        using var app = TestApp.Start();
        string huge = new(filler, 5_000_000);
        var cycle = new Dictionary<string, object>();
        for (int key = 0; key < 50; key++) cycle[key + huge[..1000]] = cycle;
        LogicalThreadContext.Properties["orderId"] = 42;
        ThreadContext.Properties["failing"] = new Rendered(() => throw new FormatException());
        ThreadContext.Properties["logging"] = new Rendered(() => app.Log("shop").Info("from ToString"));
        GlobalContext.Properties["cycle"] = cycle;
        app.Log("shop").Error(huge, Enumerable.Range(0, 100).Aggregate(new IOException("first"), (inner, _) => new IOException("next", inner)));

        var kept = app.Buffered.Single();
        Assert.True(kept.Truncated);
        Assert.EndsWith("more characters]", kept.Message);
        Assert.Equal((42.0, "[Unreadable: FormatException]"), (kept.Properties["orderId"], kept.Properties["failing"]));
        Assert.InRange(Encoding.UTF8.GetByteCount(JsonWriter.Write(kept.ToJson())), 40_000, Math.Min(kept.WireBytes, 64 * 1024));
    }

    [Fact]
    public void The_buffer_keeps_no_object_of_the_applications_alive()
    {
        using var app = TestApp.Start();
        var logged = LogAnObject(app);
        GC.Collect();
        Assert.False(logged.IsAlive);
        Assert.Single(app.Buffered);
    }

    [Fact]
    public void A_flood_does_not_push_out_an_earlier_error()
    {
        using var app = TestApp.Start(options: new() { MaxEvents = 8 });
        app.Log("shop").Error("the cause");
        for (int count = 1; count <= 100; count++) app.Log("shop").Info(count);
        Assert.Equal(["the cause", "94", "95", "96", "97", "98", "99", "100"], app.Messages);
    }

    [Fact]
    public void Many_threads_lose_no_event_and_keep_their_own_context()
    {
        using var app = TestApp.Start(options: new() { MaxEvents = 16_000, MaxBytes = 1 << 26 });
        var threads = Enumerable.Range(0, 8).Select(number => new Thread(() =>
        {
            ThreadContext.Properties["thread"] = $"t{number}";
            for (int count = 0; count < 2000; count++) app.Log($"shop.n{count % 50}").Info($"t{number}");
        })).ToList();
        threads.ForEach(thread => thread.Start());
        while (threads.Exists(thread => thread.IsAlive))
        {
            app.Set("'logger':'shop','level':'DEBUG','consoleOnly':true,'attach':['disk']");
            app.Search("'histogramMs':1000");
            app.Set();
        }

        Assert.Equal(Enumerable.Range(1, 16_000).Select(seq => (long)seq), app.Buffered.Select(each => each.Seq));
        Assert.All(app.Buffered, each => Assert.Equal(each.Message, each.Properties["thread"]));
        Assert.Equal(16_000, app.Appender("out").Messages.Count);
    }

    [Fact]
    public void A_search_pages_in_either_direction_and_counts_every_match()
    {
        using var app = TestApp.Start();
        for (int count = 1; count <= 600; count++) app.Log("shop").Info(count);
        string from = $"{{'time':{app.Buffered[299].Time},'seq':300}}";
        static IEnumerable<object?> MessagesOf(JsonObject answer) => answer.Items<JsonObject>("events").Select(each => each["message"]);

        var older = app.Search($"'limit':2,'before':{from},'histogramMs':1000");
        Assert.Equal(["299", "298"], MessagesOf(older));
        Assert.Equal((true, 600), (older.Flag("more"), older.Number("lastSeq")));
        Assert.Equal(299, older.Items<JsonObject>("histogram").Sum(bucket => bucket.Object("counts")!.Number("INFO")));
        Assert.Equal(["301", "302"], MessagesOf(app.Search($"'limit':2,'after':{from},'ascending':true")));
    }

    [Fact]
    public void A_memory_appender_is_browsed_redacted_and_cannot_be_cleared_under_a_locked_logger()
    {
        using var app = TestApp.Start(options: new() { HiddenLoggers = { "audit.private" }, LockedLoggers = { "audit" } });
        var memory = new MemoryAppender();
        app.Logger("audit").AddAppender(memory);
        ThreadContext.Properties["apiKey"] = "k-123";
        app.Log("audit").Info("password=hunter2");
        app.Log("audit.private").Info("hidden");
        app.Tree();

        var found = app.Search("'buffer':'MemoryAppender'").Items<JsonObject>("events").Single();
        Assert.Equal(("password=[REDACTED]", "[REDACTED]"), (found["message"], found.Object("properties")!["apiKey"]));
        Assert.Contains("locked", Assert.Throws<InvalidOperationException>(() => new Inspection(app.Runtime).Clear("MemoryAppender")).Message);
        Assert.Equal("password=hunter2", memory.GetEvents()[0].RenderedMessage);
    }

    [Fact]
    public void An_event_that_takes_the_memory_of_an_evicted_one_has_nothing_of_it_and_changes_none_that_a_reader_holds()
    {
        using var app = TestApp.Start(options: new() { MaxEvents = 4 });
        var random = new Random(1);
        object?[] values = [null, -7, long.MinValue + 1, -0.5, true, 1.5m, "", "\uffff", new string('v', 2001), new[] { 1 }];
        string[] shown = ["null", "-7", "\"-9223372036854775807\"", "-0.5", "true", "1.5", "\"\"", "\"\uffff\"", $"\"{values[8]}\"", "[1]"];
        var (expected, held) = (new List<(string, string, bool)>(), new List<Events.BufferedEvent>());
        for (int count = 0; count < 2000; count++)
        {
            var (message, chosen, fails) = ($"{count}{new string('m', random.Next(150))}", random.Next(values.Length), random.Next(4) == 0);
            ThreadContext.Properties["value"] = values[chosen];
            app.Log("shop").Info(message, fails ? new IOException() : null);
            expected.Add((message, shown[chosen], fails));
            if (random.Next(5) == 0) held.AddRange(app.Runtime.Buffer.ReadAfter(0, 1));
        }
        ThreadContext.Properties.Clear();
        Assert.Equal(held.Count, held.Distinct().Count() + held.Zip(held.Skip(1)).Count(pair => pair.First == pair.Second));
        Assert.All(
            held.Select(each => each.Read(app.Runtime.Settings.Redactor)),
            read => Assert.Equal(expected[(int)read.Seq - 1], (read.Message, JsonWriter.Write(read.Properties["value"]), read.Error is not null)));
    }

    [Fact]
    public void Values_are_whole_wherever_the_room_for_packing_them_ends()
    {
        object?[] values = ["text", null, 7, true, long.MinValue, "", -0.5, "a longer text", 1.5m, null, "z"];
        for (int capacity = 0; capacity < 50; capacity++)
        {
            var (draft, copy) = (new Events.PackedValues(capacity), new Events.PackedValues(0));
            foreach (object? value in values) draft.Add(value);
            copy.CopyFrom(draft);
            draft.Clear();
            foreach (object? _ in values) draft.Add("the next event's");
            Assert.Equal(values, copy.Unpack());
        }
    }

    [Fact]
    public void An_error_storm_makes_three_captures_each_with_its_own_request()
    {
        using var app = TestApp.Start();
        app.Set("'logger':'shop','level':'DEBUG','flightRecorder':true");
        for (int request = 0; request < 10; request++)
        {
            ThreadContext.Properties["requestId"] = request;
            app.Log("shop").Debug($"detail {request}");
            app.Log("shop").Error($"failed {request}");
        }
        Assert.Equal(3, app.Runtime.Captures.Count);
        Assert.Equal(["detail 2", "failed 2"], ((IEnumerable<JsonObject>)app.Runtime.Captures.Last().Read()!["events"]!).Select(each => each["message"]));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference LogAnObject(TestApp app)
    {
        var value = new IOException("large");
        ThreadContext.Properties["value"] = value;
        app.Log("shop").Info(value, value);
        ThreadContext.Properties.Clear();
        return new WeakReference(value);
    }

    private sealed class Rendered(Action effect)
    {
        public override string ToString()
        {
            effect();
            return "rendered";
        }
    }
}
