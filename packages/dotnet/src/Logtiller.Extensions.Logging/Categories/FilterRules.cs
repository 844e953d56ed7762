namespace Logtiller.Extensions.Logging;

/// <summary>The filter rule that decides about one category at one provider.</summary>
/// <param name="Rule">Null where only the general minimum level holds.</param>
/// <param name="Level">The lowest level that it lets through.</param>
internal sealed record AppliedRule(LoggerFilterRule? Rule, LogLevel Level)
{
    /// <summary>
    /// A general rule is a category's level, which an override covers. A rule for one provider is that appender's own
    /// filter, and so is a function that keeps a whole category from it.
    /// </summary>
    public bool YieldsToOverrides => Rule?.ProviderName is null && !(Rule?.Filter is not null && Level == LogLevel.None);

    public override string ToString()
    {
        if (Rule is null) return $"ILogger's minimum level, {Level}";
        string provider = Rule.ProviderName is { } name ? $" for the provider {name}" : "";
        return Rule.Filter is null
            ? $"the filter rule \"{Rule.CategoryName ?? "Default"}\": \"{Level}\"{provider}"
            : $"a filter function{(Rule.CategoryName is { } category ? $" on \"{category}\"" : "")}{provider}";
    }
}

/// <summary>Chooses among filter rules as Microsoft.Extensions.Logging documents it, which has no public way to ask.</summary>
internal sealed class FilterRules(LoggerFilterOptions options)
{
    /// <summary>A rule for the provider takes precedence, then a longer category, then a later rule.</summary>
    private readonly LoggerFilterRule[] strongestFirst = [.. options.Rules.Reverse().OrderBy(rule => rule.ProviderName is null).ThenByDescending(rule => rule.CategoryName?.Length ?? -1)];

    /// <summary>The categories that rules name in full.</summary>
    public IEnumerable<string> Categories => strongestFirst.Select(rule => rule.CategoryName).OfType<string>().Where(name => name.Length > 0 && !name.Contains("*") && name[name.Length - 1] != '.');

    public IEnumerable<LoggerFilterRule> OnlyFor(Output output) => strongestFirst.Where(rule => rule.ProviderName is not null && Addresses(rule, output));

    /// <summary>With no output, by the general rules alone.</summary>
    public AppliedRule For(Output? output, string category)
    {
        var rule = Array.Find(strongestFirst, each => Addresses(each, output) && Covers(each.CategoryName, category));
        var least = rule is null ? options.MinLevel : rule.LogLevel;
        return new AppliedRule(rule, LogLevels.Lowest(level => !(level < least) && Accepts(rule, output, category, level)));
    }

    private static bool Addresses(LoggerFilterRule rule, Output? output) => rule.ProviderName is not { } name || name == output?.Type.FullName || name == output?.Alias;

    /// <summary>A rule's category is a bare prefix, with at most one wildcard before a suffix.</summary>
    private static bool Covers(string? pattern, string category)
    {
        int star = pattern?.IndexOf('*') ?? -1;
        return star < 0
            ? category.StartsWith(pattern ?? "", StringComparison.OrdinalIgnoreCase)
            : category.StartsWith(pattern!.Substring(0, star), StringComparison.OrdinalIgnoreCase) && category.EndsWith(pattern.Substring(star + 1), StringComparison.OrdinalIgnoreCase);
    }

    private static bool Accepts(LoggerFilterRule? rule, Output? output, string category, LogLevel level)
    {
        try
        {
            return rule?.Filter?.Invoke(output?.Type.FullName ?? "", category, level) ?? true;
        }
        catch (Exception)
        {
            // The application's function may not expect the names of the root and of namespaces.
            return false;
        }
    }
}
