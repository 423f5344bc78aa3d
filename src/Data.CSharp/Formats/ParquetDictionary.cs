using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;
using Wick.Data.Cells;
using Wick.Data.Text;
using Encoding = System.Text.Encoding;

namespace Wick.Data.Formats;

/// <summary>
/// The dictionary page of a column of words. It alone holds the order of categories, and the library does not show it.
/// </summary>
internal static class ParquetDictionary
{
    /// <summary>The words in order; none if the column has no such page.</summary>
    public static List<string> Words(InputFile file, ColumnMetaData column)
    {
        if (column is not { Type: Parquet.Meta.Type.BYTE_ARRAY, DictionaryPageOffset: > 0 and var start })
        {
            return [];
        }

        // The page's header starts with its type and its two sizes, and the page ends where the data begin.
        using var header = new BinaryReader(file.Open());
        header.BaseStream.Position = start;
        int[] entries = [NextEntry(header), NextEntry(header), NextEntry(header)];
        InputLimits.CheckBytes(entries[1], $"{file.Name}, when unpacked,");
        ReadOnlySpan<byte> page = Unpack(
            file.Bytes[..(int)column.DataPageOffset][^entries[2]..], column.Codec, new byte[entries[1]], file.Name);
        var words = new List<string>();
        while (!page.IsEmpty)
        {
            int end = sizeof(int) + BinaryPrimitives.ReadInt32LittleEndian(page);
            words.Add(CellText.Clean(Encoding.UTF8.GetString(page[sizeof(int)..end])));
            page = page[end..];
        }

        return words;
    }

    // In Thrift's compact form, a tag comes before a whole number, whose lowest bit is its sign.
    private static int NextEntry(BinaryReader header)
    {
        header.ReadByte();
        return header.Read7BitEncodedInt() >>> 1;
    }

    private static ReadOnlySpan<byte> Unpack(
        ReadOnlyMemory<byte> packed, CompressionCodec codec, byte[] room, string name) => codec switch
        {
            CompressionCodec.UNCOMPRESSED => packed.Span,
            CompressionCodec.SNAPPY => room.AsSpan(..Snappier.Snappy.Decompress(packed.Span, room)),
            CompressionCodec.GZIP => Gzip.Unpack(name, packed).Span,
            CompressionCodec.LZ4_RAW => room.AsSpan(..LZ4Codec.Decode(packed.Span, room)),
            CompressionCodec.ZSTD => Zstandard(packed.Span, room),
            CompressionCodec.BROTLI when BrotliDecoder.TryDecompress(packed.Span, room, out _) => room,
            _ => throw new NotSupportedException($"Its categories are packed by {codec}."),
        };

    private static Span<byte> Zstandard(ReadOnlySpan<byte> packed, Span<byte> room)
    {
        using var decompressor = new ZstdSharp.Decompressor();
        return room[..decompressor.Unwrap(packed, room)];
    }
}
