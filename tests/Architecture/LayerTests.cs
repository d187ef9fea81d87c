using System.Text.RegularExpressions;

namespace VectorEngine.Tests;

/// <summary>
/// A project's .layers file lists its folders from the bottom up, each with what it holds, and "." for the files
/// beside the project file. A line "allow User -> Used: reason" is an exception that the released API forces.
/// </summary>
public class LayerTests
{
    public static TheoryData<string> Projects => [.. Project.Names];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_listed_before_it(string name)
    {
        var project = new Project(name);
        string[] lines = [.. File.ReadLines(LayersOf(name)).Where(line => line != "" && line[0] != '#')];
        ILookup<bool, string> byAllowing = lines.ToLookup(line => line.StartsWith("allow ", StringComparison.Ordinal));
        string[] order = [.. byAllowing[false].Select(line => line.Split(' ')[0])],
            allowed =
            [.. byAllowing[true].Select(line => Regex.Match(line, @"^allow (\w+ -> \w+): \S").Groups[1].Value)];
        Assert.Equal(project.Declared.Select(each => each.Folder).Distinct().Order(), order.Order());

        int LayerOf(string type) => Array.IndexOf(order, project.FolderOf(type));
        string[] upward =
        [
            .. from type in project.Types
            let user = Project.NameOf(type)
            from used in project.UsedBy(type)
            where LayerOf(used) > LayerOf(user)
            select $"{user} -> {used}",
        ];

        None(upward.Except(allowed), "These uses point up the layers");
        None(allowed.Except(upward), "These exceptions are not needed");
        None(
            project.Declared.GroupBy(each => each.Type).Where(type => type.Count() > 1).Select(type => type.Key),
            "These types lie in several folders"
        );
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void An_internal_type_lies_in_the_namespace_of_its_folder(string name)
    {
        var project = new Project(name);
        None(
            from type in project.Types
            let folder = type.IsPublic ? Project.Top : project.FolderOf(Project.NameOf(type))
            where type.Namespace != $"VectorEngine.{name}.{folder.Replace('/', '.')}".TrimEnd('.')
            select type.FullName,
            "These types lie in another namespace"
        );
    }

    [Fact]
    public void No_two_types_have_one_name_even_if_they_are_nested() =>
        None(
            Project
                .Names.Select(name => new Project(name))
                .SelectMany(project => project.Declared.Concat(project.Nested))
                .GroupBy(each => each.Type)
                .Where(same => same.Count() > 1)
                .Select(same => same.Key),
            "These names mean several things"
        );

    [Fact]
    public void The_tool_is_an_ordinary_client_of_the_library_but_for_held_rows_and_presentation()
    {
        (Project tool, Project library) = (new("Cli"), new("Regression"));
        string[] hidden = [.. library.Types.Where(type => !type.IsPublic).Select(Project.NameOf)];
        IEnumerable<string> UsedBy(bool isReport) =>
            tool
                .Types.Where(type => tool.FolderOf(Project.NameOf(type)) == "Report" == isReport)
                .SelectMany(library.UsedBy)
                .Intersect(hidden);

        // A report, the separated rows and their influence all come from the one reading of the data.
        None(UsedBy(isReport: false).Except(["FitJob", "FitWithRows", "Grid"]), "A command uses these internal types");

        // The report shows the same tables as the summaries, and draws the points that the library kept for it.
        string[] tables = ["Grid", "Numbers", "FitText", "SelectionText", "EvaluationText", "ScreeningText"],
            points = ["Curves", "OperatingPoint", "PredictorCurve", "Tie", "EffectCurve", "EffectPoint"];
        None(UsedBy(isReport: true).Except([.. tables, .. points]), "The report uses these internal types");
    }

    private static string LayersOf(string project) =>
        Path.Combine(Project.Repository, "tests", "Architecture", $"{project}.layers");

    private static void None(IEnumerable<string> faults, string meaning) =>
        Assert.False(faults.Any(), $"{meaning}:\n{string.Join('\n', faults)}");
}
