namespace Wick.Numeric.Tests.Ising;

/// <summary>Models with the log weight Σ gain × b − penalty × (Σ b − k)², on bits b = (1 + x) / 2.</summary>
internal sealed record PenaltyModels(double[] Gains, int Chosen, double Penalty)
{
    public IsingModel Model => IsingModel.FromEdges(
        from j in Enumerable.Range(0, Gains.Length) from i in Enumerable.Range(0, j) select (i, j, -Penalty / 2),
        Gains.Select(gain => gain / 2 + Penalty * (Chosen - Gains.Length / 2.0)),
        Gains.Sum() / 2 - Penalty * (Math.Pow(Gains.Length / 2.0 - Chosen, 2) + Gains.Length / 4.0));

    /// <summary>The answer from the coefficients of ∏ (1 + t e^gain), which sum the states by their count.</summary>
    public (double LogZ, double[] Mean) Exact()
    {
        double Sum(int leftOut, int set) => Gains.Where((_, i) => i != leftOut)
            .Aggregate(new[] { 1.0 }, (sums, gain) =>
                [.. sums.Append(0).Zip(sums.Prepend(0), (off, on) => off + Math.Exp(gain) * on)])
            .Select((sum, count) => sum * Math.Exp(-Penalty * Math.Pow(count + set - Chosen, 2))).Sum();
        double z = Sum(-1, 0);
        return (Math.Log(z), [.. Gains.Select((gain, i) => 2 * Math.Exp(gain) * Sum(i, 1) / z - 1)]);
    }
}
