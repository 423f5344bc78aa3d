using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text.Json;
using Wick.Host.Operations;
using Wick.Host.Wire;

namespace Wick.Host;

/// <summary>
/// The C functions. The caller numbers its calls, and may make them from many threads. No exception may leave one,
/// since that would end the process.
/// </summary>
internal static unsafe class Exports
{
    private static readonly ConcurrentDictionary<long, CancellationTokenSource> Running = [];

    /// <summary>
    /// Answers a request in UTF-8 JSON, and keeps the reply under the call's number. The sizes are those of the reply's
    /// text and numbers. Returns 0, or 1 if there was no memory even for a reply.
    /// </summary>
    [UnmanagedCallersOnly]
    public static int Call(long call, byte* text, int length, long* sizes)
    {
        try
        {
            Reply reply = Answer(new ReadOnlySpan<byte>(text, length), Running.GetOrAdd(call, _ => new()).Token);
            (sizes[0], sizes[1]) = (reply.Text.Length, reply.Numbers.Length);
            Handles.Keep(call, reply);
            return 0;
        }
        catch (OutOfMemoryException)
        {
            return 1;
        }
        finally
        {
            Running.TryRemove(call, out _);
        }
    }

    /// <summary>Copies a call's reply into the caller's memory.</summary>
    [UnmanagedCallersOnly]
    public static void Read(long call, byte* text, double* numbers)
    {
        Reply reply = Handles.Get<Reply>(call);
        reply.Text.CopyTo(new Span<byte>(text, reply.Text.Length));
        reply.Numbers.CopyTo(new Span<double>(numbers, reply.Numbers.Length));
    }

    /// <summary>Stops a call, even one that has yet to begin.</summary>
    [UnmanagedCallersOnly]
    public static void Cancel(long call) => Running.GetOrAdd(call, _ => new()).Cancel();

    /// <summary>Forgets a reply or a model.</summary>
    [UnmanagedCallersOnly]
    public static void Release(long handle) => Handles.Release(handle);

    private static Reply Answer(ReadOnlySpan<byte> text, CancellationToken token)
    {
        Request? request = null;
        try
        {
            request = new Request(JsonElement.Parse(text), token);
            Action<Request, Utf8JsonWriter> operation = request.Text("operation") switch
            {
                "box" => BoxOperation.Run,
                "ising" => ProblemOperations.Ising,
                "solve" => ProblemOperations.Solve,
                "factor" => FactorOperations.Describe,
                "check" => FactorOperations.Check,
                "derive" => FactorOperations.Derive,
                "gp" => ModelOperations.FitProcess,
                "glm" => ModelOperations.FitRegression,
                "predict" => ModelOperations.Predict,
                "ask" => ModelOperations.Ask,
                "compare" => ModelOperations.Compare,
                "save" => ModelOperations.Save,
                "load" => ModelOperations.Load,
                var unknown => throw new InvalidOperationException($"There is no operation '{unknown}'."),
            };
            return Reply.Of(request, operation);
        }
        catch (Exception failure)
        {
            return Reply.Of(failure, request is null ? null : request.Reword);
        }
    }
}
