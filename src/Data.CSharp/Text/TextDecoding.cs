using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Wick.Data.Text;

/// <summary>Turns the bytes of a text file, in whatever encoding a program chose, into UTF-8.</summary>
internal static class TextDecoding
{
    private const int BytesExamined = 512;

    /// <summary>What the file is, if it is plainly not text, nor a format that Wick reads.</summary>
    public static string? BinaryKind(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0x1F, 0x8B, ..] => "compressed twice",
        [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..] or [0xFD, (byte)'7', (byte)'z', ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..] => "compressed, and not by gzip",
        [(byte)'X', (byte)'\n', 0, ..] or [(byte)'R', (byte)'D', (byte)'X', _, (byte)'\n', ..] =>
            "in R's binary format",
        _ when bytes.StartsWith("ARROW1\0"u8) => "an Arrow or Feather file",
        _ when bytes.StartsWith("MATLAB "u8) && bytes.IndexOf("MAT-file"u8) is > 0 and < 16 => "a MATLAB binary file",
        _ when WideEncoding(bytes) is null
            && bytes[..Math.Min(bytes.Length, BytesExamined)].ContainsAnyInRange((byte)1, (byte)8) =>
            "binary",
        _ => null,
    };

    /// <summary>
    /// Converts to UTF-8 with no byte-order mark. Bytes that are no Unicode are read as Windows-1252.
    /// </summary>
    public static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> bytes, out bool usedCodePage)
    {
        if (WideEncoding(bytes.Span) is { } wide)
        {
            bytes = Encoding.UTF8.GetBytes(wide.GetString(bytes.Span));
        }

        while (bytes.Span is [0xEF, 0xBB, 0xBF, ..])
        {
            bytes = bytes[3..];
        }

        usedCodePage = !Utf8.IsValid(bytes.Span);
        return usedCodePage ? Repair(bytes.Span) : bytes;
    }

    // Without a byte-order mark, ASCII in UTF-16 shows by its zero bytes.
    private static Encoding? WideEncoding(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [> 8, 0, > 8, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 8, 0, > 8, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    // Digits and separators are ASCII in every code page, so a wrong guess can garble names but never a number.
    private static byte[] Repair(ReadOnlySpan<byte> bytes)
    {
        Encoding western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        var text = new StringBuilder(bytes.Length);
        Span<char> letters = stackalloc char[2];
        while (!bytes.IsEmpty)
        {
            bool isValid = Rune.DecodeFromUtf8(bytes, out Rune rune, out int length) == OperationStatus.Done;
            text.Append(letters[..(isValid ? rune.EncodeToUtf16(letters) : western.GetChars(bytes[..1], letters))]);
            bytes = bytes[(isValid ? length : 1)..];
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
