using VectorEngine.Columnar;
using VectorEngine.Formats;
using VectorEngine.Solver;
using static VectorEngine.Columnar.Q;

namespace VectorEngine.Examples;

/// <summary>Newton-Raphson for logistic regression, written out with the Q-style operators.</summary>
public static class NewtonInQ
{
    public static void Run()
    {
        using Table banks = Csv.Read("examples/banks.csv");
        using Column ones = Column.From(Enumerable.Repeat(1.0, (int)banks.RowCount).ToArray());
        Console.WriteLine(string.Join("  ", Fit([ones, banks["loans"], banks["expenses"]], banks["weak"])));
    }

    public static double[] Fit(Column[] x, Column y)
    {
        double[] beta = new double[x.Length], b = new double[x.Length];
        double[,] a = new double[x.Length, x.Length];
        for (int iteration = 0; iteration < 25; iteration++)
        {
            using Column t = MvMul(x, beta);
            using Column p = Logit(t);
            using Column w = Logit2(t);
            using Column r = VvSub(y, p);
            for (int j = 0; j < x.Length; j++)
            {
                b[j] = SumProd(x[j], r);
                for (int k = j; k < x.Length; k++)
                {
                    a[j, k] = SumProd2(x[j], w, x[k]);
                }
            }

            double[] step = Cholesky.Factor(a).Solve(b);
            beta = [.. beta.Zip(step, (old, change) => old + change)];
            if (step.Zip(b, (change, slope) => change * slope).Sum() < 1e-18)
            {
                return beta;
            }
        }

        throw new InvalidOperationException("Plain Newton steps did not converge. LogisticRegression.Fit has a line search, and says why.");
    }
}
