using log4net;

namespace Billing;

internal static class Tax
{
    private static readonly ILog Log = LogManager.GetLogger(typeof(Tax));
    private static readonly Dictionary<string, decimal> Rates = new() { ["DE"] = 0.19m };

    public static decimal Add(decimal net, string country)
    {
        Log.DebugFormat("Looking up the VAT rate for {0}", country);
        return net * (1 + Rates[country]);
    }
}
