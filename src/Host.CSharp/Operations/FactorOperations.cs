using System.Collections.Concurrent;
using System.Text.Json;
using Wick.Compilation;
using Wick.Compilation.Compiling;
using Wick.Data.Json;
using Wick.Host.Wire;
using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.Host.Operations;

/// <summary>A request gives its factor as "factor", a name or a path, or as "source", the text of a file.</summary>
internal static class FactorOperations
{
    // An assembly is never unloaded, so each text is loaded once.
    private static readonly ConcurrentDictionary<string, FactorType> Compiled = [];

    public static FactorType TypeOf(Request request) => request.Text("source") is { } source
        ? Compiled.GetOrAdd(source, text => FactorType.Compile(text))
        : FactorType.Load(request.Text("factor")!);

    public static void Describe(Request request, Utf8JsonWriter json)
    {
        FactorType type = TypeOf(request);
        json.WriteString("name", type.Name);
        json.WriteString("source", type.Source);
        json.WriteBoolean("isNamed", FactorKinds.Find(type.Name) == type.Kind);
        json.WriteObject("parameters", () =>
        {
            foreach ((string name, double? value) in type.Parameters)
            {
                json.WriteReal(name, value);
            }
        });
    }

    public static void Check(Request request, Utf8JsonWriter json)
    {
        FactorType type = TypeOf(request);
        Request held = request.Part("parameters")!;
        int cases = request.Whole("cases")!.Value;
        CheckReport report = type.Check(
            request.Whole("seed")!.Value,
            cases > 0 ? cases : throw new WickException($"cases must be at least 1, but is {cases}."),
            held.Keys.ToDictionary(name => name, name => held.Number(name)!.Value),
            request.Token);
        CheckJson.Write(json, type.Name, report);
    }

    public static void Derive(Request request, Utf8JsonWriter json)
    {
        (string format, int order) = (request.Text("format")!, request.Whole("order")!.Value);
        int most = format == "csharp" ? Limits.CompiledOrder : Limits.PrintedOrder;
        if (order < 1 || order > most)
        {
            throw new WickException($"order must be from 1 to {most}, but is {order}.");
        }

        json.WriteString("source", FactorText.Of(TypeOf(request).Source).Use(file => format switch
        {
            "text" => file.Derive(order).ToText(),
            "latex" => file.Derive(order).ToLatex(),
            "csharp" => file.ToCSharp("Wick.Factors"),
            _ => throw new WickException($"format is '{format}', but takes text, latex and csharp."),
        }));
    }
}
