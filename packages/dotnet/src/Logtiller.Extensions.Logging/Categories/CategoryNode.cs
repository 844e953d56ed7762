namespace Logtiller.Extensions.Logging;

/// <summary>What stands between a category and one output, as the application configured it.</summary>
/// <param name="Output">The provider or factory.</param>
/// <param name="Rule">Null if the factory applies no filter rules.</param>
/// <param name="OwnLevel">The output's own minimum level, where the agent knows of one.</param>
internal sealed record Passage(Output Output, AppliedRule? Rule, LogLevel OwnLevel)
{
    public LogLevel Level => Rule?.Level > OwnLevel ? Rule.Level : OwnLevel;

    public string OwnLevelText => $"{(Output.Kind == OutputKind.Log4Net ? "log4net" : Output.Name)}'s own minimum level";

    /// <summary>What sets <see cref="Level"/>, for a sentence.</summary>
    public string Cause => Rule?.Level >= OwnLevel ? Rule.ToString() : OwnLevelText;
}

/// <summary>A category, or a namespace above one.</summary>
internal sealed class CategoryNode(string? name, CategoryNode? parent) : LoggerNode(name, parent)
{
    public Passage[] Passages { get; init; } = [];

    /// <summary>The lowest level that some output gets, inherited or not.</summary>
    public LogLevel Configured { get; init; }

    /// <summary>What sets its level, if it has one of its own.</summary>
    public string? Cause { get; init; }
}
