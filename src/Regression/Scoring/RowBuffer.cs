namespace VectorEngine.Regression.Scoring;

/// <summary>A thread's room for one row. A getter may itself score a record, and then gets room of its own.</summary>
internal sealed class RowBuffer(int numbers, int texts)
{
    [ThreadStatic]
    private static RowBuffer? own;

    private bool isTaken;

    public double[] Numbers { get; } = new double[numbers];

    public string?[] Texts { get; } = new string[texts];

    public static RowBuffer Take(int numbers, int texts)
    {
        RowBuffer? row = own;
        if (row is null || row.isTaken || row.Numbers.Length < numbers || row.Texts.Length < texts)
        {
            own = row = new(Math.Max(numbers, row?.Numbers.Length ?? 0), Math.Max(texts, row?.Texts.Length ?? 0));
        }

        row.isTaken = true;
        return row;
    }

    /// <summary>Passes on the result. One that an exception keeps from this is only replaced.</summary>
    public TResult Release<TResult>(TResult result)
    {
        isTaken = false;
        return result;
    }
}
