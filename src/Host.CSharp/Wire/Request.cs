using System.Collections.Concurrent;
using System.Text.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Host.Wire;

/// <summary>
/// The arguments of a call, whose types the caller has checked. One that is left out is null. An array is
/// {"address": …, "shape": […]}, and a number that is not finite is a string.
/// </summary>
internal sealed class Request(JsonElement root, CancellationToken token)
{
    private readonly ConcurrentQueue<string> warnings = [];

    public CancellationToken Token => token;

    public IEnumerable<string> Warnings => warnings;

    public IEnumerable<string> Keys => root.EnumerateObject().Select(member => member.Name);

    public string Json => root.GetRawText();

    public InferenceOptions Options
    {
        get
        {
            var defaults = new InferenceOptions();
            return Part("options") is not { } given ? defaults : new InferenceOptions
            {
                Orders = given.Wholes("orders") ?? defaults.Orders,
                Tolerance = given.Number("tolerance") ?? defaults.Tolerance,
                MaxSweeps = given.Whole("maxSweeps") ?? defaults.MaxSweeps,
                Samples = given.Whole("samples") ?? defaults.Samples,
                Accuracy = given.Number("accuracy"),
                Seed = given.Whole("seed") ?? defaults.Seed,
                EstimateError = given.Find("estimateError")?.GetBoolean() ?? defaults.EstimateError,
                FullCovariance = given.IsSet("fullCovariance"),
            };
        }
    }

    public void Warn(string message) => warnings.Enqueue(message);

    /// <summary>Passes on a result's notes, and says so if it cannot be trusted.</summary>
    public void WarnOf(InferenceResult result)
    {
        foreach (string note in result.Notes)
        {
            Warn(note);
        }

        if (DoubtOf(result) is { } doubt)
        {
            Warn(doubt);
        }
    }

    /// <summary>What a user who never reads the verdict must still be told.</summary>
    public static string? DoubtOf(InferenceResult result) => result switch
    {
        { Verdict: Verdict.Unreliable, ErrorEstimate: { } error } => FormattableString.Invariant(
            $"The result is unreliable: log Z may be off by {error:G2}. `Accuracy` works until it is closer."),
        { Converged: false, Verdict: not Verdict.Reliable } => "EP did not converge.",
        _ => null,
    };

    public string Reword(string message) => ArgumentWording.Of(
        message,
        property => Part("renamed")?.Text(property),
        number => Find("columns") is null ? null : Parts("columns").ElementAtOrDefault(number - 1)?.Text("name"));

    public Request? Part(string key) => Find(key) is { } part ? new Request(part, token) : null;

    public IEnumerable<Request> Parts(string key) =>
        root.GetProperty(key).EnumerateArray().Select(part => new Request(part, token));

    public string? Text(string key) => Find(key)?.GetString();

    public string[]? Texts(string key) => Find(key)?.EnumerateArray().Select(entry => entry.GetString()!).ToArray();

    public bool IsSet(string key) => Find(key)?.GetBoolean() ?? false;

    public int? Whole(string key) => Find(key)?.GetInt32();

    public int[]? Wholes(string key) => Find(key)?.EnumerateArray().Select(entry => entry.GetInt32()).ToArray();

    public long Handle(string key) => root.GetProperty(key).GetInt64();

    public double? Number(string key) => Find(key) switch
    {
        { ValueKind: JsonValueKind.String } text =>
            NumberText.TryParse(text.GetString(), out double value) ? value : double.NaN,
        var number => number?.GetDouble(),
    };

    public ArrayView? Array(string key) =>
        Part(key) is { } array ? new ArrayView(key, (nint)array.Handle("address"), array.Wholes("shape")!) : null;

    /// <summary>The member of an enumeration that a word names.</summary>
    public T? Choice<T>(string key)
        where T : struct, Enum
    {
        string[] names = [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())];
        return Text(key) is not { } word ? null
            : names.Contains(word) ? Enum.Parse<T>(word, ignoreCase: true)
            : throw new WickException($"{key} is {Prose.Quoted(word)}, but takes {Prose.List(names)}.");
    }

    private JsonElement? Find(string key) =>
        root.TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;
}
