namespace VectorEngine.Tests;

public class FormulaTests
{
    private const string Rows = "y,a,b,g,my-x 0,1,2,u,1 1,2,1,v,2 0,3,5,v,2 1,4,3,u,10 1,1,4,u,1 0,2,2,v,10";

    [Theory]
    [InlineData("y ~ .", "(Intercept) a b g[v] my-x")]
    [InlineData("y ~ . - g - `my-x` - 1", "a b")]
    [InlineData("y ~ 1", "(Intercept)")]
    [InlineData("y ~ -1 + g", "g[u] g[v]")]
    [InlineData("y ~ g*a", "(Intercept) g[v] a g[v]:a")]
    [InlineData("y ~ a:b + b + b:a", "(Intercept) b a:b")]
    [InlineData("y ~ g:a", "(Intercept) g[u]:a g[v]:a")]
    [InlineData("y ~ factor(`my-x`)", "(Intercept) factor(`my-x`)[2] factor(`my-x`)[10]")]
    [InlineData("Y ~ I(A ^ 2)+log(b+1)", "(Intercept) I(A^2) log(b + 1)")]
    public void Terms_are_named_and_ordered_as_in_R(string formula, string terms) =>
        Assert.Equal(terms, string.Join(' ', Data.Fit(Rows, formula).Coefficients.Select(c => c.Term)));

    [Theory]
    [InlineData("y ~ a + + ", 11, "ends where")]
    [InlineData("y ~ (a + b", 5, "never closed")]
    [InlineData("y ~ a b", 7, "operator")]
    [InlineData("y ~ a + lg(b)", 9, "no function 'lg'")]
    [InlineData("y ~ a + bb", 9, "Did you mean 'b'")]
    [InlineData("y ~ a^2", 6, "I(a^2)")]
    [InlineData("y ~ `a", 5, "back-quote")]
    [InlineData("y a", 3, "'~'")]
    [InlineData("y ~ a + y", 9, "cannot also be a predictor")]
    [InlineData("y ~ 0", 5, "nothing to fit")]
    public void An_error_points_at_its_place(string formula, int place, string words) =>
        Assert.EndsWith(
            "\n" + new string(' ', place + 1) + "^",
            Refused(() => Data.Fit(Rows, formula), $"character {place}:", words),
            StringComparison.Ordinal
        );

    [Fact]
    public void Formulas_beyond_the_limits_are_refused()
    {
        Refused(() => Data.Fit(Rows, $"y ~ {new string('(', 100_000)}a"), "nested more than 100");
        Refused(
            () => Data.Fit(Rows, "y ~ " + string.Join('*', Enumerable.Range(1, 40).Select(k => $"I(a^{k})"))),
            "at most 16"
        );
    }

    [Fact]
    public void Random_formulas_fit_or_fail_with_our_own_error_and_survive_saving()
    {
        string[] atoms = ["a", "b", "g", ".", "1", "0", "2", "`my-x`", "1e308", "y"],
            functions = ["", "I", "I", "log", "sqrt", "exp", "factor"],
            noise = ["(", ")", "`", "~", "\\", "\0", "é", ",", "^", "-", "\ud800", "1e"];
        var random = new Random(1);
        string Any(string[] choices) => choices[random.Next(choices.Length)];
        string Piece(int depth) =>
            random.Next(depth > 3 ? 3 : 8) switch
            {
                < 3 => Any(atoms),
                < 5 => $"{Any(functions)}({Piece(depth + 1)})",
                _ => Piece(depth + 1) + Any(["+", "+", "-", "*", ":", "/", "^", "*-"]) + Piece(depth + 1),
            };
        using Table table = Data.Rows(Rows);
        int fitted = 0;
        for (int i = 0; i < 4000; i++)
        {
            string formula = "y ~ " + Piece(0);
            formula = i % 3 == 0 ? formula.Insert(random.Next(formula.Length + 1), Any(noise)) : formula;
            LogisticFit fit = null;
            Exception error = Record.Exception(() =>
                fit = LogisticRegression.Fit(table, formula, new() { Diagnostics = true })
            );
            Assert.True(error is null or InputException, $"{formula}: {error}");
            if (fit is not null)
            {
                Assert.Equal(
                    fit.Model.Scores(table),
                    ModelFileTests.Load(ModelFileTests.Save(fit.Model)).Scores(table)
                );
                fitted++;
            }
        }

        Assert.InRange(fitted, 500, 3500);
    }

    [Fact]
    public void A_formula_that_expands_beyond_any_design_is_refused()
    {
        double[][] x = new Random(1).Columns(5, 40);

        Refused(() => Data.Fit([0, 1, 0, 1, 1], x, formula: "y ~ .^6"), "too many terms");
    }
}
