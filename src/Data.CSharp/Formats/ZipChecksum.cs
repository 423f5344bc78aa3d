using System.IO.Compression;

namespace Wick.Data.Formats;

/// <summary>The CRC-32 of a zip entry. ZipArchive does not check it, and one wrong bit can change a number.</summary>
internal static class ZipChecksum
{
    private const uint Polynomial = 0xEDB88320;
    private const int BufferBytes = 1 << 16;

    private static readonly uint[] Remainders = [.. Enumerable.Range(0, 256).Select(RemainderOf)];

    public static bool Holds(ZipArchiveEntry entry)
    {
        using Stream stream = entry.Open();
        byte[] buffer = new byte[BufferBytes];
        uint sum = uint.MaxValue;
        while (stream.Read(buffer) is > 0 and var count)
        {
            foreach (byte next in buffer.AsSpan(0, count))
            {
                sum = Remainders[(byte)(sum ^ next)] ^ (sum >> 8);
            }
        }

        return ~sum == entry.Crc32;
    }

    private static uint RemainderOf(int value)
    {
        uint remainder = (uint)value;
        for (int bit = 0; bit < 8; bit++)
        {
            remainder = (remainder >> 1) ^ ((remainder & 1) * Polynomial);
        }

        return remainder;
    }
}
