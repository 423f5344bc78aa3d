using Wick.Numeric;

namespace Wick.Cli.Output;

/// <summary>Writes files whole or not at all.</summary>
internal static class OutputFile
{
    /// <summary>
    /// Fails now, before the long work, if the file plainly cannot be written or would replace an input.
    /// </summary>
    public static void Check(string? path, params ReadOnlySpan<string?> inputs)
    {
        if (path is null)
        {
            return;
        }

        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new WickException($"Cannot write '{path}': give the name of a file.");
        }

        string fullPath = Path.GetFullPath(path);
        if (!Directory.Exists(Path.GetDirectoryName(fullPath)))
        {
            throw new WickException($"Cannot write '{path}': its folder does not exist.");
        }

        foreach (string? input in inputs)
        {
            if (!string.IsNullOrEmpty(input) && Path.GetFullPath(input) == fullPath)
            {
                throw new WickException($"Cannot write '{path}': it is also an input.");
            }
        }
    }

    /// <summary>Writes UTF-8 text beside the file, and then renames it into place.</summary>
    public static void Write(string path, string text)
    {
        Check(path);
        try
        {
            if (Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal))
            {
                File.WriteAllText(path, text); // A rename would replace the device, not write to it.
            }
            else
            {
                Replace(
                    new FileInfo(path).LinkTarget is null ? path : File.ResolveLinkTarget(path, true)!.FullName, text);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string cause = failure is IOException ? failure.Message : "permission denied.";
            throw new WickException($"Cannot write '{path}': {cause}", failure);
        }
    }

    private static void Replace(string path, string text)
    {
        string draft = $"{path}.{Path.GetRandomFileName()}";
        try
        {
            File.WriteAllText(draft, text);
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
