using Wick.Numeric.Generated;

namespace Wick.Numeric.Tests.Special;

/// <summary>The C# that <c>wick derive two-spin</c> emits.</summary>
public class SpinPairCumulantTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void The_emitted_cumulants_are_those_of_the_four_states(int order)
    {
        (double P, int A, int B)[] states = [(0.1, -1, -1), (0.25, -1, 1), (0.05, 1, -1), (0.6, 1, 1)];
        double m1 = states.Sum(state => state.P * state.A), m2 = states.Sum(state => state.P * state.B);
        double Central(int i, int j) => states.Sum(s => s.P * Math.Pow(s.A - m1, i) * Math.Pow(s.B - m2, j));
        double[] moments = [.. Enumerable.Range(0, 49).Select(k => Central(k / 7, k % 7))];
        double[] expected = new double[order + 1], emitted = new double[order + 1];

        MomentsToCumulants.Joint(order, moments, expected);
        SpinPairCumulants.Evaluate(order, m1, m2, Central(2, 0), Central(0, 2), Central(1, 1), emitted);

        Expect.Close(expected, emitted, 1e-12);
    }
}
