using Wick.Numeric;

namespace Wick.Cli.Output;

/// <summary>Writes files whole or not at all.</summary>
internal static class OutputFile
{
    // Linux gives up after as many.
    private const int MostLinks = 40;

    private static readonly StringComparer SameName =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>
    /// Fails now, before the long work, if the file plainly cannot be written or would replace an input.
    /// </summary>
    public static void Check(string? path, params string?[] inputs)
    {
        if (path is not null && Destination(path) is var file && !IsDevice(file)
            && inputs.Any(input => !string.IsNullOrEmpty(input) && SameName.Equals(Resolve(input), file)))
        {
            throw new WickException($"Cannot write '{path}': it is also an input.");
        }
    }

    /// <summary>Writes UTF-8 text beside the file, and then renames it into place.</summary>
    public static void Write(string path, string text)
    {
        string file = Destination(path);
        string draft = IsDevice(file) ? file : $"{file}.{Path.GetRandomFileName()}";
        try
        {
            File.WriteAllText(draft, text);
            if (draft != file)
            {
                File.Move(draft, file, overwrite: true);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            if (draft != file && File.Exists(draft))
            {
                File.Delete(draft);
            }

            string cause = failure is IOException ? failure.Message : "permission denied.";
            throw new WickException($"Cannot write '{path}': {cause}", failure);
        }
    }

    /// <summary>The full path with no link left in it, whether or not the file exists. Nothing is written.</summary>
    public static string Resolve(string path)
    {
        var names = new Stack<string>();
        string reached = Begin(Path.GetFullPath(path), "");
        for (int links = 0; names.TryPop(out string? name);)
        {
            // What is reached has no links, so ".." may be taken off as text.
            string next = Path.GetFullPath(name, reached);
            reached = IsDevice(next) || new FileInfo(next).LinkTarget is not { } target ? next
                : ++links <= MostLinks ? Begin(target, reached)
                : throw new WickException($"The links of '{path}' go round in a circle.");
        }

        return reached;

        string Begin(string route, string folder)
        {
            string root = Path.GetPathRoot(route) ?? "";
            string[] parts = route[root.Length..].Split(['/', Path.DirectorySeparatorChar]);
            foreach (string name in parts.Where(part => part.Length > 0).Reverse())
            {
                names.Push(name);
            }

            return root.Length > 0 ? root : folder;
        }
    }

    private static string Destination(string path)
    {
        if (path.Length == 0 || Path.EndsInDirectorySeparator(path) || Directory.Exists(path))
        {
            throw new WickException($"Cannot write '{path}': give the name of a file.");
        }

        string file = Resolve(path);
        return Directory.Exists(Path.GetDirectoryName(file))
            ? file
            : throw new WickException($"Cannot write '{path}': its folder does not exist.");
    }

    /// <summary>A rename would replace a device, not write to it. /dev/shm is an ordinary folder.</summary>
    private static bool IsDevice(string file) => file.Split('/') is ["", "dev", not "shm", ..] or ["", "proc", _, ..];
}
