using System.Reflection;

namespace Wick.EndToEnd.Tests.Docs;

/// <summary>Tracks the public API of the F# library, as the analyzers do for the C# ones.</summary>
public class PublicApiTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    [Fact]
    public void The_symbolic_library_has_the_recorded_API()
    {
        string path = Repository.PathOf("src/Symbolic.FSharp/PublicAPI.txt");
        string[] actual =
            [.. Assembly.Load("Wick.Symbolic").GetExportedTypes().SelectMany(Describe).Order(StringComparer.Ordinal)];
        if (Environment.GetEnvironmentVariable("WICK_RECORD_API") == "1")
        {
            File.WriteAllText(path, string.Join('\n', actual) + '\n');
        }

        string[] recorded = File.ReadAllLines(path);
        string[] changes =
        [
            .. actual.Except(recorded).Select(line => $"+ {line}"),
            .. recorded.Except(actual).Select(line => $"- {line}")
        ];
        Assert.True(
            changes.Length == 0, $"If these changes are meant, run `bash .ci/api`:\n{string.Join('\n', changes)}");
    }

    // Properties show through their accessors. Callers may pass arguments by name, so the names are API too.
    private static IEnumerable<string> Describe(Type type) => type.GetMembers(Declared)
        .Where(member => member is MethodBase or FieldInfo)
        .Select(member => $"{type}: {member}{ParameterNames(member)}")
        .Append($"{type}");

    private static string ParameterNames(MemberInfo member) =>
        (member as MethodBase)?.GetParameters() is [_, ..] parameters
        ? $" [{string.Join(", ", parameters.Select(parameter => parameter.Name))}]"
        : "";
}
