using VectorEngine.Examples;

Action? example = args switch
{
    ["quickstart"] => Quickstart.Run,
    ["newton"] => NewtonInQ.Run,
    ["expressions"] => Expressions.Run,
    ["etl"] => EtlJob.Run,
    ["pairs"] => MatchedPairs.Run,
    _ => null,
};
if (example is null || !File.Exists("examples/loans.csv"))
{
    Console.Error.WriteLine("From the repository's root: dotnet run --project examples -- quickstart|newton|expressions|etl|pairs");
    return 2;
}

example();
return 0;
