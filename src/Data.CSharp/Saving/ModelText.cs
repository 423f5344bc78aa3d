using System.Text;
using System.Text.Json;
using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Json;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Numeric;
using static Wick.Data.Saving.ModelFile;

namespace Wick.Data.Saving;

/// <summary>A <see cref="ModelFile"/> as JSON and back. Reading trusts nothing in the text.</summary>
internal static class ModelText
{
    private const string ChecksumKey = "checksum";

    // The constants of the 64-bit FNV-1a hash.
    private const ulong Basis = 14695981039346656037;
    private const ulong Prime = 1099511628211;

    public static string Write(ModelFile file)
    {
        using var document = JsonDocument.Parse(RecordJson.Write(file));
        return RecordJson.Write(file with { Checksum = Checksum(document.RootElement) }) + "\n";
    }

    /// <exception cref="WickException">The text is no model, is damaged, or is of a newer version.</exception>
    public static ModelFile Read(ReadOnlyMemory<byte> utf8, string name)
    {
        using JsonDocument document = Explained(name, () => JsonText.Parse(utf8, name));
        JsonElement root = document.RootElement;
        JsonElement? Key(string key, JsonValueKind kind) =>
            root.ValueKind == JsonValueKind.Object && root.TryGetProperty(key, out var value) && value.ValueKind == kind
                ? value
                : null;
        if (Key("format", JsonValueKind.String)?.ValueEquals(FormatName) != true)
        {
            throw new WickException($"{name} is not a saved model: it lacks \"format\": \"{FormatName}\".");
        }

        if (Key("version", JsonValueKind.Number)?.GetDouble() is > NewestVersion and double version)
        {
            throw new WickException(
                FormattableString.Invariant($"{name} is a model of version {version}, which is newer ")
                + $"than this Wick reads (up to {NewestVersion}). Update Wick, or fit the model again.");
        }

        return Explained(name, () =>
        {
            Require(
                Key(ChecksumKey, JsonValueKind.String)?.ValueEquals(Checksum(root)) != false,
                "its contents do not match its checksum. If it was edited on purpose, remove that key");
            var file = RecordJson.Read<ModelFile>(Encoding.UTF8.GetString(utf8.Span), "it");
            Require(file.Version >= 1, "its version is below 1");
            Check(file.Table);
            return file;
        });
    }

    /// <summary>Does some work on a file's contents, and lays any failure at the file's door.</summary>
    public static T Explained<T>(string name, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception failure) when (failure is WickException or InvalidOperationException)
        {
            // JSON that is well formed may still hold text that is no Unicode, which its reader finds only late.
            throw new WickException($"{name} is damaged, or is not a saved model: {failure.Message}", failure);
        }
    }

    /// <summary>
    /// A digest of the values, which spacing, the order of keys and the spelling of numbers do not change.
    /// </summary>
    private static string Checksum(JsonElement root) => $"{Digest(root, isRoot: true):x16}";

    private static ulong Digest(JsonElement element, bool isRoot = false) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject()
            .Where(key => !(isRoot && key.NameEquals(ChecksumKey)))
            .OrderBy(key => key.Name, StringComparer.Ordinal)
            .Aggregate(Basis, (hash, key) => Mix(Mix(hash, Digest(key.Name)), Digest(key.Value))),
        JsonValueKind.Array => element.EnumerateArray().Aggregate(Basis, (hash, item) => Mix(hash, Digest(item))),
        JsonValueKind.Number => BitConverter.DoubleToUInt64Bits(element.GetDouble() + 0.0),
        JsonValueKind.String => Digest(element.GetString()!),
        _ => Digest(element.GetRawText()),
    };

    private static ulong Digest(string text) =>
        Encoding.UTF8.GetBytes(text).Aggregate(Basis, (hash, piece) => (hash ^ piece) * Prime);

    private static ulong Mix(ulong hash, ulong value)
    {
        for (int shift = 0; shift < 64; shift += 8)
        {
            hash = (hash ^ (byte)(value >> shift)) * Prime;
        }

        return hash;
    }

    private static void Check(TableCoding table)
    {
        // The reader lets a key of a positional record be absent.
        TableSchema schema = table.Schema;
        object?[] parts =
            [schema?.Source, schema?.Headings, schema?.Parameters, schema?.Features, table.Features, table.Target];
        Require(parts.All(part => part is not null), "the table lacks a part");
        Require(
            schema!.Computed?.All(variable => variable?.Suits(schema.Headings.Count) == true) != false,
            "a variable of the formula is not whole");
        int?[] places = [schema.Target, schema.Weights, .. schema.Parameters.Values, .. schema.Features];
        Require(
            places.All(place => place is null || (place >= 0 && place < schema.Width))
                && !(schema.Weights >= schema.Headings.Count)
                && schema.Headings.All(heading => heading is null == schema.Headings[0] is null),
            "the table names a column that it does not have");
        Require(
            table.Features.Count == schema.Features.Count && table.Features.All(IsWhole), "a feature is not whole");
        bool suits = table.Target.Form == TargetForm.Factor
            ? table.Target.Levels is null
            : table.Target is { Classes: null, IsNoise: false, Levels: [_, _, ..] levels }
                && levels.OfType<string>().Distinct().Count() == levels.Count && schema.Parameters.Count == 0;
        Require(suits, "the target's levels do not suit its form");
    }

    private static bool IsWhole(FeatureCode? code) => code is { Width: > 0, Spread: > 0 }
        && code.Centers.Count == code.Width && code.Levels.OfType<string>().Distinct().Count() == code.Levels.Count
        && (code.Kind == ColumnKind.Levels ? code.Levels.Count >= code.Width : code.Width == 1);
}
