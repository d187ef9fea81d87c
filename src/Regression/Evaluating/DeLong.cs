namespace VectorEngine.Regression.Evaluating;

/// <summary>
/// The standard error of the AUC, by DeLong, DeLong and Clarke-Pearson. An observation's placement is the share of the
/// other class that it is ranked rightly against, and the AUC is the mean placement of either class.
/// </summary>
internal static class DeLong
{
    /// <summary>Null unless each class has two observations.</summary>
    /// <param name="squared">For sampling weights, the same scores with each weight squared.</param>
    /// <param name="events">How many independent events there are.</param>
    /// <param name="others">How many independent non-events.</param>
    public static double? StdError(Ranking ranking, double auc, Ranking? squared, double events, double others)
    {
        // Counts of sampled rows are quotients, so they may fall just short of 2.
        const double LeastCount = 2 - 1e-9;
        if (Math.Min(events, others) < LeastCount || (squared is not null && !HasDigits(squared)))
        {
            return null;
        }

        using IEnumerator<Tie> squares = (squared?.Descending() ?? []).GetEnumerator();
        bool hasSquare = squares.MoveNext();
        double eventsAbove = 0,
            othersAbove = 0,
            ofEvents = 0,
            ofOthers = 0;
        foreach (Tie tie in ranking.Descending())
        {
            Tie weights = squared is null ? tie : default;
            if (hasSquare && squares.Current.Score == tie.Score)
            {
                (weights, hasSquare) = (squares.Current, squares.MoveNext());
            }

            double eventGap = 1 - ((othersAbove + (tie.Others / 2)) / ranking.Others) - auc,
                otherGap = ((eventsAbove + (tie.Events / 2)) / ranking.Events) - auc;
            ofEvents += weights.Events * eventGap * eventGap;
            ofOthers += weights.Others * otherGap * otherGap;
            (eventsAbove, othersAbove) = (eventsAbove + tie.Events, othersAbove + tie.Others);
        }

        static double Variance(double squares, double total, double count) =>
            squares / total / total * (count / (count - 1));
        return Distributions.Finite(
            Math.Sqrt(Variance(ofEvents, ranking.Events, events) + Variance(ofOthers, ranking.Others, others))
        );
    }

    /// <summary>False if the weights are so small that their squares underflow.</summary>
    private static bool HasDigits(Ranking squared) => double.IsNormal(Math.Min(squared.Events, squared.Others));
}
