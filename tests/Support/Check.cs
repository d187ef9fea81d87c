using System.Text.Json.Nodes;
using CsCheck;

// Tests swap the process's backend, pool and block size.
[assembly: Xunit.v3.Parallelization(Mode = Xunit.Sdk.ParallelMode.None)]

namespace VectorEngine.Tests;

internal static class Check
{
    public static void Close(double? expected, double? actual, double tolerance = 1e-9, double floor = 1e-12)
    {
        Assert.Equal(expected is null, actual is null);
        Assert.True(
            expected.Equals(actual)
                || Math.Abs(expected.Value - actual.Value) <= (tolerance * Math.Abs(expected.Value)) + floor,
            $"Expected {expected:R}, but got {actual:R}."
        );
    }

    public static void Close(
        IEnumerable<double> expected,
        IEnumerable<double> actual,
        double tolerance = 1e-9,
        double floor = 1e-12
    )
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.All(expected.Zip(actual), pair => Close(pair.First, pair.Second, tolerance, floor));
    }

    /// <summary>Estimates are compared on the scale of their standard errors, since one may be nearly 0.</summary>
    public static void SameFit(LogisticFit expected, LogisticFit actual, double tolerance = 1e-8)
    {
        Assert.Equal(expected.Status, actual.Status);
        Assert.Equal(expected.Coefficients.Select(c => c.Label), actual.Coefficients.Select(c => c.Label));
        Assert.All(expected.Coefficients.Zip(actual.Coefficients), pair =>
        {
            Close(pair.First.Estimate, pair.Second.Estimate, tolerance, tolerance * (pair.First.StdError ?? 1));
            Close(pair.First.StdError, pair.Second.StdError, tolerance, 0);
        });
        Close(expected.LogLikelihood, actual.LogLikelihood, tolerance);
    }

    public static string Refused(Func<object> action, params string[] words)
    {
        string message = Assert.Throws<InputException>(action).Message;
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.Ordinal));
        return message;
    }

    /// <summary>
    /// The least of a few runs, since the first may set things up, and a background collection can add to the count.
    /// </summary>
    public static void AllocatesNothing(Action work)
    {
        long Allocated(int run)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            work();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Enumerable.Range(0, 4).Min(Allocated));
    }

    /// <summary>A property on the same generated cases in every run.</summary>
    public static void ForAll<T>(Gen<T> cases, int count, Action<T> property)
    {
        for (ulong seed = 1; seed <= (ulong)count; seed++)
        {
            cases.Sample(property, seed: new PCG(1, seed * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }

    /// <summary>Every field of two results, but for those that depend on the way there.</summary>
    public static void SameJson(LogisticFit expected, LogisticFit actual, double tolerance)
    {
        static JsonNode Settled(LogisticFit fit) =>
            JsonNode.Parse(
                (
                    fit with
                    {
                        Timing = null,
                        Iterations = 0,
                        Separation = fit.Separation is null ? null : fit.Separation with { Direction = null },
                    }
                ).ToJson()
            );
        SameJson(Settled(expected), Settled(actual), tolerance);
    }

    public static void SameJson(JsonNode expected, JsonNode actual, double tolerance)
    {
        switch (expected, actual)
        {
            case (JsonObject fields, JsonObject others):
                fields.ToList().ForEach(field => SameJson(field.Value, others[field.Key], tolerance));
                break;
            case (JsonArray items, JsonArray others) when items.Count == others.Count:
                items.Zip(others).ToList().ForEach(pair => SameJson(pair.First, pair.Second, tolerance));
                break;
            case (JsonValue one, JsonValue other) when one.TryGetValue(out double x) && other.TryGetValue(out double y):
                Assert.True(
                    Agree(one.Parent is JsonObject ? one.GetPropertyName() : "", x, y, tolerance),
                    $"{one.GetPath()} is {y}, not {x}."
                );
                break;
            default:
                Assert.True(
                    JsonNode.DeepEquals(expected, actual),
                    $"{(expected ?? actual)?.GetPath()} is {actual}, not {expected}."
                );
                break;
        }
    }

    /// <summary>
    /// A p-value is compared by its logarithm, or any two small ones would agree. That is about −z²/2, so it has twice
    /// the relative error of z.
    /// </summary>
    private static bool Agree(string field, double x, double y, double tolerance) =>
        field is "p" or [.., 'P']
            ? x == y || (x > 0 && Agree("", Math.Log(x), Math.Log(y), 2 * tolerance))
            : Math.Abs(x - y) <= tolerance * Math.Max(1, Math.Abs(x));
}
