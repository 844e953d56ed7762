using log4net;

namespace Billing;

internal static class Invoices
{
    private static readonly ILog Log = LogManager.GetLogger(typeof(Invoices));
    private static readonly ILog Audit = LogManager.GetLogger(typeof(Invoices).Assembly, "Audit");

    public static void Issue(int number, string country)
    {
        try
        {
            decimal total = Tax.Add(net: 40 + (number % 60), country);
            Log.InfoFormat("Invoice {0} issued for {1:N2} EUR", number, total);
            Audit.InfoFormat("Invoice {0} booked", number);
        }
        catch (KeyNotFoundException cause)
        {
            Log.Error($"Invoice {number} failed", cause);
        }
    }
}
