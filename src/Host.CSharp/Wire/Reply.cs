using System.Buffers;
using System.Text.Json;
using Wick.Data.Json;
using Wick.Numeric;

namespace Wick.Host.Wire;

/// <summary>JSON with a result and its warnings, or with an error and its kind; and the result's arrays.</summary>
internal sealed class Reply
{
    private readonly ArrayBufferWriter<byte> text = new();
    private readonly NumberBuffer numbers = new();

    private Reply(Action<Utf8JsonWriter> writeMembers) => JsonOutput.AppendLine(text, json =>
    {
        numbers.TakeArraysOf(json);
        writeMembers(json);
    });

    public ReadOnlySpan<byte> Text => text.WrittenSpan;

    public ReadOnlySpan<double> Numbers => numbers.Numbers;

    public static Reply Of(Request request, Action<Request, Utf8JsonWriter> operation) => new(json =>
    {
        json.WriteObject("result", () => operation(request, json));
        json.WriteStrings("warnings", request.Warnings.Distinct().Select(request.Reword));
    });

    public static Reply Of(Exception failure, Func<string, string>? reword = null)
    {
        (string kind, string message) = Describe(failure);
        return new Reply(json =>
        {
            json.WriteString("error", kind);
            json.WriteString("message", reword?.Invoke(message) ?? message);
        });
    }

    private static (string Kind, string Message) Describe(Exception failure) => failure switch
    {
        AggregateException { InnerException: { } first } => Describe(first),
        OperationCanceledException => ("cancelled", "Interrupted."),
        WickException => ("input", failure.Message),
        IOException or UnauthorizedAccessException => ("file", failure.Message),
        OutOfMemoryException => ("memory", "The problem does not fit in this machine's memory."),
        _ => ("fault", $"This is a fault in Wick. {failure}"),
    };
}
