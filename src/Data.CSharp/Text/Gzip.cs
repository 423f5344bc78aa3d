using System.IO.Compression;
using Wick.Numeric;

namespace Wick.Data.Text;

/// <summary>Unpacks .gz files, and refuses those that are cut short, damaged or too large.</summary>
internal static class Gzip
{
    private const int BufferBytes = 1 << 18;

    // GZipStream checks each member's sum, but takes the end of a truncated file for the end of the data. So a member
    // with this text is put behind the file: it comes out only if the file is whole.
    private static ReadOnlySpan<byte> EndMark => "the end of the packed file"u8;

    public static ReadOnlyMemory<byte> Unpack(string name, ReadOnlyMemory<byte> packed)
    {
        using var marked = new MemoryStream(packed.Length + BufferBytes);
        marked.Write(packed.Span);
        using (var writer = new GZipStream(marked, CompressionLevel.Fastest, leaveOpen: true))
        {
            writer.Write(EndMark);
        }

        try
        {
            byte[] bytes = GC.AllocateUninitializedArray<byte>(Measure(name, marked));
            using GZipStream reader = Open(marked);
            reader.ReadExactly(bytes);
            return bytes.AsSpan().EndsWith(EndMark) ? bytes.AsMemory(..^EndMark.Length) : throw Damaged(name);
        }
        catch (InvalidDataException)
        {
            throw Damaged(name);
        }
    }

    // The size in the file's trailer may be false, so a first pass counts the bytes without keeping them.
    private static int Measure(string name, MemoryStream marked)
    {
        using GZipStream reader = Open(marked);
        byte[] buffer = new byte[BufferBytes];
        int size = 0;
        while (reader.Read(buffer) is > 0 and var count)
        {
            size += count;
            InputLimits.CheckBytes(size - EndMark.Length, $"{name}, when unpacked,");
        }

        return size;
    }

    private static GZipStream Open(MemoryStream marked)
    {
        marked.Position = 0;
        return new GZipStream(marked, CompressionMode.Decompress, leaveOpen: true);
    }

    private static WickException Damaged(string name) =>
        new($"{name} is a gzip file that is damaged or truncated, and cannot be unpacked.");
}
