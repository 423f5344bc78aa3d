namespace Wick.Numeric.Tests.Factors;

public class BuiltInFactorTests
{
    [Fact]
    public void Tilting_allocates_nothing()
    {
        Factor[] factors =
            [new SpinFactor(), new ProbitFactor(1), new ProbitFactor(1, 9), new IntervalFactor(1, 1.001),
                new UniformFactor(0, 3)];
        double[] cumulants = new double[8];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Factor factor in factors)
            {
                factor.Tilt(0.3, 2, cumulants);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    [Fact]
    public void Bounded_and_discrete_factors_take_cavities_without_a_variance()
    {
        double[] cumulants = new double[2];

        Assert.Equal(Math.Log(Math.E - 1), new IntervalFactor(0, 1).TiltNatural(1, 0, cumulants), 1e-13);
        Assert.Equal(1 / (Math.E - 1), cumulants[0], 1e-13);
        Assert.Equal(Math.Log(0.5), new IntervalFactor(lower: 0).TiltNatural(-2, 0, cumulants), 1e-13);
        Assert.Equal(0.25, cumulants[1], 1e-13);
        Assert.Equal(Math.Log(2 * Math.Cosh(0.4)) + 1.5, new SpinFactor().TiltNatural(0.4, -3, cumulants), 1e-15);

        // ∫₀¹ exp(x²) dx.
        Assert.Equal(Math.Log(1.4626517459071816), new UniformFactor(0, 1).TiltNatural(0, -2, cumulants), 1e-13);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 0)]
    [InlineData(-2, -1e-3)]
    public void An_integral_that_diverges_is_infinite(double linear, double precision) =>
        Assert.Equal(
            double.PositiveInfinity, new IntervalFactor(lower: 0).TiltNatural(linear, precision, new double[2]));

    [Fact]
    public void A_step_has_a_support()
    {
        static (double, double) Support(Factor factor) => (factor.Lower, factor.Upper);

        Assert.Equal((2, double.PositiveInfinity), Support(new ProbitFactor(1, 2, 0)));
        Assert.Equal((double.NegativeInfinity, 2), Support(new ProbitFactor(-1, 2, 0)));
        Assert.Equal((double.NegativeInfinity, double.PositiveInfinity), Support(new ProbitFactor(1, 2)));
    }

    [Fact]
    public void Bad_parameters_and_cavities_are_refused()
    {
        Expect.Refusal("scale >= 0", () => new ProbitFactor(1, scale: -1));
        Expect.Refusal("lower <= upper", () => new IntervalFactor(2, 1));
        Expect.Refusal("variance above 0", () => new SpinFactor().Tilt(0, 0, []));
        Expect.Refusal("up to order 8", () => new ProbitFactor(1).Tilt(0, 1, new double[9]));
    }
}
