using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace VectorEngine.Cli;

/// <summary>Runs the tool from the copies that Precompile.targets made, if there are any for this kind of machine.</summary>
internal sealed class Launcher(string folder) : AssemblyLoadContext
{
    protected override Assembly? Load(AssemblyName assemblyName) =>
        Path.Join(folder, assemblyName.Name + ".dll") is var path && File.Exists(path) ? LoadFromAssemblyPath(path) : null;

    private static int Main(string[] args) =>
        new Launcher(Path.Join(AppContext.BaseDirectory, "precompiled", RuntimeInformation.RuntimeIdentifier)).Load(new AssemblyName { Name = "vengine" }) is { } tool
            ? tool.GetType(typeof(Program).FullName!)!.GetMethod(nameof(Program.Run))!.CreateDelegate<Func<string[], int>>()(args)
            : Program.Run(args);
}
