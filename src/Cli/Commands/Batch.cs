using System.Buffers;
using Wick.Cli.Reports;
using Wick.Cli.Shell;
using Wick.Data.Json;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary>Solves many problems on all cores, and prints one line of JSON for each, in their order.</summary>
/// <param name="count">The number of problems.</param>
/// <param name="place">Where a problem is in its file, for messages.</param>
/// <param name="solve">Solves one problem, and hands its warnings to the action.</param>
internal sealed class Batch(int count, Func<int, string> place, Func<int, Action<string>, Answer> solve)
{
    // Enough chunks to keep every core busy to the end, but each large enough to pay for its task and its write.
    private const int ChunksForEachCore = 32;
    private const int LargestChunk = 128;

    // With a chunk waiting behind each one that runs, no core is idle while results are written.
    private static int ChunksAtOnce => 2 * Environment.ProcessorCount;

    public ExitStatus Run(Terminal terminal)
    {
        using ProgressBar progress = terminal.StartProgress();
        int size = Math.Clamp(count / (ChunksForEachCore * Environment.ProcessorCount), 1, LargestChunk);
        var running = new Queue<Task<Chunk>>();
        var warned = new HashSet<string>();
        (int started, int done, int bad, int unconverged) = (0, 0, 0, 0);
        while (done < count)
        {
            for (; started < count && running.Count < ChunksAtOnce; started += size)
            {
                var next = new Chunk(started, Math.Min(started + size, count));
                running.Enqueue(Task.Run(() => Solve(next, isAlone: false, terminal.Token)));
            }

            Chunk chunk = running.Dequeue().GetAwaiter().GetResult();
            if (chunk.Next < chunk.End)
            {
                // The others end, or stop at a large problem of their own, and leave the memory to this one.
                Task.WaitAll(running, terminal.Token);
                Solve(chunk, isAlone: true, terminal.Token);
            }

            foreach (string warning in chunk.Warnings.Where(warned.Add))
            {
                terminal.Warn(warning);
            }

            terminal.Write(chunk.Output.WrittenSpan);
            (done, bad, unconverged) = (Math.Min(done + size, count), bad + chunk.Bad, unconverged + chunk.Unconverged);
            progress.Report("problems", done, (double)done / count);
        }

        if (bad + unconverged > 0)
        {
            terminal.Warn(
                $"Of {Prose.Count(count, "problem")}, {bad} gave an error and {unconverged} did not converge.");
        }

        return bad > 0 ? ExitStatus.BadInput : unconverged > 0 ? ExitStatus.NotConverged : ExitStatus.Done;
    }

    // Beside others, it stops at the first problem that needs more than its share of the memory.
    private Chunk Solve(Chunk chunk, bool isAlone, CancellationToken token)
    {
        Hardware.Sharers.Value = isAlone ? 1 : Math.Min(ChunksAtOnce, count);
        for (; chunk.Next < chunk.End; chunk.Next++)
        {
            int i = chunk.Next;
            token.ThrowIfCancellationRequested();
            try
            {
                Answer answer = solve(i, chunk.Warnings.Add);
                JsonOutput.AppendLine(chunk.Output, answer.WriteMembers);
                chunk.Unconverged += answer.Status == ExitStatus.NotConverged ? 1 : 0;
            }
            catch (Exception failure) when (!isAlone && failure.GetBaseException() is OutOfMemoryException)
            {
                break;
            }
            catch (Exception failure) when (failure is not OperationCanceledException)
            {
                // Not even a fault in Wick may cost the other lines their results.
                string cause = FlagWording.Of(Failures.Describe(failure).Message);
                string message = cause.StartsWith(place(i), StringComparison.Ordinal) ? cause : $"{place(i)}: {cause}";
                JsonOutput.AppendLine(chunk.Output, json => json.WriteString("error", message));
                chunk.Bad++;
            }
        }

        return chunk;
    }

    private sealed class Chunk(int first, int end)
    {
        /// <summary>The first problem that has no result yet.</summary>
        public int Next { get; set; } = first;

        public int End => end;

        public ArrayBufferWriter<byte> Output { get; } = new();

        public List<string> Warnings { get; } = [];

        public int Bad { get; set; }

        public int Unconverged { get; set; }
    }
}
