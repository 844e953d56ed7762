using System.Text;

namespace Logtiller.Queries;

internal static class Caseless
{
    /// <summary>One spelling for every letter case, for ß and ss, for the Turkish i's, and for accents composed or not.</summary>
    public static string Fold(string text)
    {
        if (IsAscii(text)) return text.ToUpperInvariant();
        try
        {
            text = text.Normalize(NormalizationForm.FormC);
        }
        catch (ArgumentException)
        {
            // Text with a lone surrogate has no normal form, and is searched as it is.
        }
        return text.ToUpperInvariant().Replace("ß", "SS").Replace("ẞ", "SS").Replace('İ', 'I').Replace('ı', 'I');
    }

    /// <summary>A test of whether a text has <paramref name="wanted"/> in it.</summary>
    public static Func<string, bool> Finder(string wanted)
    {
        string folded = Fold(wanted);
        return text => IsAscii(text) ? text.IndexOf(folded, StringComparison.OrdinalIgnoreCase) >= 0 : Fold(text).Contains(folded);
    }

    private static bool IsAscii(string text)
    {
        foreach (char character in text)
        {
            if (character >= '\u0080') return false;
        }
        return true;
    }
}
