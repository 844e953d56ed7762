namespace Logtiller.Sources;

/// <summary>A logger as the application configured it. The root has neither a name nor a parent.</summary>
internal class LoggerNode(string? name, LoggerNode? parent)
{
    public string? Name { get; } = name;
    public LoggerNode? Parent { get; } = parent;

    /// <summary>Null if it inherits its level.</summary>
    public NamedLevel? Level { get; init; }
    public bool Additivity { get; init; } = true;
    public string[] Appenders { get; init; } = [];

    /// <summary>The application has not asked for it: it is there for an override or a descendant. Another source may have the real one.</summary>
    public bool IsPlaceholder { get; init; }

    /// <summary>Kept here by <see cref="SourceTree.GateOf"/>.</summary>
    public Gate? Gate { get; set; }

    public bool HasSettings => Level is not null || !Additivity || Appenders.Length > 0;
}

/// <summary>An appender as the application configured it.</summary>
/// <param name="Threshold">Null if it has none.</param>
/// <param name="Targets">The appenders that it forwards to; null if it is not of a kind that forwards.</param>
/// <param name="Memory">Its events, if it keeps them.</param>
internal sealed record AppenderNode(NamedLevel? Threshold = null, string[]? Targets = null, IMemoryBuffer? Memory = null);

/// <summary>One of the application's own in-memory appenders.</summary>
internal interface IMemoryBuffer
{
    /// <summary>Oldest first. Each event is copied only when its function is called.</summary>
    IReadOnlyList<Func<RawEvent>> Events();

    /// <returns>How many events it had.</returns>
    int Clear();
}

/// <summary>Something that limits this instance. The message says what to do.</summary>
internal sealed record Notice(string Code, string Message);
