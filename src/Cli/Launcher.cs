using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace VectorEngine.Cli;

/// <summary>Runs the tool from the copies that Precompile.targets made, if there are any for this kind of machine.</summary>
internal sealed class Launcher(string folder) : AssemblyLoadContext
{
    protected override Assembly? Load(AssemblyName assemblyName) =>
        Path.Join(folder, assemblyName.Name + ".dll") is var path && File.Exists(path) ? LoadFromAssemblyPath(path) : null;

    // A copy of this very build has the same metadata. Finding the method by its name would compile a parser of names.
    private static int Main(string[] args)
    {
        Func<string[], int> run = Program.Run;
        Assembly? copy = new Launcher(Path.Join(AppContext.BaseDirectory, "precompiled", RuntimeInformation.RuntimeIdentifier)).Load(new AssemblyName { Name = "vengine" });
        return copy?.ManifestModule is { } module && module.ModuleVersionId == run.Method.Module.ModuleVersionId
            ? ((MethodInfo)module.ResolveMethod(run.Method.MetadataToken)!).CreateDelegate<Func<string[], int>>()(args)
            : run(args);
    }
}
