using System.Text;
using Wick.Numeric;

namespace Wick.Data.Text;

/// <summary>A user's text file, decoded. Every reader starts here.</summary>
/// <param name="Name">The path as the user gave it, for messages.</param>
/// <param name="Utf8">The contents, with no byte-order mark.</param>
/// <param name="Warn">Takes what the user should know about how the file was read.</param>
internal sealed record InputFile(string Name, ReadOnlyMemory<byte> Utf8, Action<string> Warn)
{
    /// <summary>The extension in lower case, with its dot.</summary>
    public string Extension => Path.GetExtension(Name).ToLowerInvariant();

    public static InputFile Read(string path, Action<string> warn)
    {
        if (!File.Exists(path))
        {
            throw new WickException(
                Directory.Exists(path) ? $"'{path}' is a folder, not a file." : $"There is no file '{path}'.");
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        return Read(path, stream, warn);
    }

    public static InputFile Read(string name, Stream stream, Action<string> warn)
    {
        ReadOnlyMemory<byte> bytes = ReadAll(name, stream);
        if (TextDecoding.BinaryKind(bytes.Span) is { } kind)
        {
            throw new WickException($"{name} is {kind}. Save it as text, such as CSV.");
        }

        ReadOnlyMemory<byte> utf8 = TextDecoding.ToUtf8(bytes, out bool usedCodePage);
        if (usedCodePage)
        {
            warn($"{name} is not UTF-8, and was read as Windows-1252. "
                + "Numbers are unaffected; if names look wrong, save it as UTF-8.");
        }

        return utf8.Span.ContainsAnyExcept(" \t\r\n"u8)
            ? new InputFile(name, utf8, warn)
            : throw new WickException($"{name} is empty.");
    }

    /// <summary>The lines, without their ends, whichever system wrote them.</summary>
    public string[] Lines() => Encoding.UTF8.GetString(Utf8.Span).Split(["\r\n", "\n", "\r"], StringSplitOptions.None);

    /// <summary>An error at a line, counted from 1.</summary>
    public WickException Error(int line, string problem) => new($"{Name}, line {line}: {problem}");

    private static ReadOnlyMemory<byte> ReadAll(string name, Stream stream)
    {
        long announced = stream.CanSeek ? stream.Length : 0;
        CheckSize(announced);
        byte[] bytes = new byte[Math.Max(announced + 1, 4096)];
        int length = 0;
        while (stream.Read(bytes, length, bytes.Length - length) is > 0 and var count)
        {
            length += count;
            CheckSize(length);
            if (length == bytes.Length)
            {
                Array.Resize(ref bytes, Math.Min(2 * length, InputLimits.FileBytes + 1));
            }
        }

        return bytes.AsMemory(0, length);

        void CheckSize(long size)
        {
            if (size > InputLimits.FileBytes)
            {
                throw new WickException($"{name} is larger than the limit of {InputLimits.FileBytes / 1e9} GB.");
            }
        }
    }
}
