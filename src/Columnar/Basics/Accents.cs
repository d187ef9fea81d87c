namespace VectorEngine.Columnar.Basics;

/// <summary>
/// Unicode's canonical decomposition (NFD), under which é as one character equals e with a mark. The runtime's own does
/// nothing in invariant mode, which the tool and many containers run in, and levels must not depend on that.
/// </summary>
internal static class Accents
{
    /// <summary>The most characters that one decomposes into.</summary>
    public const int MostGrowth = 4;

    private const char FirstComposed = '\u00C0';

    // Hangul syllables decompose by arithmetic, into a leading consonant, a vowel and perhaps a trailing consonant.
    private const int FirstSyllable = 0xAC00,
        LastSyllable = 0xD7A3,
        Vowels = 21,
        Endings = 28;
    private const int FirstLead = 0x1100,
        FirstVowel = 0x1161,
        NoEnding = 0x11A7;

    public static string Decompose(string text)
    {
        if (!text.AsSpan().ContainsAnyInRange(FirstComposed, char.MaxValue))
        {
            return text;
        }

        char[] buffer = new char[MostGrowth * text.Length];
        return Decompose(text, buffer).ToString();
    }

    /// <summary>The text itself if it is plain, else its decomposition in the buffer.</summary>
    public static ReadOnlySpan<char> Decompose(ReadOnlySpan<char> text, Span<char> buffer)
    {
        // Not ContainsAnyInRange, which allocates until it is optimised. Scoring a row must not.
        if (System.Text.Ascii.IsValid(text))
        {
            return text;
        }

        int length = 0;
        foreach (char c in text)
        {
            length += Expand(c, buffer[length..]);
        }

        SortMarks(buffer[..length]);
        return buffer[..length];
    }

    private static int Expand(char c, Span<char> parts)
    {
        if (c >= FirstSyllable && c <= LastSyllable)
        {
            (int rest, int ending) = Math.DivRem(c - FirstSyllable, Endings);
            parts[0] = (char)(FirstLead + (rest / Vowels));
            parts[1] = (char)(FirstVowel + (rest % Vowels));
            parts[2] = (char)(NoEnding + ending);
            return ending == 0 ? 2 : 3;
        }

        ReadOnlySpan<char> known = Tables.Parts.TryGetValue(c, out string? found)
            ? found
            : new ReadOnlySpan<char>(in c);
        known.CopyTo(parts);
        return known.Length;
    }

    /// <summary>Marks on one letter go in order of their combining class.</summary>
    private static void SortMarks(Span<char> text)
    {
        for (int i = 1; i < text.Length; i++)
        {
            int own = Tables.Classes.GetValueOrDefault(text[i]);
            for (int j = i; own > 0 && j > 0 && Tables.Classes.GetValueOrDefault(text[j - 1]) > own; j--)
            {
                (text[j - 1], text[j]) = (text[j], text[j - 1]);
            }
        }
    }

    /// <summary>Read when the first text beyond ASCII is met.</summary>
    private static class Tables
    {
        public static readonly Dictionary<char, string> Parts = [];
        public static readonly Dictionary<char, int> Classes = [];

        static Tables()
        {
            using var reader = new StreamReader(typeof(Accents).Assembly.GetManifestResourceStream("Decompositions")!);
            foreach (string line in reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..])
            {
                char[] codes = Array.ConvertAll(line.Split('=', '-', ' '), CharacterOf);
                if (line[4] == '=')
                {
                    Parts[codes[0]] = new string(codes.AsSpan(1));
                    continue;
                }

                for (char mark = codes[0]; mark <= codes[1]; mark++)
                {
                    Classes[mark] = codes[2];
                }
            }
        }

        private static char CharacterOf(string hex) =>
            (char)int.Parse(hex, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
    }
}
