namespace VectorEngine.Regression.Terms;

/// <summary>
/// Makes variables ready. Each round compiles them as far as they go, and studies all the lessons that they lack
/// together, so the number of requests follows from how deeply terms are nested and not from how many there are.
/// </summary>
internal sealed class Learner(IExecutor executor, Execution execution)
{
    private readonly Knowledge knowledge = new();
    private Survey columns = new();

    /// <summary>For the terms that count observations or events. It is not asked for unless one does.</summary>
    public Lazy<TrainingRows>? TrainingRows { get; init; }

    /// <summary>Whether the training rows are only a part of the data, outside which nothing may be learnt.</summary>
    public bool IsSubset { get; init; }

    public LevelOrder LevelOrder { get; init; }

    /// <summary>
    /// If the rows are one batch of many: what the others have shown of each column's dates. Else null.
    /// </summary>
    public Dictionary<string, Finding>? EarlierBatches { get; init; }

    /// <summary>The rows that R's functions learn from: all of them, each once, as in its model.frame().</summary>
    public CountedRows Rows =>
        IsSubset ? TrainingRows!.Value.Weighted with { CountOnce = true } : new(columns.Rows, null, CountOnce: true);

    /// <summary>The variables, ready. One that is ready already stays as it is.</summary>
    public Variable[] Learn(IReadOnlyList<Variable> variables) => Learn(variables, variable => !variable.IsReady);

    /// <summary>The ready variables, with some of their lessons learnt anew.</summary>
    public Variable[] Relearn(IReadOnlyList<Variable> variables, Func<Lesson, bool> isRedone)
    {
        static Dictionary<string, Lesson> LessonsOf(Variable v) => v.IsColumn ? [] : v.Meaning.Knowledge.Lessons;
        foreach ((string name, Lesson lesson) in variables.SelectMany(LessonsOf).Where(each => !isRedone(each.Value)))
        {
            knowledge.Lessons[name] = lesson;
        }

        return Learn(variables, variable => LessonsOf(variable).Values.Any(isRedone));
    }

    /// <summary>The bins that woe() would make of each variable, with their counts.</summary>
    public Evidence[] Weigh(IReadOnlyList<Variable> variables)
    {
        Variable[] ready = Learn(variables, _ => true);
        Study<Evidence> StudyOf(Variable variable)
        {
            TermCompiler compiler = variable.NewCompiler(knowledge);
            return Evidence.Of(
                compiler.Compile(variable.Syntax, isStepwise: true)!,
                TrainingRows!.Value.Weighted,
                compiler,
                this
            );
        }

        return Studies.Finish(ready.Select(StudyOf), executor, execution);
    }

    public TrainingRows Training(Invocation call) =>
        TrainingRows?.Value
        ?? throw call.Error($"{call.Name}() learns from a fit's rows, so it can only be in a term.");

    public ColumnFacts FactsOf(string column) => columns.Found[column].Facts;

    private Variable[] Learn(IReadOnlyList<Variable> variables, Func<Variable, bool> isOpen)
    {
        Variable[] all = [.. variables];
        List<int> open = [.. Enumerable.Range(0, all.Length).Where(v => isOpen(all[v]))];
        if (open.Count > 0)
        {
            Look([.. open.SelectMany(v => all[v].Columns).Distinct()]);
        }

        open.RemoveAll(v => all[v].IsColumn);
        while (open.Count > 0)
        {
            OrderedDictionary<string, Homework> due = [];
            foreach (int v in open.ToArray())
            {
                if (all[v].With(knowledge, out Homework? homework) is { } ready)
                {
                    all[v] = ready;
                    open.Remove(v);
                }
                else
                {
                    due.TryAdd(homework!.Name, homework);
                }
            }

            Lesson[] lessons = Studies.Finish(due.Values.Select(work => work.Study(this)), executor, execution);
            foreach ((string name, Lesson lesson) in due.Keys.Zip(lessons))
            {
                knowledge.Lessons[name] = lesson;
            }
        }

        return all;
    }

    private void Look(string[] names)
    {
        columns = executor.Run(new SurveyRequest(names), execution);
        foreach ((string name, (ColumnKind kind, _)) in columns.Found)
        {
            knowledge.Kinds[name] = kind;
        }
    }

    /// <summary>What some columns hold, which takes no pass over the rows.</summary>
    private sealed class Survey : ISummary<Survey>
    {
        public long Rows { get; set; }

        public Dictionary<string, (ColumnKind Kind, ColumnFacts Facts)> Found { get; } = [];

        /// <summary>A partition in which a column is empty takes it for numbers, so any other kind wins.</summary>
        public void Merge(Survey later)
        {
            Rows += later.Rows;
            foreach ((string name, (ColumnKind Kind, ColumnFacts Facts) column) in later.Found)
            {
                if (!Found.TryAdd(name, column) && column.Kind > Found[name].Kind)
                {
                    Found[name] = column;
                }
            }
        }
    }

    private sealed class SurveyRequest(string[] names) : IRequest<Survey>
    {
        public Survey Answer(Partition partition, Execution execution)
        {
            var survey = new Survey { Rows = partition.Table.RowCount };
            foreach (string name in names)
            {
                Column column = partition.Table[name];
                survey.Found[name] = (column.Facts.HoldsTimes ? ColumnKind.Text : column.Kind, column.Facts);
            }

            return survey;
        }
    }
}
