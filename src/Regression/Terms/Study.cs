using System.Runtime.ExceptionServices;

namespace VectorEngine.Regression.Terms;

/// <summary>
/// Finding something out from the rows: either the result, or a question and what to do with the answer. Written so,
/// many studies can advance side by side, with one request for each step of all of them.
/// </summary>
internal sealed class Study<T>
{
    private readonly Func<Finding, Study<T>>? next;

    /// <summary>One that is finished.</summary>
    public Study(T result) => Result = result;

    public Study(Question question, Func<Finding, Study<T>> next) => (Question, this.next) = (question, next);

    /// <summary>Null once it is finished.</summary>
    public Question? Question { get; }

    public T Result { get; } = default!;

    public Study<T> After(Finding answer) => next!(answer);

    public Study<TNext> Then<TNext>(Func<T, TNext> conclude) =>
        Question is null ? new(conclude(Result)) : new(Question, answer => After(answer).Then(conclude));
}

/// <summary>Runs studies through the seam.</summary>
internal static class Studies
{
    // The answers of one request are held together, and each may take some megabytes.
    private const int MostAtOnce = 64;

    public static T[] Finish<T>(IEnumerable<Study<T>> studies, IExecutor executor, Execution execution)
    {
        List<T> results = [];
        foreach (Study<T>[] batch in studies.Chunk(MostAtOnce))
        {
            int[] Open() => [.. Enumerable.Range(0, batch.Length).Where(s => batch[s].Question is not null)];
            while (Open() is { Length: > 0 } open)
            {
                Answers answers = executor.Run(
                    new QuestionRequest(Array.ConvertAll(open, s => batch[s].Question!)),
                    execution
                );
                foreach ((int s, Finding answer) in open.Zip(answers.Each))
                {
                    batch[s] = batch[s].After(answer);
                }
            }

            results.AddRange(batch.Select(study => study.Result));
        }

        return [.. results];
    }

    private sealed class QuestionRequest(Question[] questions) : IRequest<Answers>
    {
        public Answers Answer(Partition partition, Execution execution)
        {
            // With questions enough, each gets one thread, which also does what it cannot share, such as sorting.
            int threads = questions.Length >= 4 * execution.Threads ? execution.Threads : 1;
            Execution own = threads == 1 ? execution : execution with { Threads = 1 };
            var answers = new Finding[questions.Length];
            var errors = new ExceptionDispatchInfo?[questions.Length];
            Workers.For(questions.Length, threads, q =>
            {
                try
                {
                    answers[q] = questions[q].Answer(partition, own);
                }
                catch (InputException error)
                {
                    errors[q] = ExceptionDispatchInfo.Capture(error);
                }
            });
            Array.Find(errors, error => error is not null)?.Throw();
            return new(answers);
        }
    }

    private sealed class Answers(Finding[] each) : ISummary<Answers>
    {
        public Finding[] Each => each;

        public void Merge(Answers later)
        {
            for (int q = 0; q < each.Length; q++)
            {
                each[q].Merge(later.Each[q]);
            }
        }
    }
}
