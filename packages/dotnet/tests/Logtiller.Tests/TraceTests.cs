using System.Diagnostics;
using log4net;
using Microsoft.Extensions.Logging;

namespace Logtiller.Tests;

public class TraceTests
{
    private static readonly JsonObject[] Vectors = [.. VectorTests.Load("traces.json").Items<JsonObject>("cases")];

    public static TheoryData<string> Cases => [.. Vectors.Select(each => each.Required<string>("name"))];

    [Theory]
    [MemberData(nameof(Cases))]
    public void With_log4net_a_trace_counts_as_the_vectors_say(string name)
    {
        using var app = TestApp.Start();
        Check(name, app, properties =>
        {
            foreach (var (key, value) in properties) ThreadContext.Properties[key] = value;
            app.Log("shop").Debug("detail");
            app.Log("shop").Info("line");
            ThreadContext.Properties.Clear();
        });
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void With_ILogger_a_trace_counts_as_the_vectors_say(string name)
    {
        using var app = new TestFactory();
        Check(name, app, properties =>
        {
            using var scope = app.Log("shop").BeginScope(properties);
            if (app.Log("shop").IsEnabled(LogLevel.Debug)) app.Log("shop").LogDebug("detail");
            app.Log("shop").LogInformation("line");
        });
    }

    [Theory]
    [InlineData(null, null, "checkout, eu")]
    [InlineData(null, "named", "named")]
    [InlineData("own", "named", "own")]
    public void The_service_defaults_from_the_OTEL_variables(string? option, string? variable, string service)
    {
        Environment.SetEnvironmentVariable("OTEL_SERVICE_NAME", variable);
        Environment.SetEnvironmentVariable("OTEL_RESOURCE_ATTRIBUTES", "service.name=old,broken, service.name = checkout%2C%20eu,service.version=\"1.2=%\"");
        var settings = new AgentSettings(new() { Token = "t", Service = option }, service: "host");
        Environment.SetEnvironmentVariable("OTEL_SERVICE_NAME", null);
        Environment.SetEnvironmentVariable("OTEL_RESOURCE_ATTRIBUTES", null);
        Assert.Equal((service, "1.2=%"), (settings.Service, settings.ApplicationVersion));
    }

    private static void Check(string name, TestAgent app, Action<JsonObject> log)
    {
        var vector = Vectors.Single(each => each.Text("name") == name);
        app.Set($"'logger':'shop','level':'DEBUG','consoleOnly':true,'when':{JsonWriter.Write(vector["when"])}");
        using var activity = vector.Object("trace") is { } trace ? Start(trace) : null;
        log(vector.Object("properties") ?? []);

        Assert.Equal(vector.Flag("enabled") == true ? ["detail", "line"] : ["line"], app.Messages);
        var (ids, properties) = (vector.Required<List<object?>>("ids"), app.Buffered[0].Properties);
        // An activity chooses its own span id.
        Assert.Equal((ids[0], ids[1] is null ? null : activity!.SpanId.ToHexString()), (properties.Get("trace_id"), properties.Text("span_id")));
    }

    private static Activity Start(JsonObject trace)
    {
        string id = trace.Required<string>("traceId");
        var activity = id.Trim('0') == "" ? new Activity("request").SetIdFormat(ActivityIdFormat.Hierarchical) : new Activity("request").SetParentId($"00-{id}-{trace["spanId"]}-00");
        foreach (var (key, value) in trace.Object("baggage") ?? []) activity.AddBaggage(key, (string?)value);
        return activity.Start();
    }
}
