using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using Parquet;
using Parquet.Data;
using Parquet.Schema;
using Wick.Data.Cells;
using Wick.Data.Text;
using Wick.Numeric;
using Meta = Parquet.Meta;

namespace Wick.Data.Formats;

/// <summary>Parquet files. Each column is what the same column of a data frame is.</summary>
/// <remarks>Only the Parquet classes name the library, which is therefore not loaded for other files.</remarks>
internal static class ParquetFile
{
    // Above this, a double would round an identifier to its neighbours.
    private const double LargestExactWhole = 1L << 53;

    public static NamedCells[] Read(InputFile file) => ReadAsync(file).GetAwaiter().GetResult();

    private static async Task<NamedCells[]> ReadAsync(InputFile file)
    {
        string place = "";
        try
        {
            using MemoryStream stream = file.Open();
            await using ParquetReader reader = await ParquetReader.CreateAsync(stream);
            DataField[] fields = Usable(reader, file);
            double rows = reader.RowGroups.Sum(group => (double)group.RowCount);
            InputLimits.CheckCells(rows * fields.Length, file.Name);
            InputLimits.CheckBytes(
                reader.RowGroups.Sum(group => (double)group.RowGroup.TotalByteSize), $"{file.Name}, when unpacked,");
            var types = ArrowField.ReadAll(reader.CustomMetadata.GetValueOrDefault("ARROW:schema"));
            var columns = new List<NamedCells>();
            foreach (DataField field in rows > 0 ? fields : [])
            {
                string name = NameOf(field);
                place = $" in the column {Prose.Quoted(name)}";
                ArrowField type = types.GetValueOrDefault(name) ?? new ArrowField();
                if (type.Extension is { } extension && field.ClrType.IsPrimitive)
                {
                    file.Warn($"{file.Name}: {Prose.Quoted(name)} is of the type {Prose.Quoted(extension)}, and was "
                        + "read as the numbers that store it.");
                }

                CellSource cells = reader.RowGroups.Any(group => IsMisread(group.GetMetadata(field)!.MetaData!))
                    ? new UnreadCells((int)rows, $"{file.Name} has an encoding{place} that Wick cannot read. Leave "
                        + "the column out, or save the file with data pages of version 1 and the default encodings.")
                    : await ReadCells(reader, field, type, file);
                columns.Add(new NamedCells(CellText.Clean(name), cells));
            }

            return [.. columns];
        }
        catch (Exception failure) when (failure is not (WickException or OutOfMemoryException))
        {
            // A damaged file can make the library throw anything.
            throw new WickException(
                $"{file.Name} is a Parquet file that is damaged, or has a type or an encoding{place} that Wick "
                + $"cannot read: {failure.Message}",
                failure);
        }
    }

    private static string NameOf(DataField field) => string.Join('.', field.Path.ToList());

    // Parquet.Net 6.1 gives wrong values, and no error, for truth values in runs and for words with shared prefixes.
    private static bool IsMisread(Meta.ColumnMetaData column) =>
        column.Encodings.Contains(Meta.Encoding.DELTA_BYTE_ARRAY)
        || (column.Type == Meta.Type.BOOLEAN && (!column.Encodings.Contains(Meta.Encoding.PLAIN)
            || column.EncodingStats?.Exists(pages => pages.Encoding == Meta.Encoding.RLE) == true));

    // pandas puts its index last, where it would be taken for the target. A named one goes first, as in its CSV files.
    private static DataField[] Usable(ParquetReader reader, InputFile file)
    {
        DataField[] all = reader.Schema.DataFields;
        string[] lists =
            [.. all.Where(field => field.MaxRepetitionLevel > 0).Select(field => field.Path[0]).Distinct()];
        if (lists.Length > 0)
        {
            file.Warn($"{file.Name}: skipped {Prose.List(lists.Select(Prose.Quoted))}, whose cells are lists.");
        }

        string[] index = reader.CustomMetadata.TryGetValue("pandas", out string? json)
            && JsonElement.Parse(json).TryGetProperty("index_columns", out JsonElement names)
                ? [.. names.EnumerateArray().Select(name => name.ToString())]
                : [];
        return [.. all
            .Where(field => field.MaxRepetitionLevel == 0)
            .Where(field => !field.Name.StartsWith("__index_level_", StringComparison.Ordinal))
            .OrderBy(field => !index.Contains(field.Name))];
    }

