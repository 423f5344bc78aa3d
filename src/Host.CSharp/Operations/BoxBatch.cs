using System.Collections.Concurrent;
using System.Text.Json;
using Wick.Data.Json;
using Wick.Host.Wire;
using Wick.Numeric;

namespace Wick.Host.Operations;

/// <summary>Solves boxes of one size on all cores, and stacks their results. What a box lacks is NaN.</summary>
internal sealed class BoxBatch
{
    private readonly int[] shape;
    private readonly List<Stack> stacks = [];
    private readonly string?[] verdicts;
    private readonly string[] methods;
    private readonly ConcurrentBag<(int Box, string Text)> notes = [];

    /// <param name="shape">The axes that run over the boxes.</param>
    /// <param name="weights">The size of the covariance, if there is a design.</param>
    /// <param name="limited">The number of variables with limits.</param>
    /// <param name="wanted">What is asked for besides the probability and the moments.</param>
    /// <param name="options">The options.</param>
    public BoxBatch(int[] shape, int? weights, int limited, BoxRequest wanted, InferenceOptions options)
    {
        int count = shape.Aggregate(1, (product, length) => checked(product * length)), given = weights ?? limited;
        (this.shape, verdicts, methods) = (shape, new string?[count], new string[count]);
        if (wanted.Quantile is not null)
        {
            AddNumber("quantile", box => box.Quantile);
            AddNumber("quantileError", box => box.QuantileError);
        }

        AddNumber("probability", box => Math.Exp(box.LogZ));
        AddNumber("complement", box => box.Complement);
        AddNumber("logZ", box => box.LogZ);
        AddNumber("errorEstimate", box => box.ErrorEstimate);
        AddNumber("converged", box => box.Converged ? 1 : 0);
        AddNumber("logZEP", box => box.LogZEP);
        AddNumber("logR", box => box.LogR);
        AddVector(null, "mean", limited, box => box.Mean);
        AddVector(null, "variance", limited, box => box.Variance);
        if (options.FullCovariance)
        {
            AddMatrix(null, "covariance", limited, limited, box => box.Covariance);
        }

        if (weights is not null)
        {
            AddVector("weights", "mean", given, box => box.Weights?.Mean);
            AddVector("weights", "variance", given, box => box.Weights?.Variance);
        }

        if (wanted.Gradient)
        {
            AddVector("gradient", "mean", given, box => box.Gradient?.Mean);
            AddVector("gradient", "lower", limited, box => box.Gradient?.Lower);
            AddVector("gradient", "upper", limited, box => box.Gradient?.Upper);
            AddMatrix("gradient", "covariance", given, given, box => box.Gradient?.Covariance);
        }

        if (wanted.Draws > 0)
        {
            AddMatrix(null, "draws", wanted.Draws, given, box => box.Draws);
        }
    }

    private delegate void Filler(BoxResult box, Span<double> place);

    private int Count => methods.Length;

    /// <summary>Solves every box, or fails with the first that is wrong.</summary>
    public void Solve(Func<int, BoxResult> solve, bool isShared, CancellationToken token)
    {
        var failures = new ConcurrentDictionary<long, WickException>();
        var options = new ParallelOptions
        {
            CancellationToken = token,
            MaxDegreeOfParallelism = isShared ? Environment.ProcessorCount : 1,
        };
        ParallelLoopResult loop = Parallel.For(0, Count, options, (box, state) =>
        {
            try
            {
                Store(box, solve(box));
            }
            catch (WickException failure)
            {
                failures[box] = failure;
                state.Break();
            }
        });
        if (loop.LowestBreakIteration is { } first)
        {
            throw new WickException($"{NameOf((int)first)}: {failures[first].Message}", failures[first]);
        }
    }

    public void Write(Utf8JsonWriter json, Request request)
    {
        void WriteAll(IEnumerable<Stack> group)
        {
            foreach (Stack stack in group)
            {
                json.WritePropertyName(stack.Key);
                NumberBuffer.Of(json)!.Write(json, [.. shape, .. stack.Shape], [stack.Values]);
            }
        }

        WriteAll(stacks.Where(stack => stack.Group is null));
        foreach (var group in stacks.Where(stack => stack.Group is not null).GroupBy(stack => stack.Group!))
        {
            json.WriteObject(group.Key, () => WriteAll(group));
        }

        json.WriteStrings("verdict", verdicts!);
        json.WriteStrings("method", methods);
        string[] all = [.. notes.OrderBy(note => note.Box).ThenBy(note => note.Text, StringComparer.Ordinal)
            .Select(note => $"{NameOf(note.Box)}: {note.Text}")];
        json.WriteStrings("notes", all.Select(request.Reword));
        if (all.Length > 0)
        {
            request.Warn(all.Length == 1 ? all[0] : $"{all[0]} The result's notes have {all.Length - 1} more.");
        }
    }

    private void Store(int box, BoxResult result)
    {
        foreach (Stack stack in stacks)
        {
            int size = stack.Values.Length / Count;
            stack.Fill(result, stack.Values.AsSpan(box * size, size));
        }

        verdicts[box] = result.Verdict is { } verdict ? ResultJson.NameOf(verdict) : null;
        methods[box] = ResultJson.NameOf(result.Method);
        foreach (string note in Request.DoubtOf(result) is { } doubt ? [.. result.Notes, doubt] : result.Notes)
        {
            notes.Add((box, note));
        }
    }

    private string NameOf(int box)
    {
        int[] index = new int[shape.Length];
        for (int axis = shape.Length - 1; axis >= 0; axis--)
        {
            (box, index[axis]) = Math.DivRem(box, shape[axis]);
        }

        return $"Box [{string.Join(", ", index)}]";
    }

    private void AddNumber(string key, Func<BoxResult, double?> value) =>
        Add(null, key, [], (box, place) => place[0] = value(box) ?? double.NaN);

    private void AddVector(string? group, string key, int length, Func<BoxResult, IReadOnlyList<double>?> vector) =>
        Add(group, key, [length], (box, place) => Copy(vector(box), place));

    private void AddMatrix(
        string? group, string key, int rows, int columns,
        Func<BoxResult, IEnumerable<IReadOnlyList<double>>?> matrix) =>
        Add(group, key, [rows, columns], (box, place) =>
        {
            foreach (var (i, row) in (matrix(box) ?? []).Index())
            {
                Copy(row, place[(i * columns)..]);
            }
        });

    private void Add(string? group, string key, int[] entry, Filler fill)
    {
        double size = entry.Aggregate((double)Count, (product, length) => product * length);
        double[] values = size <= Array.MaxLength
            ? new double[(int)size]
            : throw new WickException($"The batch's {key} would have too many entries. Split the batch.");
        Array.Fill(values, double.NaN);
        stacks.Add(new Stack(group, key, entry, values, fill));
    }

    private static void Copy(IReadOnlyList<double>? values, Span<double> place)
    {
        for (int i = 0; i < values?.Count; i++)
        {
            place[i] = values[i];
        }
    }

    /// <summary>One result key of every box, where the shape is that of one box's entry.</summary>
    private sealed record Stack(string? Group, string Key, int[] Shape, double[] Values, Filler Fill);
}
