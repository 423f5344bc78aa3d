using System.Runtime.InteropServices;
using System.Text;
using Wick.Numeric;

namespace Wick.Data.Text;

/// <summary>What a file's first bytes say that it is.</summary>
internal enum FileKind
{
    Text,
    Workbook,
    NumPy,
    Parquet,
}

/// <summary>A user's file, unpacked and, if it is text, decoded. Every reader starts here.</summary>
/// <param name="Name">The path as the user gave it, for messages.</param>
/// <param name="Bytes">The contents: for text, UTF-8 with no byte-order mark.</param>
/// <param name="Warn">Takes what the user should know about how the file was read.</param>
/// <param name="Kind">Text, or a binary format that holds a table.</param>
internal sealed record InputFile(
    string Name, ReadOnlyMemory<byte> Bytes, Action<string> Warn, FileKind Kind = FileKind.Text)
{
    private const int FirstBufferBytes = 4096;

    /// <summary>The extension in lower case, with its dot, and without a final .gz.</summary>
    public string Extension =>
        Path.GetExtension(Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? Name[..^3] : Name)
            .ToLowerInvariant();

    public bool IsText => Kind == FileKind.Text;

    /// <summary>The text, for a reader that takes nothing else.</summary>
    public ReadOnlyMemory<byte> Utf8 => Kind switch
    {
        FileKind.Text => Bytes,
        FileKind.NumPy => throw NoText("a NumPy array"),
        FileKind.Parquet => throw NoText("a Parquet file"),
        _ => throw NoText("a workbook or a zip archive"),
    };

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
        bytes = bytes.Span is [0x1F, 0x8B, ..] ? Gzip.Unpack(name, bytes) : bytes;
        FileKind kind = bytes.Span switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => FileKind.Workbook,
            [0x93, (byte)'N', (byte)'U', (byte)'M', ..] => FileKind.NumPy,
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < (byte)' ' and not (9 or 10 or 13), ..] => FileKind.Parquet,
            _ => FileKind.Text,
        };
        return new InputFile(name, kind == FileKind.Text ? Decode(name, bytes, warn) : bytes, warn, kind);
    }

    /// <summary>
    /// The lines, without their ends, whichever system wrote them. Each is decoded when it is reached.
    /// </summary>
    public IEnumerable<string> Lines()
    {
        ReadOnlyMemory<byte> rest = Utf8;
        while (rest.Span.IndexOfAny("\r\n"u8) is >= 0 and var end)
        {
            yield return Encoding.UTF8.GetString(rest.Span[..end]);
            rest = rest[(end + (rest.Span[end..].StartsWith("\r\n"u8) ? 2 : 1))..];
        }

        yield return Encoding.UTF8.GetString(rest.Span);
    }

    /// <summary>A stream of the bytes, which are not copied.</summary>
    public MemoryStream Open() => MemoryMarshal.TryGetArray(Bytes, out ArraySegment<byte> array)
        ? new MemoryStream(array.Array!, array.Offset, array.Count, writable: false)
        : new MemoryStream(Bytes.ToArray());

    /// <summary>An error at a line, counted from 1.</summary>
    public WickException Error(int line, string problem) => new($"{Name}, line {line}: {problem}");

    private WickException NoText(string kind) => new($"{Name} is {kind}, but text is needed here.");

    private static ReadOnlyMemory<byte> Decode(string name, ReadOnlyMemory<byte> bytes, Action<string> warn)
    {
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

        return utf8.Span.ContainsAnyExcept(" \t\r\n"u8) ? utf8 : throw new WickException($"{name} is empty.");
    }

    private static ReadOnlyMemory<byte> ReadAll(string name, Stream stream)
    {
        long announced = stream.CanSeek ? stream.Length : 0;
        InputLimits.CheckBytes(announced, name);
        byte[] bytes = new byte[Math.Max(announced + 1, FirstBufferBytes)];
        int length = 0;
        while (stream.Read(bytes, length, bytes.Length - length) is > 0 and var count)
        {
            length += count;
            InputLimits.CheckBytes(length, name);
            if (length == bytes.Length)
            {
                Array.Resize(ref bytes, Math.Min(2 * length, InputLimits.FileBytes + 1));
            }
        }

        return bytes.AsMemory(0, length);
    }
}