    private static async Task<CellSource> ReadCells(
        ParquetReader reader, DataField field, ArrowField type, InputFile file)
    {
        var parts = new List<(RawColumnData Data, int Rows)>();
        var order = new List<string>();
        for (int k = 0; k < reader.RowGroupCount; k++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(k);
            if (group.RowCount == 0)
            {
                continue;
            }

            parts.Add((await group.ReadRawColumnDataBaseAsync(field), (int)group.RowCount));
            order.AddRange(type.KeepsOrder ? ParquetDictionary.Words(file, group.GetMetadata(field)!.MetaData!) : []);
        }

        CellSource Numbers<T>() where T : struct, INumber<T> => NumbersOf(Values<T>(parts, field), field, type);
        CellSource Words<T>(Func<T, string> spell, ColumnKind kind = ColumnKind.Levels) where T : struct =>
            new StringCells(Spelled(Values<T>(parts, field), spell))
            {
                Kind = kind,
                LevelOrder = order.Count > 0 ? order : null,
                IsOrdinal = type.IsOrdinal && order.Count > 0,
            };
        CellSource cells = parts[0].Data switch
        {
            RawColumnData<double> => Numbers<double>(),
            RawColumnData<float> => Numbers<float>(),
            RawColumnData<decimal> => Numbers<decimal>(),
            RawColumnData<long> => Numbers<long>(),
            RawColumnData<ulong> => Numbers<ulong>(),
            RawColumnData<int> => Numbers<int>(),
            RawColumnData<uint> => Numbers<uint>(),
            RawColumnData<short> => Numbers<short>(),
            RawColumnData<ushort> => Numbers<ushort>(),
            RawColumnData<sbyte> => Numbers<sbyte>(),
            RawColumnData<byte> => Numbers<byte>(),
            RawColumnData<bool> => Words<bool>(truth => truth ? "TRUE" : "FALSE"),
            RawColumnData<DateTime> => Words<DateTime>(SpelledDate.Show, ColumnKind.Dates),
            RawColumnData<Guid> => Words<Guid>(id => id.ToString()),
            RawColumnData<ReadOnlyMemory<char>> => Words<ReadOnlyMemory<char>>(text => CellText.Clean($"{text}")),
            RawColumnData<ReadOnlyMemory<byte>> =>
                Words<ReadOnlyMemory<byte>>(bytes => CellText.Clean(Encoding.UTF8.GetString(bytes.Span))),
            _ => throw new NotSupportedException($"It holds values of the type {field.ClrType.Name}."),
        };
        parts.ForEach(part => part.Data.Dispose());
        return cells;
    }

    // Only the values that are present are stored, with a level for each row that says whether it has one.
    private static T?[] Values<T>(List<(RawColumnData Data, int Rows)> parts, DataField field)
        where T : struct
    {
        var values = new T?[parts.Sum(part => part.Rows)];
        int row = 0;
        foreach ((RawColumnData data, int rows) in parts)
        {
            Span<T> present = ((RawColumnData<T>)data).Values;
            for (int i = 0, next = 0; i < rows; i++, row++)
            {
                bool isPresent = field.MaxDefinitionLevel == 0 || data.DefinitionLevels[i] == field.MaxDefinitionLevel;
                values[row] = isPresent ? present[next++] : null;
            }
        }

        return values;
    }

    private static string?[] Spelled<T>(T?[] values, Func<T, string> spell)
        where T : struct => Array.ConvertAll(values, value => value is { } present ? spell(present) : null);

    private static CellSource NumbersOf<T>(T?[] values, DataField field, ArrowField type)
        where T : struct, INumber<T>
    {
        if (field is TimeDataField time)
        {
            double perHour = TimeSpan.SecondsPerHour * time.Precision switch
            {
                TimeUnitPrecision.Millis => 1e3,
                TimeUnitPrecision.Micros => 1e6,
                _ => 1e9,
            };
            string?[] times = Spelled(values, value => SpelledDate.ShowTime(double.CreateChecked(value) / perHour));
            return new StringCells(times) { Kind = ColumnKind.Times };
        }

        double[] numbers = Array.ConvertAll(
            values, value => value is { } present ? double.CreateChecked(present) / type.Unit : double.NaN);
        bool areLong = typeof(T) != typeof(double) && typeof(T) != typeof(float) && type.Unit == 1
            && Array.Exists(numbers, number => Math.Abs(number) >= LargestExactWhole);
        return areLong || type.IsCategory
            ? new StringCells(Spelled(values, value => value.ToString(null, CultureInfo.InvariantCulture)))
            {
                Kind = type.IsCategory ? ColumnKind.Levels : ColumnKind.Numbers,
            }
            : new NumberCells(numbers);
    }

    /// <summary>A column that stops the work only if it is used.</summary>
    private sealed class UnreadCells(int count, string reason) : CellSource
    {
        public override int Count => count;

        public override string Text(int row) => throw new WickException(reason);
    }
}
