using Logtiller.Queries;

namespace Logtiller.Captures;

/// <summary>A flight recorder's query. It sees only redacted events, and outlives the sets in which the server lists its override.</summary>
internal sealed class Trigger
{
    private readonly Func<WireEvent, bool> matches = _ => false;

    /// <summary>The query's terms on levels and loggers, which rule out most events before they cost a read.</summary>
    private readonly Func<WireEvent, bool>[] headerTerms = [];
    private volatile bool missed;

    public Trigger(JsonObject? query, QueryCompiler compiler)
    {
        try
        {
            matches = compiler.Compile(query ?? throw new FormatException("The server did not send its terms."));
            headerTerms = [.. (query.Text("type") == "and" ? query.Items<JsonObject>("terms") : [query]).Where(NeedsOnlyHeader).Select(compiler.Compile)];
        }
        catch (Exception cause)
        {
            Refusal = $"The agent cannot run this trigger. {Faults.Describe(cause)}";
        }
    }

    public string? Refusal { get; }

    public string? Warning => missed
        ? "Events came faster than the trigger could read them, so it may have missed a match. Choose a narrower logger, add a level to the trigger, or enlarge the agent's buffer."
        : null;

    public void Miss() => missed = true;

    public bool Matches(BufferedEvent candidate, Redactor redactor)
    {
        var header = new WireEvent { LevelValue = candidate.LevelValue, Logger = candidate.Logger };
        return Array.TrueForAll(headerTerms, term => term(header)) && matches(candidate.Read(redactor));
    }

    private static bool NeedsOnlyHeader(JsonObject query) => query.Text("type") switch
    {
        "and" or "or" => query.Items<JsonObject>("terms").All(NeedsOnlyHeader),
        "not" => NeedsOnlyHeader(query.Required<JsonObject>("term")),
        var type => type is "level" or "logger",
    };
}
