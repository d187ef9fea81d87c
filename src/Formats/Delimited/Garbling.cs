namespace VectorEngine.Formats.Delimited;

/// <summary>Tells text of another code page that was read as Windows-1252 from Western text, by its look.</summary>
internal static class Garbling
{
    // Western words have two accents in a row at most, as in "ação". Other scripts have nothing else.
    private const int LongestWesternRun = 2;

    private const string SignsBeforeLetters = "\u00A0\u00AD’‘‚“”„«»–—…·°´¿¡€";

    // What Central European, Baltic and Turkish letters turn into, and Western text seldom has there.
    private const string OddAfterLetters = "¿¡¹¾¼±¶ðþýÐÞÝ",
        OddBeforeLetters = "ìòùÌÒÙÈÏðþýÐÞÝ";

    public static bool IsLikely(string text)
    {
        for (int start = 0, end; start < text.Length; start = end + 1)
        {
            end = start;
            while (end < text.Length && !char.IsAscii(text[end]) && text[end] != '\u00A0')
            {
                end++;
            }

            if (end > start && IsOdd(text, start, end))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A warning about some text of a file, such as "the header 'Ãîðîä'".</summary>
    public static string Warning(string file, string what) =>
        $"{file} is not UTF-8, so it was read as Windows-1252, but {what} looks garbled. "
        + "Name its encoding (CsvOptions.Encoding), such as windows-1250, windows-1251, shift_jis or euc-kr.";

    /// <summary>Judges a run of characters beyond ASCII by itself and by its neighbours.</summary>
    private static bool IsOdd(string text, int start, int end)
    {
        bool touchesAscii =
            (start > 0 && char.IsAsciiLetter(text[start - 1])) || (end < text.Length && char.IsAsciiLetter(text[end]));
        int length = end - start;

        // One letter may be a word, like "à", but it is seldom a whole value.
        bool standsAlone = !touchesAscii && (length > 1 || (text.Length == 1 && char.IsLetter(text[0])));
        if (length > LongestWesternRun || (standsAlone && text.AsSpan(start, length).ContainsAnyExcept(text[start])))
        {
            return true;
        }

        for (int at = start; at < end; at++)
        {
            char sign = text[at];
            bool follows = at > 0 && char.IsLetter(text[at - 1]);
            bool precedes = at + 1 < text.Length && char.IsLetter(text[at + 1]);
            bool oddBefore = char.IsLetter(sign) ? OddBeforeLetters.Contains(sign) : !SignsBeforeLetters.Contains(sign);
            if (
                char.IsControl(sign)
                || (standsAlone && char.IsLetter(sign))
                || (follows && OddAfterLetters.Contains(sign))
                || (precedes && oddBefore)
            )
            {
                return true;
            }
        }

        return false;
    }
}
