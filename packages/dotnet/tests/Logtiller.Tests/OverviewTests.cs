using Logtiller.Events;
using Logtiller.Sources;

namespace Logtiller.Tests;

/// <summary>What tells an operator where to look, and when.</summary>
public class OverviewTests
{
    private const string Recorder = "'logger':'shop','level':'DEBUG','flightRecorder':true";

    [Fact]
    public void Activity_moves_with_the_clock_and_counts_the_loggers_past_its_limit_against_the_root()
    {
        long now = 90_000;
        var counter = new ActivityCounter(() => now);
        void Count(NamedLevel level, string logger) => counter.Count(new BufferedEvent(new EventFreezer(new RawEvent(), "", null).Finish(now, level, logger), false));
        List<long> Series(string name) => counter.Read(false).Required<List<long>>(name);
        Count(NamedLevel.Info, "shop");
        Count(NamedLevel.Warn, "shop");
        now += 60_000;
        for (int logger = 0; logger < 1200; logger++) Count(NamedLevel.Fatal, $"job{logger}");

        Assert.Equal([[2, 0, 1200], [1, 0, 0], [0, 0, 1200]], ((string[])["events", "warnings", "errors"]).Select(name => Series(name)[27..]));
        var loggers = counter.Read(true).Required<IEnumerable<JsonObject>>("loggers").ToList();
        Assert.Equal((1000, """{"name":null,"warnings":1,"errors":201}"""), (loggers.Count, JsonWriter.Write(loggers[^1])));
        now += 30 * 30_000;
        Assert.Equal(new long[30], Series("events"));
    }

    [Fact]
    public void A_trigger_takes_the_place_of_an_error_and_sees_only_redacted_events()
    {
        using var app = TestApp.Start();
        app.Set(WaitFor("swordfish"), WaitFor("slow"));
        app.Log("shop").Error("failed with password=swordfish");
        app.Log("other").Info("slow elsewhere");
        app.Log("shop").Debug("slow query");
        app.Log("shop").Debug("afterwards");

        TestApp.WaitUntil(() => !app.Runtime.Captures.IsEmpty);
        var capture = Assert.Single(app.Runtime.Captures).Read()!;
        Assert.Equal(["1"], capture.Required<List<string>>("overrideIds"));
        Assert.Equal(["failed with password=[REDACTED]", "slow query"], capture.Required<IEnumerable<JsonObject>>("events").Select(each => each["message"]));
    }

    [Fact]
    public void A_trigger_that_cannot_run_fails_and_one_that_falls_behind_says_so()
    {
        using var app = TestApp.Start(options: new() { MaxBytes = 65_536 });
        Assert.StartsWith("failed The agent cannot run this trigger.", app.Set(WaitFor("slow"), $"{Recorder},'trigger':'x','triggerQuery':{{'type':'future'}}")[1]);
        TestApp.WaitUntil(() =>
        {
            for (int count = 0; count < 100; count++) app.Log("shop").Debug(new string('x', 10_000));
            return app.Warnings().Any(warning => warning.Contains("may have missed a match"));
        });
    }

    private static string WaitFor(string text) => $"{Recorder},'trigger':'{text}','triggerQuery':{{'type':'text','text':'{text}'}}";
}
