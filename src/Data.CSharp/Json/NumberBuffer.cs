using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Wick.Data.Json;

/// <summary>
/// Holds the arrays of a result for a reader in the same process, so that they are never text. In the JSON each is
/// {"$start": its place among the numbers, "$shape": its lengths}, and an infinite scalar is a bare Infinity.
/// </summary>
internal sealed class NumberBuffer
{
    /// <summary>Null in a process that only writes text, which then looks nothing up.</summary>
    private static ConditionalWeakTable<Utf8JsonWriter, NumberBuffer>? attached;

    private readonly List<double> numbers = [];

    public ReadOnlySpan<double> Numbers => CollectionsMarshal.AsSpan(numbers);

    /// <summary>The buffer that takes a writer's arrays; null if they are to be text.</summary>
    public static NumberBuffer? Of(Utf8JsonWriter json) =>
        attached is not null && attached.TryGetValue(json, out NumberBuffer? buffer) ? buffer : null;

    public void TakeArraysOf(Utf8JsonWriter json) => LazyInitializer.EnsureInitialized(ref attached).Add(json, this);

    /// <summary>Writes an array of the given shape, whose entries are those of the pieces in turn.</summary>
    public void Write(Utf8JsonWriter json, ReadOnlySpan<int> shape, IEnumerable<IReadOnlyList<double>> pieces)
    {
        json.WriteStartObject();
        json.WriteNumber("$start", numbers.Count);
        json.WriteStartArray("$shape");
        foreach (int length in shape)
        {
            json.WriteNumberValue(length);
        }

        json.WriteEndArray();
        json.WriteEndObject();
        foreach (IReadOnlyList<double> piece in pieces)
        {
            numbers.AddRange(piece);
        }
    }
}
