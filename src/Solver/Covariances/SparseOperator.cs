namespace VectorEngine.Solver.Covariances;

/// <summary>A⁻¹, or A⁻¹·M·A⁻¹, for a sparse A. Each combination takes a solve or two.</summary>
/// <param name="factor">That of A.</param>
/// <param name="meat">M, if there is one.</param>
/// <param name="restatement">From A's columns to the parameters.</param>
internal sealed class SparseOperator(IFactor factor, IMeat? meat, Restatement restatement) : ICovarianceOperator
{
    public double[][] RootOf(double[][] combinations, Execution execution)
    {
        // At unit length, so that no scale can overflow.
        double[][] working = Array.ConvertAll(combinations, restatement.ToWorking),
            units = Array.ConvertAll(working, weights => Vectors.Unit(weights));
        var products = new Matrix(units.Length);
        execution.For(units.Length, k =>
        {
            double[] image = Times(units[k]);
            for (int j = 0; j <= k; j++)
            {
                products[j, k] = Kernel.SumProd(units[j], image);
            }
        });
        double[][] root = new Cholesky(products, QuadraticModel.LeastPivot, execution).Root();
        return [.. root.Select((vector, k) => Vectors.Times(vector, Vectors.Norm(working[k])))];
    }

    public Matrix Among(int[] parameters, Execution execution)
    {
        var parts = new Alias[parameters.Length];
        execution.For(parts.Length, k => parts[k] = Alias.Of(restatement.Contrast(parameters[k])));
        var block = new Matrix(parts.Length);
        execution.For(parts.Length, k =>
        {
            double[] image = Times(parts[k].Spread(factor.Gram.Size));
            for (int j = 0; j <= k; j++)
            {
                for (int a = 0; a < parts[j].Columns.Length; a++)
                {
                    block[j, k] += parts[j].Weights[a] * image[parts[j].Columns[a]];
                }
            }
        });
        return block;
    }

    /// <summary>A sandwich has no structure to use, so its root is square.</summary>
    public CovarianceRoot? ToRoot(long mostNumbers, Execution execution)
    {
        IGram a = factor.Gram;
        int[] absorbed = meat is null ? a.DisjointColumns : [],
            others = [.. Vectors.Indices(a.Size).Except(absorbed)];
        if ((long)restatement.Parameters * others.Length > mostNumbers)
        {
            return null;
        }

        double[][] root = meat is null
            ? Absorbing(absorbed, others, execution)
            : Sandwich.Root(meat, InverseRoot(a.ToDense(), execution), execution);
        return new(restatement.Of(root, others.Length + (meat is null ? 1 : 0)), hasDiagonal: meat is null);
    }

    private static double[][] InverseRoot(Matrix matrix, Execution execution) =>
        new Cholesky(matrix, 0, execution).InverseRoot(execution);

    private double[] Times(double[] x) => factor.Solve(meat is null ? x : meat.Times(factor.Solve(x)));

    /// <summary>
    /// The levels' block of A is a diagonal D, and C is theirs with the other columns. Those have the covariance
    /// (A − CᵀD⁻¹C)⁻¹. A level is −c/D times them, plus a part of its own whose variance is 1/D.
    /// </summary>
    private double[][] Absorbing(int[] levels, int[] others, Execution execution)
    {
        IGram a = factor.Gram;
        double[] diagonal = a.Diagonal(),
            own = Array.ConvertAll(levels, j => 1 / Math.Sqrt(diagonal[j]));
        double[][] scaled = new double[others.Length][];
        var rest = new Matrix(others.Length);
        execution.For(others.Length, k =>
        {
            double[] column = a.Times(Vectors.Axis(a.Size, others[k]));
            scaled[k] = Array.ConvertAll(levels, j => column[j]);
            Kernel.VvMul(scaled[k], own, scaled[k]);
            for (int j = 0; j <= k; j++)
            {
                rest[j, k] = column[others[j]];
            }
        });
        Matrix explained = Matrix.Gram(scaled, execution.Cancellation);
        Kernel.AddScaled(explained.From(0, 0), -1, rest.From(0, 0));

        double[][] root = new double[a.Size][];
        foreach ((int k, double[] vector) in InverseRoot(rest, execution).Index())
        {
            root[others[k]] = [.. vector, 0];
        }

        execution.For(levels.Length, g =>
        {
            double[] vector = root[levels[g]] = new double[others.Length + 1];
            for (int k = 0; k < others.Length; k++)
            {
                if (scaled[k][g] != 0)
                {
                    Kernel.AddScaled(root[others[k]], -scaled[k][g] * own[g], vector);
                }
            }

            vector[^1] = own[g];
        });
        return root;
    }
}
