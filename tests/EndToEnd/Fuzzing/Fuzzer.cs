using System.Globalization;
using System.Text.RegularExpressions;
using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.EndToEnd.Tests.Fuzzing;

/// <summary>Gives a reader damaged copies of good texts. It must give a result or a clear error, cheaply.</summary>
/// <remarks>
/// WICK_FUZZ=20 tries 20 times as many, and holds each to a second of the processor. Run no other tests beside that.
/// </remarks>
internal static partial class Fuzzer
{
    // All that one reading may allocate, garbage included. That bounds its time too, without a clock.
    private const long MostBytes = 300_000_000;
    private const int LongRun = 3000;

    private static readonly int Scale =
        int.Parse(Environment.GetEnvironmentVariable("WICK_FUZZ") ?? "1", CultureInfo.InvariantCulture);

    private static readonly string[] Odd =
    [
        "0", "-1", "1", "2", "0.5", "1e308", "-1e308", "1e-320", "1e999", "999999", "2147483647", "2147483648",
        "99999999999999999999", "nan", "inf", "null", "true", "[]", "{}", "\"\"", "(", ")", "[", "`", "\"", "\\", ",",
        "-", "^", "\n", "\0", "é", "٣", "😀",
    ];

    public static void Run(int count, string[] seeds, Action<string> read)
    {
        Array.ForEach(seeds, read);
        var random = new Random(27);
        string[][] originals = [.. seeds.Select(seed => Token().Matches(seed).Select(token => token.Value).ToArray())];
        string[] words = [.. originals.SelectMany(tokens => tokens).Distinct()];
        var faults = new List<string>();
        int refused = 0;
        for (int trial = 0; trial < count * Scale; trial++)
        {
            List<string> tokens = [.. originals[trial % seeds.Length]];
            string[] changes = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Damage(tokens, words, random))];
            if (Try(string.Concat(tokens), read, ref refused) is { } fault)
            {
                faults.Add($"Text {trial % seeds.Length} with {string.Join(" and ", changes)}: {fault}");
            }
        }

        Assert.True(faults.Count == 0, $"{faults.Count} faults.\n{string.Join('\n', faults.Take(30))}");

        // Damage that is always or never fatal would try little.
        Assert.InRange(refused, 1, count * Scale - 1);
    }

    private static string? Try(string text, Action<string> read, ref int refused)
    {
        (long before, TimeSpan start) = (GC.GetAllocatedBytesForCurrentThread(), Environment.CpuUsage.TotalTime);
        try
        {
            read(text);
        }
        catch (Exception failure) when (failure is WickException or FactorFileException)
        {
            refused++;
        }
        catch (Exception failure)
        {
            IEnumerable<string> ours = $"{failure}".Split('\n').Where(line => line.Contains("at Wick.")).Take(2);
            return $"{failure.GetType().Name}: {failure.Message}{string.Concat(ours)}";
        }

        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        TimeSpan time = Environment.CpuUsage.TotalTime - start;
        return bytes > MostBytes || (Scale > 1 && time.TotalSeconds > 1) ? $"{bytes} bytes in {time}" : null;
    }

    /// <summary>Changes the tokens in one place, and says how.</summary>
    private static string Damage(List<string> tokens, string[] words, Random random)
    {
        // Half of the time the damage is to a value, which gets it past the grammar.
        int[] values = [.. Enumerable.Range(0, tokens.Count).Where(i => char.IsLetterOrDigit(tokens[i][^1]))];
        bool isValue = values.Length > 0 && random.Next(2) == 0;
        int at = isValue ? values[random.Next(values.Length)] : random.Next(tokens.Count + 1);
        int span = Math.Min(random.Next(1, 7), tokens.Count - at);
        string[] pool = random.Next(2) == 0 ? Odd : words;
        (string word, List<string> run) = (pool[random.Next(pool.Length)], tokens.GetRange(at, span));
        (int removed, string[] added) = (isValue ? 0 : random.Next(7)) switch
        {
            0 => (Math.Min(1, span), [word]),
            1 => (0, [word]),
            2 => (span, []),
            3 => (0, [.. run]),
            4 => (span, [.. Enumerable.Reverse(run)]),
            5 => (0, [.. Enumerable.Repeat(run, random.Next(2) == 0 ? 30 : LongRun).SelectMany(part => part)]),
            _ => (tokens.Count - at, Array.Empty<string>()),
        };
        string before = string.Concat(tokens[Math.Max(0, at - 8)..at]);
        tokens.RemoveRange(at, removed);
        tokens.InsertRange(at, added);
        return $"{removed} tokens after <{before}> replaced by {added.Length} <{string.Concat(added.Take(8))}>"
            .ReplaceLineEndings(" ");
    }

    [GeneratedRegex("""[0-9][0-9.]*(e[-+]?[0-9]+)?|\w+|"[^"\n]*"|\s+|.""", RegexOptions.IgnoreCase)]
    private static partial Regex Token();
}
