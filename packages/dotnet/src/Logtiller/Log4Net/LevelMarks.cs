using System.Runtime.CompilerServices;

namespace Logtiller.Log4Net;

/// <summary>
/// Tells the agent's levels from the application's. Each that the agent sets is a fresh <see cref="Level"/> object that
/// remembers what it covers. Any other object is the application's, even one of the same value; and if the application
/// saves one of the agent's and puts it back later, that still means the level beneath.
/// </summary>
internal static class LevelMarks
{
    private static readonly ConditionalWeakTable<Level, Mark> Marks = new();
    private static readonly ConditionalWeakTable<Level, NamedLevel> Converted = new();

    public static NamedLevel Named(this Level level) =>
        Converted.GetValue(level, each => new NamedLevel(each.Name.Length == 0 ? "?" : each.Name.ToUpperInvariant().Cut(64), each.Value));

    public static Level? Configured(Level? current) => Find(current) is { } mark ? mark.Covered : current;

    /// <summary>The gate behind a logger's level; null if the application set that level.</summary>
    public static Gate? GateOf(Level? current) => Find(current)?.Gate;

    /// <summary>Puts a level over the configured one, or with null uncovers it. Calls <paramref name="set"/> only for a change.</summary>
    public static void Cover(Level? current, NamedLevel? wanted, Gate? gate, Action<Level?> set)
    {
        var mark = Find(current);
        if (wanted is null)
        {
            if (mark is not null) set(mark.Covered);
            return;
        }
        if (mark is not null && current!.Value == wanted.Value && (gate?.IsSameAs(mark.Gate) ?? true)) return;
        var level = new Level(wanted.Value, wanted.Name);
        Marks.Add(level, new Mark(Configured(current), gate));
        set(level);
    }

    private static Mark? Find(Level? level) => level is not null && Marks.TryGetValue(level, out var mark) ? mark : null;

    private sealed record Mark(Level? Covered, Gate? Gate);
}
