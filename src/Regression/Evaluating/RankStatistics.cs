namespace VectorEngine.Regression.Evaluating;

/// <summary>What follows from the order of the scores.</summary>
internal static class RankStatistics
{
    public static (double? Auc, double? Ks) Discrimination(Ranking ranking) =>
        Discrimination(ranking.Descending(), ranking.Events, ranking.Others);

    public static (double? Auc, double? Ks) Discrimination(
        IEnumerable<Tie> descending,
        double allEvents,
        double allOthers
    )
    {
        double events = 0,
            others = 0,
            area = 0,
            distance = 0;
        foreach (Tie tie in descending)
        {
            area += tie.Others * (events + (tie.Events / 2));
            (events, others) = (events + tie.Events, others + tie.Others);
            distance = Math.Max(distance, Math.Abs((events / allEvents) - (others / allOthers)));
        }

        return events > 0 && others > 0 ? (area / (events * others), distance) : (null, null);
    }

    public static Decile[] Deciles(Ranking ranking, Func<double, double> probability)
    {
        double size = (ranking.Events + ranking.Others) / 10,
            room = size,
            caught = 0;
        double[] observed = new double[10],
            expected = new double[10];
        int tenth = 0;
        foreach (Tie tie in ranking.Descending())
        {
            double p = probability(tie.Score);
            double left = tie.Total;
            while (left > 0)
            {
                double taken = tenth == 9 ? left : Math.Min(left, room);
                observed[tenth] += taken * tie.Events / tie.Total;
                expected[tenth] += taken * p;
                (left, room) = (left - taken, room - taken);
                (tenth, room) = room <= 0 && tenth < 9 ? (tenth + 1, size) : (tenth, room);
            }
        }

        return [.. observed.Zip(expected, (events, sum) => new Decile
                {
                    Observations = size,
                    ObservedEvents = events,
                    ExpectedEvents = Math.Clamp(sum, -double.MaxValue, double.MaxValue),
                    Lift = Distributions.Finite(10 * events / ranking.Events),
                    CumulativeRecall = Distributions.Finite(Math.Min(1, (caught += events) / ranking.Events)),
                })];
    }
}
