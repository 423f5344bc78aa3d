using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Wick.Data.Cells;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Formats;

/// <summary>NumPy's .npy files, with one or two dimensions of real, whole or truth values.</summary>
internal static partial class NumPyFile
{
    // "\x93NUMPY" and two bytes of version come before the header's length.
    private const int LengthOffset = 8;
    private const int LongestHeader = 1 << 16;

    public static NamedCells[] Read(InputFile file)
    {
        ReadOnlySpan<byte> data = SplitHeader(file, out string header);
        Match type = TypeEntry().Match(header), order = OrderEntry().Match(header), shape = ShapeEntry().Match(header);
        if (!order.Success || !shape.Success)
        {
            throw Damaged(file, "its header is not valid");
        }

        if (!type.Success)
        {
            throw new WickException(
                $"{file.Name} is a NumPy array of objects, records, text, dates or complex numbers. "
                + "Save an array of real numbers, or a CSV file.");
        }

        double[] sizes = [.. shape.Groups["size"].Captures.Select(size => Whole(size.Value))];
        (double rows, double columns) = sizes switch
        {
            [] => (1, 1),
            [var length] => (length, 1),
            [var height, var width] => (height, width),
            _ => throw new WickException($"{file.Name} has {sizes.Length} dimensions, but a table has one or two."),
        };
        InputLimits.CheckCells(rows * columns, file.Name);
        InputLimits.CheckColumns(columns, file.Name);
        var layout = new Element(type.Groups["code"].Value, type.Groups["ends"].Value == ">");
        return rows * columns is not > 0 ? throw new WickException($"{file.Name} is an empty array.")
            : data.Length != rows * columns * layout.Size ? throw Damaged(
                file, $"its header announces {rows * columns * layout.Size} bytes of data, and it has {data.Length}")
            : Columns(data, layout, (int)rows, (int)columns, byColumns: order.Groups["order"].Value == "True");
    }

    private static double Whole(string digits) => double.Parse(digits, CultureInfo.InvariantCulture);

    private static ReadOnlySpan<byte> SplitHeader(InputFile file, out string header)
    {
        ReadOnlySpan<byte> bytes = file.Bytes.Span;
        if (bytes.Length < LengthOffset + sizeof(uint) || bytes[LengthOffset - 2] is not (1 or 2 or 3))
        {
            throw Damaged(file, "its header is not valid");
        }

        (int start, uint length) = bytes[LengthOffset - 2] == 1
            ? (LengthOffset + sizeof(ushort), BinaryPrimitives.ReadUInt16LittleEndian(bytes[LengthOffset..]))
            : (LengthOffset + sizeof(uint), BinaryPrimitives.ReadUInt32LittleEndian(bytes[LengthOffset..]));
        header = length <= Math.Min(LongestHeader, bytes.Length - start)
            ? Encoding.Latin1.GetString(bytes.Slice(start, (int)length))
            : throw Damaged(file, "it ends inside its header");
        return bytes[(start + (int)length)..];
    }

    private static NamedCells[] Columns(ReadOnlySpan<byte> data, Element element, int rows, int columns, bool byColumns)
    {
        var read = new NamedCells[columns];
        for (int j = 0; j < columns; j++)
        {
            double[] values = new double[rows];
            for (int i = 0; i < rows; i++)
            {
                values[i] = element.At(data, byColumns ? j * rows + i : i * columns + j);
            }

            read[j] = new NamedCells(null, new NumberCells(values));
        }

        return read;
    }

    private static WickException Damaged(InputFile file, string cause) =>
        new($"{file.Name} is a NumPy file that is damaged or truncated: {cause}.");

    [GeneratedRegex(@"['""]descr['""]\s*:\s*['""](?<ends>[<>|=]?)(?<code>f[248]|[iu][1248]|b1)['""]")]
    private static partial Regex TypeEntry();

    [GeneratedRegex(@"['""]fortran_order['""]\s*:\s*(?<order>True|False)")]
    private static partial Regex OrderEntry();

    [GeneratedRegex(@"['""]shape['""]\s*:\s*\((\s*(?<size>(?>[0-9]+))L?\s*,?)*\s*\)")]
    private static partial Regex ShapeEntry();

    /// <summary>A type such as f8: a letter for its kind, and its size in bytes.</summary>
    private readonly record struct Element(string Code, bool IsBigEndian)
    {
        public int Size => Code[1] - '0';

        public double At(ReadOnlySpan<byte> data, int index)
        {
            ReadOnlySpan<byte> bytes = data.Slice(index * Size, Size);
            ulong bits = 0;
            for (int k = 0; k < bytes.Length; k++)
            {
                bits = (bits << 8) | bytes[IsBigEndian ? k : bytes.Length - 1 - k];
            }

            int unused = 64 - 8 * Size;
            return (Code[0], Size) switch
            {
                ('f', 8) => BitConverter.UInt64BitsToDouble(bits),
                ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
                ('f', _) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
                ('i', _) => (double)((long)(bits << unused) >> unused),
                _ => (double)bits,
            };
        }
    }
}
