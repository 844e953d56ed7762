using System.Net;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using log4net.Filter;

namespace Logtiller.Log4Net;

/// <summary>Describes appenders, layouts and filters by their settable properties, with secrets masked.</summary>
internal sealed class AppenderDescriber(Redactor redactor)
{
    public const string Mask = "********";
    private const int MostFilters = 200;
    private static readonly Assembly Log4Net = typeof(IAppender).Assembly;
    private static readonly Regex KindSuffix = new("(?<=.)(?:Appender|Layout|Filter)$");
    private static readonly string[] ShownApart = ["Name", "Threshold", "IgnoresException"];

    /// <param name="appender">The real one.</param>
    /// <param name="configured">Its threshold as the application set it.</param>
    /// <param name="planned">Its threshold as an override sets it.</param>
    public JsonObject Describe(IAppender appender, NamedLevel? configured, NamedLevel? planned)
    {
        var skeleton = appender as AppenderSkeleton;
        var filters = Chain(skeleton?.FilterHead).Where(filter => filter is not GateFilter).Take(MostFilters).Select(Component).ToList();
        var layout = skeleton?.Layout is { } own ? Component(own) : null;
        JsonObject Tunables(NamedLevel? threshold) => new JsonObject { ["filters"] = filters }.With("threshold", threshold?.Name).With("layout", layout);
        return Tunables(planned ?? configured)
            .With("type", TypeOf(appender))
            .With("options", Options(appender))
            .With("configured", planned is null ? null : Tunables(configured));
    }

    private static IEnumerable<IFilter> Chain(IFilter? filter)
    {
        for (; filter is not null; filter = filter.Next) yield return filter;
    }

    /// <summary>Only log4net's own types get the short names by which the console knows how they behave.</summary>
    private static string TypeOf(object component)
    {
        var type = component.GetType();
        return (type.Assembly == Log4Net ? KindSuffix.Replace(type.Name, "") : type.ToString()).Cut(200);
    }

    private JsonObject Component(object component) => Options(component).With("type", TypeOf(component));

    private JsonObject Options(object component)
    {
        var options = new JsonObject();
        foreach (var property in component.GetType().GetProperties(BindingFlags.Instance | BindingFlags.Public))
        {
            if (property.GetSetMethod() is null || property.GetGetMethod()?.GetParameters() is not { Length: 0 } || ShownApart.Contains(property.Name)) continue;
            options.With(char.ToLowerInvariant(property.Name[0]) + property.Name.Substring(1), Option(component, property));
        }
        return options;
    }

    private object? Option(object component, PropertyInfo property)
    {
        object? value;
        try
        {
            value = property.GetValue(component);
        }
        catch (TargetInvocationException)
        {
            return null;
        }
        if (value is null or bool) return value;
        // Nothing says which text of another author's component is secret: a webhook's address is, and so is a "Dsn".
        bool unknownText = value is string or Uri && property.DeclaringType?.Assembly != Log4Net;
        if (unknownText || property.Name == "ConnectionString" || redactor.IsSecretKey(property.Name)) return Mask;
        return value switch
        {
            int or long or short or byte => value,
            string text => redactor.Clean(text.Cut(8000)).Cut(2000),
            Level level => level.Named().Name,
            Encoding encoding => encoding.WebName,
            Enum or TimeSpan or IPAddress => value.ToString(),
            ITriggeringEventEvaluator when component is IAppender => Component(value),
            FileAppender.LockingModelBase => value.GetType().Name,
            _ => null,
        };
    }
}
