namespace Logtiller.Sources;

/// <summary>A level as the protocol has it: an upper-case name, and a value on log4net's scale.</summary>
internal sealed record NamedLevel(string Name, int Value)
{
    public static readonly NamedLevel All = new("ALL", int.MinValue);
    public static readonly NamedLevel Trace = new("TRACE", 20_000);
    public static readonly NamedLevel Debug = new("DEBUG", 30_000);
    public static readonly NamedLevel Info = new("INFO", 40_000);
    public static readonly NamedLevel Warn = new("WARN", 60_000);
    public static readonly NamedLevel Error = new("ERROR", 70_000);
    public static readonly NamedLevel Fatal = new("FATAL", 110_000);
    public static readonly NamedLevel Off = new("OFF", int.MaxValue);
}
