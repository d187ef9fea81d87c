namespace VectorEngine.Tests;

public class FarRowTests
{
    [Fact]
    public void Far_rows_guide_Newton_to_the_same_top_in_fewer_steps()
    {
        using Table table = CauchyRows();
        var options = new SolverOptions(new Execution(1)) { Shortcuts = false };
        Design design = Frame.Of(table, new Formula("y ~ .", table.Names), new(), false, options.Execution).Design;
        Ascent Climb(IStepGuide guide) =>
            Newton.Maximise(
                options.LikelihoodOf(design),
                new double[design.Columns],
                options.Schedule with
                {
                    Guide = guide,
                },
                options.Execution
            );
        (Ascent plain, Ascent guided) = (Climb(null), Climb(new FarRowGuide(design, options)));
        Close(plain.Beta, guided.Beta, 1e-8, 1e-10);
        Assert.True(guided.Converged);
        Assert.InRange(guided.History.Steps, 1, plain.History.Steps - 1);
    }

    [Fact]
    public void The_far_rows_of_remote_partitions_give_the_local_fit()
    {
        using Table table = CauchyRows();
        LogisticFit remote = LogisticRegression.Fit(
            table,
            "y ~ .",
            new() { Executor = all => new RemoteExecutor(all) }
        );
        SameFit(LogisticRegression.Fit(table, "y ~ ."), remote);
    }

    private static Table CauchyRows()
    {
        const int Rows = 20_000;
        var random = new Random(1);
        double[] Cauchy() => [.. random.Normals(Rows).Select(value => value / random.Normal())];
        double[][] x = [.. Enumerable.Range(0, 12).Select(_ => Cauchy())];
        return Data.Of(random.Outcomes(Rows, i => 1 + (1.5 * (x[0][i] + x[1][i] + x[2][i]))), x);
    }
}
