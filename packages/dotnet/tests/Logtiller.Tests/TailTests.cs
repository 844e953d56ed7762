using System.Text;
using Logtiller.Connection;

namespace Logtiller.Tests;

public class TailTests
{
    [Fact]
    public void A_tail_that_is_not_acknowledged_waits_and_then_counts_what_it_missed()
    {
        using var app = TestApp.Start(options: new() { MaxEvents = 10 });
        var tail = new Tail("t", candidate => candidate.Message != "filtered", afterSeq: 0);
        JsonObject LogAndRead(int events)
        {
            for (int count = 1; count < events; count++) app.Log("shop").Info("wanted");
            app.Log("shop").Info("filtered");
            return (JsonObject)JsonReader.Read(JsonWriter.Write(tail.NextBatch(app.ReadAfter(tail.Cursor))))!;
        }

        Assert.Single(LogAndRead(2).Items<JsonObject>("events"));
        Assert.True(tail.MaySend);
        LogAndRead(2);
        Assert.False(tail.MaySend);
        Assert.True(tail.Acknowledge());

        var late = LogAndRead(100);
        Assert.Equal((4, 104, 90, 9), (late.Number("afterSeq"), late.Number("throughSeq"), late.Number("skipped"), late.Items<JsonObject>("events").Count()));
    }

    [Fact]
    public void Large_events_are_spread_over_batches_of_a_megabyte_and_none_is_lost()
    {
        using var app = TestApp.Start();
        for (int count = 0; count < 60; count++) app.Log("shop").Info(new string('é', 100_000));
        var tail = new Tail("t", _ => true, afterSeq: 0);
        int sent = 0;
        while (tail.NextBatch(app.ReadAfter(tail.Cursor)) is { } batch)
        {
            Assert.InRange(Encoding.UTF8.GetByteCount(JsonWriter.Write(batch)), 1, 1024 * 1024);
            sent += batch.Required<List<JsonObject>>("events").Count;
        }
        Assert.Equal(60, sent);
    }
}
