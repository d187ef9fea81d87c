using System.Runtime.InteropServices;
using static VectorEngine.Benchmarks.Race;

namespace VectorEngine.Benchmarks;

/// <summary>Our fits of the workloads with many levels, against other programs' fits.</summary>
internal sealed class PeerRaces(Race race, LevelSettings settings)
{
    /// <summary>How far above the best objective, as a share of it, an answer may lie and still count.</summary>
    private const double CloseEnough = 1e-6;

    /// <summary>The counterpart of scikit-learn's C = 1, whose loss is a sum where ours is a mean.</summary>
    public static FitOptions RidgeFor(Table table) =>
        Options with
        {
            Penalty = new Penalty { Alpha = 0, Lambda = 1.0 / table.RowCount },
        };

    /// <summary>Our whole answer, against liblinear as it comes.</summary>
    public void Plain(Workload workload, double target)
    {
        using Table table = workload.Make(settings.Scale);
        double ours = workload.Time(table, Options, settings.Repeats).Seconds;
        List<Entry> peers = [];
        if (settings.Peers.Contains(Peer.Liblinear.Name))
        {
            OneHot.Of(table, workload).Write(race["design"]);
            double? seconds = Peer.Liblinear.Time(race, Peer.UsualTolerance, settings, _ => true);
            peers.Add(EntryOf(Peer.Liblinear, Peer.UsualTolerance, seconds));
        }

        race.Beat($"{workload.Name}, with standard errors and the verdict", ours, target, [.. peers]);
    }

    public void Ridge(Workload workload, double target)
    {
        string work = $"{workload.Name}, with {(settings.OurRidge ? "our ridge on both sides" : "a ridge")}";
        using Table table = workload.Make(settings.Scale);
        (double ours, LogisticFit fit) = workload.Time(table, RidgeFor(table), settings.Repeats);
        Peer[] peers = [.. Peer.WithRidge.Where(peer => settings.Peers.Contains(peer.Name))];
        if (peers.Length == 0)
        {
            race.Beat(work, ours, target, []);
            return;
        }

        OneHot design = OneHot.Of(table, workload, settings.OurRidge ? fit : null);
        design.Write(race["design"]);
        Dictionary<bool, double> optima = [];
        double Gap(double[] estimates, bool penalisesIntercept)
        {
            if (!optima.TryGetValue(penalisesIntercept, out double best))
            {
                optima[penalisesIntercept] = best = Optimum(design, penalisesIntercept);
            }

            return (RidgeObjective(design, estimates, penalisesIntercept) / best) - 1;
        }

        if (settings.OurRidge)
        {
            Require(work, new("VectorEngine", ours, Gap(design.Restated(fit), penalisesIntercept: false)));
        }

        Entry[] entries = [.. peers.SelectMany(peer => Quickest(work, peer, b => Gap(b, peer.PenalisesIntercept)))];
        race.Beat(work, ours, target, entries);
    }

    public void Lasso(Workload workload, double target)
    {
        string work = $"{workload.Name}, a lasso path";
        using Table table = workload.Make(settings.Scale);
        IReadOnlyList<LogisticFit> path = [];
        void Fit() => path = LogisticRegression.FitPath(table, workload.Formula, null, Options);
        double ours = Time(Fit, settings.Repeats);
        if (!settings.Peers.Contains(Peer.Glmnet.Name))
        {
            race.Beat(work, ours, target, []);
            return;
        }

        OneHot design = OneHot.Of(table, workload, path[0]);
        double[] lambdas = [.. path.Select(fit => fit.Penalty!.Lambda)];
        design.Write(race["design"]);
        File.WriteAllBytes(race["lambdas"], MemoryMarshal.AsBytes(lambdas.AsSpan()));
        double[] Objectives(IEnumerable<double[]> fits) =>
            [.. fits.Zip(lambdas, (estimates, lambda) => design.Objective(estimates, lambda * table.RowCount, 0))];
        double[] own = Objectives(path.Select(design.Restated));
        double ownGap = 0;
        double Gap(double[] estimates)
        {
            double[] theirs = Objectives(estimates.Chunk(design.Width + 1));
            ownGap = Math.Max(ownGap, own.Zip(theirs, (a, b) => (a / b) - 1).Max());

            // glmnet gives up a path where it does not converge.
            return theirs.Length < own.Length ? double.PositiveInfinity : theirs.Zip(own, (a, b) => (a / b) - 1).Max();
        }

        Entry[] entries = Quickest(work, Peer.Glmnet, Gap);
        Require(work, new("VectorEngine", ours, ownGap));
        race.Beat(work, ours, target, entries);
    }

    private static double RidgeObjective(OneHot design, double[] estimates, bool penalisesIntercept) =>
        design.Objective(estimates, lasso: 0, ridge: 1) + (penalisesIntercept ? estimates[0] * estimates[0] / 2 : 0);

    /// <summary>The best objective. It is not timed, so it has no limit.</summary>
    private double Optimum(OneHot design, bool penalisesIntercept)
    {
        double[] best = [];
        Peer solver = Peer.Optimum(penalisesIntercept);
        solver.Time(race, solver.Tolerances[0], settings with { Limit = Timeout.InfiniteTimeSpan }, estimates =>
        {
            best = estimates;
            return false;
        });
        return RidgeObjective(design, best, penalisesIntercept);
    }

    private void Require(string work, Entry ours)
    {
        race.List(work, [ours]);
        if (!(ours.Error <= CloseEnough))
        {
            throw new InvalidOperationException($"Our objective is {ours.Error:0e+0} of itself above the best.");
        }
    }

    /// <summary>The peer at its loosest tolerance that comes close enough, or where it ran out of time.</summary>
    private Entry[] Quickest(string work, Peer peer, Func<double[], double> gapOf)
    {
        foreach (double tolerance in peer.Tolerances)
        {
            double? gap = null;
            double? seconds = peer.Time(race, tolerance, settings, b => (gap = gapOf(b)) <= CloseEnough);
            Entry entry = EntryOf(peer, tolerance, seconds) with { Error = gap };
            race.List(work, [entry]);
            if (seconds is null || gap <= CloseEnough)
            {
                return [entry];
            }
        }

        return [];
    }

    private Entry EntryOf(Peer peer, double tolerance, double? seconds) =>
        new(
            $"{peer.Name}, tolerance {tolerance:0e+0}{(seconds is null ? ", stopped unfinished" : "")}",
            seconds ?? settings.Limit.TotalSeconds
        );
}
