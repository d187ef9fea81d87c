using VectorEngine.Columnar;
using VectorEngine.Formats;
using VectorEngine.Solver;

namespace VectorEngine.Examples;

/// <summary>Newton-Raphson for logistic regression, written out as Q-style expressions.</summary>
public static class NewtonInQ
{
    public static void Run()
    {
        using Table banks = Csv.Read("examples/banks.csv");
        Console.WriteLine(string.Join("  ", Fit([1, banks["loans"], banks["expenses"]], banks["weak"])));
    }

    public static double[] Fit(Expr[] x, Expr y, ComputeOptions? options = null)
    {
        int n = x.Length;
        (int J, int K)[] upper = [.. from j in Enumerable.Range(0, n) from k in Enumerable.Range(j, n - j) select (j, k)];
        double[] beta = new double[n];
        double[,] curvature = new double[n, n];
        for (int iteration = 0; iteration < 25; iteration++)
        {
            Expr t = Expr.MvMul(x, beta);
            Expr p = t.Logit();
            Expr w = t.Logit2();
            Expr r = y - p;
            var b = x.Select(column => column.SumProd(r));
            var a = upper.Select(at => x[at.J].SumProd2(w, x[at.K]));

            // No row has been read so far. This one pass does all six lines, a block at a time.
            double[] sums = Reduction.Compute([.. b, .. a], options), gradient = sums[..n];
            foreach (((int j, int k), double sum) in upper.Zip(sums[n..]))
            {
                curvature[j, k] = sum;
            }

            double[] step = Cholesky.Factor(curvature).Solve(gradient);
            beta = [.. beta.Zip(step, (old, change) => old + change)];
            if (step.Zip(gradient, (change, slope) => change * slope).Sum() < 1e-10)
            {
                return beta;
            }
        }

        throw new InvalidOperationException("Plain Newton steps did not converge. LogisticRegression.Fit has a line search, and says why.");
    }
}
