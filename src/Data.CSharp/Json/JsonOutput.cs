using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Wick.Data.Json;

/// <summary>
/// Writes numbers as results promise them: infinities are the strings "inf" and "-inf", and NaN is null.
/// </summary>
internal static class JsonOutput
{
    /// <summary>One object and a line break, in UTF-8.</summary>
    public static ReadOnlySpan<byte> Line(Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new ArrayBufferWriter<byte>();
        AppendLine(buffer, writeMembers);
        return buffer.WrittenSpan;
    }

    /// <summary>One object, with no line break.</summary>
    public static string Text(Action<Utf8JsonWriter> writeMembers) => Encoding.UTF8.GetString(Line(writeMembers)[..^1]);

    public static void AppendLine(IBufferWriter<byte> buffer, Action<Utf8JsonWriter> writeMembers)
    {
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        buffer.Write("\n"u8);
    }

    /// <summary>A string whose plus signs are not escaped, so that it can be copied to a command line.</summary>
    public static void WriteExpression(this Utf8JsonWriter json, string key, string text)
    {
        json.WritePropertyName(key);
        json.WriteRawValue($"\"{string.Join('+', text.Split('+').Select(piece => JsonEncodedText.Encode(piece)))}\"");
    }

    public static void WriteRealValue(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value + 0.0); // The sum turns −0 into 0.
        }
        else if (double.IsNaN(value))
        {
            json.WriteNullValue();
        }
        else if (NumberBuffer.Of(json) is not null)
        {
            json.WriteRawValue(value > 0 ? "Infinity" : "-Infinity", skipInputValidation: true);
        }
        else
        {
            json.WriteStringValue(value > 0 ? "inf" : "-inf");
        }
    }

    public static void WriteReal(this Utf8JsonWriter json, string key, double? value)
    {
        json.WritePropertyName(key);
        json.WriteRealValue(value ?? double.NaN);
    }

    public static void WriteRealsValue(this Utf8JsonWriter json, IReadOnlyList<double> values)
    {
        if (NumberBuffer.Of(json) is { } buffer)
        {
            buffer.Write(json, [values.Count], [values]);
            return;
        }

        json.WriteStartArray();
        for (int i = 0; i < values.Count; i++)
        {
            json.WriteRealValue(values[i]);
        }

        json.WriteEndArray();
    }

    public static void WriteReals(this Utf8JsonWriter json, string key, IReadOnlyList<double>? values)
    {
        json.WritePropertyName(key);
        if (values is null)
        {
            json.WriteNullValue();
        }
        else
        {
            json.WriteRealsValue(values);
        }
    }

    public static void WriteObject(this Utf8JsonWriter json, string key, Action writeMembers)
    {
        json.WriteStartObject(key);
        writeMembers();
        json.WriteEndObject();
    }

    /// <summary>An array with one object for each item.</summary>
    public static void WriteObjects<T>(
        this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string key, IEnumerable<string> values)
    {
        json.WriteStartArray(key);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }
}
