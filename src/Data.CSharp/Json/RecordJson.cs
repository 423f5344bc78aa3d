using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Json;

/// <summary>An abstract record whose subclass ThingCode is saved with the key <c>"term": "thing"</c>.</summary>
internal interface ISavedByKind;

/// <summary>Plain records as JSON and back, by their public properties. A new property needs no code here.</summary>
internal static class RecordJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        IgnoreReadOnlyProperties = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        AllowOutOfOrderMetadataProperties = true,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { ListKinds } },
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false),
            new RealConverter(),
        },
    };

    public static string Write<T>(T record) => JsonSerializer.Serialize(record, Options);

    /// <summary>Reads a record. The subject starts the sentence of a message.</summary>
    public static T Read<T>(string json, string subject)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Options)
                ?? throw new WickException($"{subject} must be a JSON object, but is null.");
        }
        catch (NotSupportedException failure)
        {
            throw new WickException($"{subject} has a term of no kind.", failure);
        }
        catch (JsonException failure)
        {
            throw new WickException(
                $"{subject} is not valid at {failure.Path}: {failure.Message.Split(" Path:")[0]}", failure);
        }
    }

    private static void ListKinds(JsonTypeInfo info)
    {
        if (info.Type is { IsAbstract: true } type && type.IsAssignableTo(typeof(ISavedByKind)))
        {
            info.PolymorphismOptions = new JsonPolymorphismOptions { TypeDiscriminatorPropertyName = "term" };
            foreach (Type kind in type.Assembly.GetTypes().Where(kind => !kind.IsAbstract && kind.IsSubclassOf(type)))
            {
                info.PolymorphismOptions.DerivedTypes.Add(
                    new JsonDerivedType(kind, JsonNamingPolicy.CamelCase.ConvertName(kind.Name[..^"Code".Length])));
            }
        }
    }

    /// <summary>Infinities are the strings "inf" and "-inf", as in results.</summary>
    private sealed class RealConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && NumberText.TryParse(reader.GetString(), out double value)
                ? value
                : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteRealValue(value);
    }
}
