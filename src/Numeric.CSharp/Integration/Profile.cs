namespace Wick.Numeric.Integration;

/// <summary>
/// The log density along one axis through the mode, less that at the mode, in units of the width there. Raised to a
/// power below 1, which covers the tails, it is also a distribution to draw from.
/// </summary>
internal sealed class Profile
{
    private const int Cells = 512;

    /// <summary>The table ends where the log density has fallen by this much: 2e-9 of the peak.</summary>
    private const double Negligible = 20;

    /// <summary>Beyond the last step the log density falls at least this fast.</summary>
    private const double LeastSlope = 0.1;

    /// <summary>
    /// A step that falls by less than the first is lengthened, and by more than the second is halved.
    /// </summary>
    private const double Gentle = 0.8;
    private const double Steep = 7;

    /// <summary>The end of the density's support is found to this many widths.</summary>
    private const double Resolution = 0.2;

    private const int MostSteps = 24;

    private readonly double[] places;
    private readonly double[] heights;
    private readonly double low;
    private readonly double high;
    private readonly double[] below = new double[Cells + 1];

    /// <param name="sides">The walks in the negative and in the positive direction.</param>
    /// <param name="power">The power of the density that is drawn from.</param>
    public Profile(Walk[] sides, double power)
    {
        (double Place, double Height)[] steps = [.. sides.SelectMany(side => side.Steps).Append((0, 0)).Order()];
        (places, heights) = ([.. steps.Select(step => step.Place)], [.. steps.Select(step => step.Height)]);
        double End(Walk side, int sign)
        {
            double end = sign < 0 ? places[0] : places[^1];
            while (!side.IsCut && Extended(end) > heights.Max() - Negligible)
            {
                end += sign * Resolution;
            }

            return end + (side.IsCut ? sign * Resolution / 2 : 0);
        }

        (low, high) = (End(sides[0], -1), End(sides[1], 1));
        for (int k = 0; k < Cells; k++)
        {
            below[k + 1] = below[k] + Math.Exp(power * (Extended(low + (k + 0.5) * Cell) - heights.Max()));
        }

        double total = below[^1];
        below = Array.ConvertAll(below, sum => sum / total);
    }

    private double Cell => (high - low) / Cells;

    /// <summary>Steps away from the mode until the log density has fallen far enough, or has ended.</summary>
    /// <param name="height">The log density at a signed distance; −∞ where there is none.</param>
    /// <param name="step">The first step, with its sign.</param>
    /// <param name="fall">How far it must fall.</param>
    public static Walk WalkOut(Func<double, double> height, double step, double fall)
    {
        List<(double Place, double Height)> steps = [];
        double place = 0, last = 0, top = 0;
        bool mayGrow = true;
        for (int count = 0; count < MostSteps && last > top - fall; count++)
        {
            double next = height(place + step);
            if (!(next > last - Steep) && Math.Abs(step) > Resolution)
            {
                (step, mayGrow) = (step / 2, false);
                continue;
            }

            if (!double.IsFinite(next))
            {
                return new Walk(steps, IsCut: true);
            }

            steps.Add((place += step, next));
            step *= mayGrow && steps.Count > 1 && last - next < Gentle ? 1.7 : 1;
            (last, top) = (next, Math.Max(top, next));
        }

        return new Walk(steps, IsCut: last > top - fall);
    }

    public double At(double z) => z < low || z > high ? double.NegativeInfinity : Extended(z);

    public double Quantile(double probability)
    {
        int found = Array.BinarySearch(below, probability);
        int k = Math.Clamp(found < 0 ? ~found - 1 : found, 0, Cells - 1);
        return low + Cell * (k + (probability - below[k]) / Math.Max(below[k + 1] - below[k], double.Epsilon));
    }

    /// <summary>The share of the draws below a place.</summary>
    public double ShareBelow(double z)
    {
        double position = Math.Clamp((z - low) / Cell, 0, Cells - 1e-9);
        return double.Lerp(below[(int)position], below[(int)position + 1], position % 1);
    }

    public double LogDensityOfDraws(double z) => (z - low) / Cell is >= 0 and < Cells and var position
        ? Math.Log((below[(int)position + 1] - below[(int)position]) / Cell)
        : double.NegativeInfinity;

    /// <summary>
    /// The cubic through the nearest steps, and beyond them the parabola through the last, bent down.
    /// </summary>
    private double Extended(double z)
    {
        if (z < places[0] || z > places[^1] || places.Length < 3)
        {
            int end = z < places[0] ? 0 : places.Length - 1, first = Math.Clamp(end - 2, 0, places.Length);
            double away = Math.Abs(z - places[end]);
            return Math.Min(Through(first, 3, z), heights[end] - LeastSlope * away) is var bent
                && Through(first, 3, 2 * z - places[end]) <= 2 * bent - heights[end]
                ? bent
                : heights[end] - away * Math.Max(LeastSlope, SlopeTowards(end));
        }

        int found = Array.BinarySearch(places, z), left = Math.Min(found < 0 ? ~found - 1 : found, places.Length - 2);
        double cubic = Through(Math.Clamp(left - 1, 0, Math.Max(0, places.Length - 4)), 4, z);

        // Beside a cliff a cubic swings, so away from the peak it stays between its ends.
        var (least, most) = (Math.Min(heights[left], heights[left + 1]), Math.Max(heights[left], heights[left + 1]));
        return Math.Clamp(cubic, least, most + (most == heights.Max() ? 1 : 0));
    }

    private double SlopeTowards(int end) => places.Length < 2 ? 1
        : (end == 0 ? 1 : end - 1) is var inner
            ? (heights[inner] - heights[end]) / Math.Abs(places[inner] - places[end])
            : 0;

    /// <summary>Lagrange's polynomial through some consecutive steps.</summary>
    private double Through(int first, int count, double z)
    {
        double sum = 0;
        for (int i = first, end = Math.Min(first + count, places.Length); i < end; i++)
        {
            double term = heights[i];
            for (int j = first; j < end; j++)
            {
                term *= j == i ? 1 : (z - places[j]) / (places[i] - places[j]);
            }

            sum += term;
        }

        return sum;
    }

    /// <summary>The steps on one side of the mode, and whether the density ended before it had fallen.</summary>
    public sealed record Walk(List<(double Place, double Height)> Steps, bool IsCut);
}
