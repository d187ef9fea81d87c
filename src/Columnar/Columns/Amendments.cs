namespace VectorEngine.Columnar.Columns;

/// <summary>Columns that follow from another by what the user has said of it. The caller owns both.</summary>
internal static class Amendments
{
    /// <summary>From here on, float64 no longer holds every whole number.</summary>
    public const double LeastInexact = 9007199254740992;

    /// <summary>Numbers or truth values as text, spelt as their own type would print them.</summary>
    public static Column ToText(Column column)
    {
        var levels = new LevelDictionary();
        Dictionary<double, int> known = [];
        return MapNumbers(column, ColumnKind.Text, null, levels.Levels, (double value, long row) =>
        {
            if (!known.TryGetValue(value, out int code))
            {
                code = levels.Add(value == 0 && column.Kind == ColumnKind.Number ? "0" : column.GetText(row));
                if (!(Math.Abs(value) >= LeastInexact))
                {
                    known[value] = code;
                }
            }

            return code;
        });
    }

    /// <summary>The column with nothing in the cells that mean missing; null if it has none.</summary>
    /// <param name="isLevel">Texts that a model knows, and that are therefore never missing.</param>
    public static Column? Blank(Column column, MissingWords missing, Func<string, bool>? isLevel) =>
        column.Kind switch
        {
            ColumnKind.Text => BlankTexts(column, text => missing.Contains(text) && isLevel?.Invoke(text) != true),
            ColumnKind.Number when !missing.Numbers.IsEmpty => BlankNumbers(column, missing, isLevel),
            _ => null,
        };

    private static Column? BlankTexts(Column column, Func<string, bool> isMissing)
    {
        var levels = new LevelDictionary();
        int[] codes = [-1, .. column.Levels.Select(text => levels.Add(isMissing(text) ? null : text))];
        if (levels.Levels.Count == column.Levels.Count)
        {
            return null;
        }

        return Map<int>(column, ColumnKind.Text, null, levels.Levels, (start, target, scratch) =>
        {
            ReadOnlySpan<int> own = column.Codes(start, target.Length, scratch).Span;
            for (int i = 0; i < own.Length; i++)
            {
                target[i] = codes[own[i] + 1];
            }
        });
    }

    private static Column? BlankNumbers(Column column, MissingWords missing, Func<string, bool>? isLevel)
    {
        // A float32 holds -999.9 only roughly.
        bool isSingle = column.Segments is [{ } first, ..] && first.Type == typeof(float);
        double[] meant = Array.FindAll(missing.Numbers.ToArray(), n => isLevel?.Invoke(Show.Number(n)) != true);
        double[] numbers = Array.ConvertAll(meant, number => isSingle ? (float)number : number);
        if (!HoldsAny(column, numbers))
        {
            return null;
        }

        bool IsMissing(double value) => double.IsNaN(value) || numbers.Contains(value);
        if (column.Segments.ToArray().All(segment => segment.Type == typeof(long)))
        {
            // Long ids keep their digits.
            return MapNumbers<long>(column, ColumnKind.Number, long.MinValue, null, (value, row) =>
                IsMissing(value) ? long.MinValue : column.GetInteger(row)!.Value
            );
        }

        return MapNumbers<double>(column, ColumnKind.Number, null, null, (value, _) =>
            IsMissing(value) ? double.NaN : value
        );
    }

    private static bool HoldsAny(Column column, double[] numbers)
    {
        foreach ((long start, int count, Scratch scratch) in Scratch.Blocks(column.Length))
        {
            ReadOnlySpan<double> values = column.Numbers(start, count, scratch).Span;
            foreach (double number in numbers)
            {
                if (values.Contains(number))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static Column MapNumbers<T>(
        Column column,
        ColumnKind kind,
        T? missing,
        IReadOnlyList<string>? levels,
        Func<double, long, T> convert
    )
        where T : unmanaged, INumber<T> => Map(column, kind, missing, levels, (start, target, scratch) =>
        {
            ReadOnlySpan<double> values = column.Numbers(start, target.Length, scratch).Span;
            for (int i = 0; i < values.Length; i++)
            {
                target[i] = convert(values[i], start + i);
            }
        });

    private static Column Map<T>(
        Column column,
        ColumnKind kind,
        T? missing,
        IReadOnlyList<string>? levels,
        Action<long, Span<T>, Scratch> fill
    )
        where T : unmanaged, INumber<T>
    {
        List<Segment> segments = [];
        long start = 0;
        foreach (Segment own in column.Segments)
        {
            Lease<T> values = ColumnPool.Shared.Rent<T>(own.Length);
            foreach ((long done, int count, Scratch scratch) in Scratch.Blocks(own.Length))
            {
                fill(start + done, values.Span.Slice((int)done, count), scratch);
            }

            segments.Add(new MemorySegment<T>(values, missing));
            start += own.Length;
        }

        return new Column(kind, [.. segments], levels) { Facts = column.Facts };
    }
}
