using Wick.Data.Spins;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>Large inputs under limits of memory.</summary>
public sealed class MemoryTests : IDisposable
{
    private static readonly string Command = Path.Combine(AppContext.BaseDirectory, "wick.dll");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_batch_solves_every_line_that_fits_alone()
    {
        // Each fit takes about 120 MB, of the 192 that the heap may have.
        WriteFarPoints(2100);
        scratch.Write("fits.jsonl", string.Concat(Enumerable.Repeat("{\"data\": \"far.csv\"}\n", 3)));

        Outcome outcome = await Dotnet.RunAsync(
            scratch.Folder,
            [Command, "gp", "fits.jsonl", "--no-error-estimate", .. Sample.Given],
            ("DOTNET_GCHeapHardLimit", "C000000"));

        Assert.Equal(3, outcome.Succeeded().JsonLines.Length);
        Assert.All(outcome.JsonLines, result => Assert.Equal(2100 * Math.Log(0.5), result.Number("logZ"), 1e-6));
    }

    [Fact]
    public void A_table_past_the_limit_is_refused_before_its_cells_are_stored()
    {
        byte[] text = new byte[50_000_010];
        text.AsSpan().Fill((byte)',');
        "1\n1"u8.CopyTo(text.AsSpan(text.Length - 3));
        var file = new Data.Text.InputFile("t", text, Sample.Ignore);
        long before = GC.GetAllocatedBytesForCurrentThread();

        var refusal = Assert.Throws<WickException>(() => Data.Cells.CellSplitter.Split(file, ','));

        Assert.Contains("more than the limit", refusal.Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }

    [Fact]
    public void Evidence_at_the_end_of_a_long_chain_of_ties_fixes_every_spin()
    {
        const int Spins = 50_000;
        var chain = SpinModel.Empty(SpinModel.LabelsOf(Enumerable.Range(0, Spins)), "chain");
        for (int i = 1; i < Spins; i++)
        {
            chain.AddTable([i - 1, i], [0, double.NegativeInfinity, double.NegativeInfinity, 0], "tie");
        }

        IsingResult result = chain.Build(evidence: new Dictionary<int, int> { [Spins - 1] = 1 }).Solve();

        Assert.Equal((0, 1), (result.LogZ, result.Mean.Min()));
    }

    private void WriteFarPoints(int count) =>
        scratch.Write("far.csv", $"x,y\n{string.Concat(Enumerable.Range(0, count).Select(i => $"{i}00.5,{i % 2}\n"))}");
}
