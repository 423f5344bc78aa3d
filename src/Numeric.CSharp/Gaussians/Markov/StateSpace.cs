namespace Wick.Numeric.Gaussians.Markov;

/// <summary>
/// A sum of Matérn processes as one linear system, in units of the sum's deviation. The terms' states are stacked, and
/// the sum itself takes the place of the largest term's value, so that a site touches the first state alone.
/// </summary>
internal sealed class StateSpace
{
    /// <summary>Where each term's states start.</summary>
    private readonly int[] starts;

    public StateSpace(MaternTerm[] terms)
    {
        Variance = terms.Sum(term => term.Amplitude * term.Amplitude);
        Terms = Array.ConvertAll(terms, term => term with { Amplitude = term.Amplitude / Math.Sqrt(Variance) });
        starts = new int[terms.Length];
        foreach (int k in Enumerable.Range(0, terms.Length).OrderByDescending(k => terms[k].Amplitude))
        {
            starts[k] = Size;
            Size += terms[k].Size;
        }
    }

    public MaternTerm[] Terms { get; }

    /// <summary>The number of states.</summary>
    public int Size { get; }

    /// <summary>The variance of the sum.</summary>
    public double Variance { get; }

    public int StartOf(int term) => starts[term];

    /// <summary>Writes the transition and the noise of a gap in time into zeroed matrices.</summary>
    public void Step(double gap, Span<double> transition, Span<double> noise)
    {
        for (int k = 0; k < Terms.Length; k++)
        {
            int corner = starts[k] * (Size + 1);
            Terms[k].Step(gap, transition[corner..], noise[corner..], Size);
        }

        // With T as the change to the sum, A becomes T A T⁻¹ and Q becomes T Q Tᵀ.
        foreach (int start in starts)
        {
            if (start > 0)
            {
                AddRow(transition, start, 0);
                AddColumn(transition, 0, start, -1);
                AddRow(noise, start, 0);
                AddColumn(noise, start, 0, 1);
            }
        }
    }

    /// <summary>Turns slopes in A and in Q into those for the terms' own states: Tᵀ · T⁻ᵀ and Tᵀ · T.</summary>
    public void SeparateSlopes(Span<double> byTransition, Span<double> byNoise)
    {
        foreach (int start in starts)
        {
            if (start > 0)
            {
                AddRow(byTransition, 0, start);
                AddColumn(byTransition, start, 0, -1);
                AddRow(byNoise, 0, start);
                AddColumn(byNoise, 0, start, 1);
            }
        }
    }

    private void AddRow(Span<double> matrix, int from, int to)
    {
        for (int j = 0; j < Size; j++)
        {
            matrix[to * Size + j] += matrix[from * Size + j];
        }
    }

    private void AddColumn(Span<double> matrix, int from, int to, double sign)
    {
        for (int i = 0; i < Size; i++)
        {
            matrix[i * Size + to] += sign * matrix[i * Size + from];
        }
    }
}
