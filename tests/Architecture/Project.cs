using System.Reflection;
using System.Text.RegularExpressions;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace VectorEngine.Tests;

/// <summary>A project of src/: where each of its types is written, and which others its compiled code uses.</summary>
internal sealed partial class Project
{
    /// <summary>The folder of the files beside the project file.</summary>
    public const string Top = ".";

    private readonly ModuleDefinition module;

    public Project(string name)
    {
        string root = Path.Combine(Repository, "src", name);
        (Match Declaration, string File, string Folder)[] all =
        [
            .. from file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            let folder = Path.GetRelativePath(root, Path.GetDirectoryName(file)).Replace('\\', '/')
            where folder.Split('/')[0] is not ("bin" or "obj")
            from Match declaration in TypeDeclaration().Matches(File.ReadAllText(file))
            select (declaration, file, folder),
        ];
        ILookup<bool, (Match Declaration, string File, string Folder)> byNesting = all.ToLookup(each =>
            each.Declaration.Value[0] == ' '
        );
        Declared = [.. byNesting[false].Select(each => (each.Declaration.Groups[1].Value, each.Folder))];
        Nested = [.. byNesting[true].Select(each => (each.Declaration.Groups[1].Value, each.File))];
        module = ModuleDefinition.ReadModule(
            Path.Combine(AppContext.BaseDirectory, name == "Cli" ? "vengine.dll" : $"VectorEngine.{name}.dll")
        );
    }

    public static string Repository { get; } =
        typeof(Project)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(a => a.Key == "Repository")
            .Value;

    public static IEnumerable<string> Names =>
        Directory.EnumerateDirectories(Path.Combine(Repository, "src")).Select(Path.GetFileName).Order();

    public HashSet<(string Type, string Folder)> Declared { get; }

    public HashSet<(string Type, string File)> Nested { get; }

    /// <summary>The top-level types that we wrote, as against those that generators did.</summary>
    public IEnumerable<TypeDefinition> Types =>
        module.Types.Where(type =>
            type.Namespace.StartsWith("VectorEngine", StringComparison.Ordinal) && FolderOf(NameOf(type)) is not null
        );

    public static string NameOf(TypeReference type) => type.Name.Split('`')[0];

    public string FolderOf(string type) => Declared.FirstOrDefault(each => each.Type == type).Folder;

    /// <summary>Which of our top-level types one uses, in itself, its nested types and its lambdas.</summary>
    public IEnumerable<string> UsedBy(TypeDefinition type) =>
        Mentions(type)
            .SelectMany(Parts)
            .Where(used => used.Scope.Name.Replace(".dll", "") == module.Assembly.Name.Name)
            .Select(used => NameOf(Outermost(used)))
            .Distinct()
            .Where(used => FolderOf(used) is not null);

    private static TypeReference Outermost(TypeReference type) => type.IsNested ? Outermost(type.DeclaringType) : type;

    private static IEnumerable<object> Mentions(TypeDefinition type) =>
        [
            type.BaseType,
            .. type.Interfaces.Select(each => each.InterfaceType),
            .. type.Fields,
            .. type.Methods,
            .. type.Methods.Select(method => method.Body).OfType<Mono.Cecil.Cil.MethodBody>().SelectMany(Mentions),
            .. type.NestedTypes.SelectMany(Mentions),
        ];

    private static IEnumerable<object> Mentions(Mono.Cecil.Cil.MethodBody body) =>
        [
            .. body.Variables.Select(variable => variable.VariableType),
            .. body.ExceptionHandlers.Select(handler => handler.CatchType),
            .. body.Instructions.Select(instruction => instruction.Operand).Where(each => each is not Instruction),
        ];

    private static IEnumerable<TypeReference> Parts(object mention) =>
        mention switch
        {
            GenericInstanceType generic => generic.GenericArguments.Append(generic.ElementType).SelectMany(Parts),
            TypeSpecification wrapped => Parts(wrapped.ElementType),
            GenericParameter => [],
            TypeReference type => [type],
            FieldReference field => [.. Parts(field.DeclaringType), .. Parts(field.FieldType)],
            GenericInstanceMethod generic =>
            [
                .. generic.GenericArguments.SelectMany(Parts),
                .. Parts(generic.ElementMethod),
            ],
            MethodReference method => method
                .Parameters.Select(parameter => parameter.ParameterType)
                .Concat([method.DeclaringType, method.ReturnType])
                .SelectMany(Parts),
            _ => [],
        };

    [GeneratedRegex(
        @"^ *(?:public|internal|protected|private) (?:\w+ )*?(?:class|interface|enum|struct|record(?: class| struct)?|delegate \S+) ([A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex TypeDeclaration();
}
