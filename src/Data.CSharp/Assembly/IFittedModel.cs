using System.Text.Json;
using Wick.Numeric;

namespace Wick.Data.Assembly;

/// <summary>What a saved model of any kind can do once it is solved.</summary>
internal interface IFittedModel
{
    InferenceResult Result { get; }

    Forecast Predict(NewData data, Action<string> warn, CancellationToken token);

    /// <summary>Writes the keys that describe the prior.</summary>
    void WriteModel(Utf8JsonWriter json, TableCoding coding);
}
