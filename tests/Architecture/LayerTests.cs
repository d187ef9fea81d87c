using System.Text.RegularExpressions;

namespace VectorEngine.Tests;

/// <summary>
/// A project's .layers file lists its folders from the bottom up, each with what it holds, and "." for the files
/// beside the project file. A line "allow User -> Used: reason" is an exception that the released API forces.
/// </summary>
public class LayerTests
{
    public static TheoryData<string> Projects => [.. Project.Names.Where(name => File.Exists(LayersOf(name)))];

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

    private static string LayersOf(string project) =>
        Path.Combine(Project.Repository, "tests", "Architecture", $"{project}.layers");

    private static void None(IEnumerable<string> faults, string meaning) =>
        Assert.False(faults.Any(), $"{meaning}:\n{string.Join('\n', faults)}");
}
