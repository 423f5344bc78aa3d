using System.Text;

namespace Wick.Data.Formats;

/// <summary>
/// What Parquet's own types leave unsaid about a column. pandas, R and polars keep it in the file as an Arrow schema.
/// </summary>
/// <param name="IsCategory">Whether the values are levels, even if they are numbers.</param>
/// <param name="KeepsOrder">Whether the order in which the levels are stored is their author's.</param>
/// <param name="IsOrdinal">Whether that order is from lowest to highest.</param>
/// <param name="Unit">What a value is divided by. A duration becomes a number of days.</param>
/// <param name="Extension">The name of a type that some program has defined, such as pandas.period.</param>
internal sealed record ArrowField(
    bool IsCategory = false, bool KeepsOrder = false, bool IsOrdinal = false, double Unit = 1, string? Extension = null)
{
    // The places of the entries in the tables of Arrow's Message.fbs and Schema.fbs.
    private const int MessageHeader = 2;
    private const int SchemaFields = 1;
    private const int FieldName = 0;
    private const int FieldTypeCode = 2;
    private const int FieldType = 3;
    private const int FieldDictionary = 4;
    private const int FieldMetadata = 6;
    private const int DictionaryIsOrdered = 2;
    private const byte DurationCode = 18;

    /// <summary>The fields by name, from the schema in base 64; none if there is no schema.</summary>
    public static Dictionary<string, ArrowField> ReadAll(string? schema)
    {
        if (schema is null)
        {
            return [];
        }

        // The message follows its length, which since Arrow 0.15 follows a marker.
        byte[] bytes = Convert.FromBase64String(schema);
        FlatTable message = FlatTable.At(bytes, BitConverter.ToInt32(bytes) == -1 ? 2 * sizeof(int) : sizeof(int));
        return message.Table(MessageHeader).Tables(SchemaFields).DistinctBy(field => field.Text(FieldName))
            .ToDictionary(field => field.Text(FieldName), Read);
    }

    private static ArrowField Read(FlatTable field)
    {
        var metadata = field.Tables(FieldMetadata).ToLookup(entry => entry.Text(0), entry => entry.Text(1));
        bool isCategory = field.Place(FieldDictionary) > 0;

        // polars stores the levels of a Categorical as they come, and sorts them by the alphabet.
        bool isSorted = metadata.Any(entry => entry.Key.StartsWith("_PL_CATEGORICAL", StringComparison.Ordinal));

        // The units are seconds, milliseconds (the default), microseconds and nanoseconds.
        double unit = field.Byte(FieldTypeCode, 0) == DurationCode
            ? TimeSpan.SecondsPerDay * Math.Pow(1000, field.Table(FieldType).Byte(0, 1))
            : 1;
        bool isOrdinal = isCategory && field.Table(FieldDictionary).Byte(DictionaryIsOrdered, 0) != 0;
        return new(
            isCategory, isCategory && !isSorted, isOrdinal, unit, metadata["ARROW:extension:name"].FirstOrDefault());
    }

    /// <summary>A FlatBuffers table. It starts with the distance back to a list of its entries' offsets.</summary>
    private readonly record struct FlatTable(byte[] Bytes, int Start)
    {
        public static FlatTable At(byte[] bytes, int pointer) =>
            new(bytes, pointer + BitConverter.ToInt32(bytes, pointer));

        /// <summary>Where an entry is; 0 if it is left out.</summary>
        public int Place(int entry)
        {
            (int list, int slot) = (Start - BitConverter.ToInt32(Bytes, Start), sizeof(ushort) * (entry + 2));
            int offset = slot < BitConverter.ToUInt16(Bytes, list) ? BitConverter.ToUInt16(Bytes, list + slot) : 0;
            return offset > 0 ? Start + offset : 0;
        }

        public byte Byte(int entry, byte absent) => Place(entry) is > 0 and var place ? Bytes[place] : absent;

        public FlatTable Table(int entry) => At(Bytes, Place(entry));

        public string Text(int entry) => Encoding.UTF8.GetString(Bytes, First(entry), Length(entry));

        public IEnumerable<FlatTable> Tables(int entry)
        {
            (byte[] bytes, int first) = (Bytes, First(entry));
            return Enumerable.Range(0, Length(entry)).Select(k => At(bytes, first + k * sizeof(int)));
        }

        // A list or a text is its length, and then its items.
        private int Length(int entry) => Place(entry) > 0 ? BitConverter.ToInt32(Bytes, Table(entry).Start) : 0;

        private int First(int entry) => Place(entry) > 0 ? Table(entry).Start + sizeof(int) : 0;
    }
}
