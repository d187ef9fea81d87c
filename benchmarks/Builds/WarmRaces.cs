using System.Reflection;
using System.Runtime.Loader;

namespace VectorEngine.Benchmarks;

/// <summary>Warm fits by this build and another, in turn in one process, through the public API alone.</summary>
internal static class WarmRaces
{
    private const int Runs = 11;

    // The most that a change may cost.
    private const double Target = 1.1;

    private static readonly Workload[] All =
    [
        .. new[] { Shape.Narrow, Shape.Tall, Shape.Wide }.Select(Dense),
        Workload.Flights,
        Workload.Book,
        Workload.Book5000,
        Workload.Book100000,
        Workload.Crossed,
    ];

    /// <param name="tools">Our vengine.dll, and the other's.</param>
    /// <param name="names">The workloads; none for all.</param>
    public static int Run(string[] tools, string[] names)
    {
        using var race = new Race();
        Library[] libraries = Array.ConvertAll(tools, tool => new Library(tool));
        foreach (Workload workload in All.Where(each => names is [] || names.Contains(each.Name)))
        {
            string path = race["workload.parquet"];
            workload.Write(new(1, 1), path);
            using IDisposable ours = libraries[0].Read(path),
                theirs = libraries[1].Read(path);
            (double now, double then) = Race.Time(
                () => libraries[0].Fit(ours, workload.Formula),
                () => libraries[1].Fit(theirs, workload.Formula),
                Runs
            );
            race.Within(workload.Name, now, Target, new("the other build", then));
        }

        return race.Rows.Count > 0 ? 0 : 2;
    }

    private static Workload Dense(Shape shape) => new(shape.Name, "y ~ .", _ =>
        {
            (double[] y, double[][] x) = shape.Make();
            return Shape.TableOf(y, x);
        });

    /// <summary>The library beside a tool, loaded apart from every other copy.</summary>
    private sealed class Library(string tool) : AssemblyLoadContext
    {
        private readonly AssemblyDependencyResolver resolver = new(tool);

        public IDisposable Read(string path)
        {
            object source = Call(TypeOf("Formats", nameof(DataFiles)), nameof(DataFiles.Open), null, path);
            return (IDisposable)Call(source.GetType(), nameof(DataSource.ToTable), source);
        }

        public void Fit(object table, string formula)
        {
            object options = Activator.CreateInstance(TypeOf("Regression", nameof(FitOptions)))!;
            options.GetType().GetProperty(nameof(FitOptions.Threads))!.SetValue(options, Race.Threads);
            Call(TypeOf("Regression", nameof(LogisticRegression)), "Fit", null, table, formula, options);
        }

        protected override Assembly? Load(AssemblyName assemblyName) =>
            resolver.ResolveAssemblyToPath(assemblyName) is { } path ? LoadFromAssemblyPath(path) : null;

        protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
            resolver.ResolveUnmanagedDllToPath(unmanagedDllName) is { } path ? LoadUnmanagedDllFromPath(path) : 0;

        /// <summary>Calls the overload whose first parameters are of exactly these types, with the others' defaults.</summary>
        private static object Call(Type type, string name, object? target, params object[] given)
        {
            IEnumerable<Type> types = given.Select(argument => argument.GetType());
            MethodInfo method = type.GetMethods()
                .Single(each =>
                    each.Name == name
                    && each.GetParameters().Take(given.Length).Select(p => p.ParameterType).SequenceEqual(types)
                );
            return method.Invoke(
                target,
                [.. given, .. method.GetParameters().Skip(given.Length).Select(_ => (object?)null)]
            )!;
        }

        private Type TypeOf(string project, string name) =>
            LoadFromAssemblyName(new($"VectorEngine.{project}")).GetType($"VectorEngine.{project}.{name}", true)!;
    }
}
