namespace VectorEngine.Regression.Terms;

/// <summary>What to say of a function that formulas do not have.</summary>
internal static class AbsentFunctions
{
    // R's functions that people put in formulas, and what serves here instead, if anything does.
    private static readonly (string Names, string? Instead)[] InR =
    [
        ("bs s te rcs pspline lo", "For a smooth curve, use ns(x, 4)."),
        ("polym", "Cross poly() terms instead."),
        ("mean sd var", "To centre or standardise, use scale(x)."),
        ("median", "To fill missing values with it, use impute(x)."),
        ("quantile cut2 ntile findInterval", "For bins, use cut(x, c(...)) or woe(x)."),
        ("min max", "For each row's least or greatest, use pmin() or pmax()."),
        ("round trunc signif as.integer", "Use floor() or ceiling()."),
        ("C contr.treatment contr.sum reorder fct_relevel", "To choose the reference level, use relevel(f, \"b\")."),
        ("ordered as.ordered as.character droplevels", "Use factor()."),
        ("fct_lump fct_lump_min fct_lump_n fct_other", "To pool rare levels, use lump(f, n)."),
        ("interaction paste paste0", "To cross factors, write a:b."),
        ("if_else case_when switch replace coalesce", "Use ifelse()."),
        ("weekdays wday months quarters quarter day mday yday week minute", "Dates have " + DateFunctions),
        ("format strftime strptime as.POSIXct as.POSIXlt difftime julian ymd dmy mdy", "Dates have " + DateFunctions),
        ("sin cos tan asin acos atan sinh cosh tanh asinh sign expm1 qlogis plogis qnorm pnorm rank", null),
        ("sum cumsum diff lag length rep xor any all between is.finite is.nan as.logical", null),
        ("substr substring nchar tolower toupper trimws grepl gsub sub startsWith endsWith", null),
        ("strata cluster Surv Error", null),
    ];

    private const string DateFunctions = "days(), date(), year(), month(), weekday() and hour().";

    /// <summary>Null if formulas have it.</summary>
    public static string? Explain(string function)
    {
        if (TermFunction.Named(function) is not null)
        {
            return null;
        }

        string[] known = [.. TermFunction.All.Select(f => f.Name)];
        string list = $"The functions are {string.Join(", ", known)}.";
        return Array.Find(InR, group => group.Names.Split(' ').Contains(function)) is { Names: not null } found
            ? $"R's function {Show.Quoted(function)} is not supported. {found.Instead ?? list}"
            : $"there is no function {Show.Quoted(function)}.{new ColumnNames(known).Suggestion(function)} {list}";
    }
}
