using System.Numerics;

namespace VectorEngine.Tests;

/// <summary>The separated rows of a small problem, by the simplex method in exact integer arithmetic.</summary>
internal static class ExactSeparation
{
    /// <summary>Maximises Σ zᵢ with zᵢ ≤ aᵢ·d and 0 ≤ zᵢ ≤ 1. Since d can be scaled, zᵢ reaches 1 exactly on the separated rows.</summary>
    public static bool[] Of(int[][] signedRows)
    {
        // The variables are z, d⁺ and d⁻; the last row is the objective and the last column the right-hand side.
        int n = signedRows.Length,
            p = signedRows[0].Length,
            width = n + (2 * p);
        BigInteger[][] table = [.. Enumerable.Range(0, (2 * n) + 1).Select(_ => new BigInteger[width + 1])];
        for (int i = 0; i < n; i++)
        {
            (table[i][i], table[n + i][i], table[n + i][width], table[2 * n][i]) = (1, 1, 1, -1);
            for (int j = 0; j < p; j++)
            {
                (table[i][n + j], table[i][n + p + j]) = (-signedRows[i][j], signedRows[i][j]);
            }
        }

        int[] free = [.. Enumerable.Range(0, width)],
            basic = [.. Enumerable.Range(width, 2 * n)];
        BigInteger divisor = 1;

        // Bland's rule cannot cycle, and Bareiss's pivot divides exactly.
        while (
            Enumerable.Range(0, width).Where(j => table[2 * n][j] < 0).OrderBy(j => free[j]).FirstOrDefault(-1)
                is >= 0
                    and int column
        )
        {
            int row = Enumerable
                .Range(0, 2 * n)
                .Where(i => table[i][column] > 0)
                .OrderBy(i => basic[i])
                .Aggregate(
                    (best, i) =>
                        table[i][width] * table[best][column] < table[best][width] * table[i][column] ? i : best
                );
            BigInteger[] pivotRow = table[row];
            foreach (BigInteger[] other in table.Where(other => other != pivotRow))
            {
                BigInteger factor = other[column];
                for (int j = 0; j <= width; j++)
                {
                    other[j] =
                        j == column ? -factor : ((other[j] * pivotRow[column]) - (factor * pivotRow[j])) / divisor;
                }
            }

            (divisor, pivotRow[column], free[column], basic[row]) = (
                pivotRow[column],
                divisor,
                basic[row],
                free[column]
            );
        }

        return
        [
            .. Enumerable.Range(0, n).Select(i => Array.IndexOf(basic, i) is >= 0 and int row && table[row][width] > 0),
        ];
    }

    /// <summary>The rank of some columns of the rows, exactly.</summary>
    public static int Rank(IEnumerable<int[]> rows, int[] columns)
    {
        List<BigInteger[]> rest = [.. rows.Select(row => Array.ConvertAll(columns, j => (BigInteger)row[j]))];
        int rank = 0;
        for (int j = 0; j < columns.Length; j++)
        {
            if (rest.Find(row => !row[j].IsZero) is { } pivot)
            {
                rest = rest.ConvertAll(row =>
                    (BigInteger[])[.. row.Select((value, k) => (value * pivot[j]) - (row[j] * pivot[k]))]
                );
                rank++;
            }
        }

        return rank;
    }
}
