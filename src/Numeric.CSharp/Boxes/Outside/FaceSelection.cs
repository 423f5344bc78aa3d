using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Dense;
using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Outside;

/// <summary>
/// The faces beyond which <see cref="OutsideBatch"/> integrates, each with the others that may be crossed with it. They
/// are all the faces unless those are too many, and then a sample in proportion to their probabilities.
/// </summary>
internal sealed class FaceSelection
{
    /// <summary>Pairs of faces that are held at once; they take about 80 MB.</summary>
    private const int MostPairs = 4_000_000;

    /// <summary>Even the largest box integrates beyond this many faces at a time.</summary>
    private const int FewestFaces = 32;

    /// <summary>1 − correlation is no less than its own rounding.</summary>
    private const double SmallestGap = 1e-16;

    /// <param name="prior">The Gaussian.</param>
    /// <param name="faces">All faces, with the mean inside them.</param>
    /// <param name="negligible">The share of a face's probability that its overlaps may lose in all.</param>
    /// <param name="start">A uniform number, which picks the sample.</param>
    public FaceSelection(BoxPrior prior, Face[] faces, double negligible, double start)
    {
        double logBound = Face.LogUnionBound(faces), total = 0;
        foreach (Face face in faces)
        {
            total += Math.Exp(face.LogBeyond - logBound);
        }

        var chosen = new List<(int Index, double Weight)>();
        int wanted = Math.Max(FewestFaces, MostPairs / faces.Length);
        for (int f = 0; f < faces.Length; f++)
        {
            double chance =
                IsSampled(faces) ? Math.Min(1, wanted * Math.Exp(faces[f].LogBeyond - logBound) / total) : 1;
            if ((start += chance) >= 1)
            {
                start--;
                chosen.Add((f, 1 / chance));
            }
        }

        double[] inverseDeviation = Array.ConvertAll(prior.Variance, v => v > 0 ? 1 / Math.Sqrt(v) : 0);
        double nearest = Face.Nearest(faces);
        Correlations = Block<double>.Create(prior.Size, chosen.Count);
        Entries = new Entry[chosen.Count];
        int[] rivals = new int[faces.Length];
        double[] gains = new double[faces.Length];
        for (int k = 0; k < chosen.Count; k++)
        {
            var (index, weight) = chosen[k];
            Face face = faces[index];
            Span<double> column = Correlations.Column(k);
            prior.Column(face.Variable, column);
            Vectors.Multiply(column, column, inverseDeviation, face.Sign * inverseDeviation[face.Variable]);

            // Two faces are both crossed only if their sum is large, which has a normal tail below exp(−depth² / 2).
            double ignored = -2 * (Math.Log(negligible / faces.Length) + face.LogBeyond);
            double leastKept = double.PositiveInfinity, leastDropped = double.PositiveInfinity;
            int count = 0;
            for (int g = 0; g < faces.Length; g++)
            {
                double correlation = faces[g].Sign * column[faces[g].Variable], sum = face.Distance + faces[g].Distance;
                double squaredDepth = faces[g].Variable == face.Variable || correlation <= -1
                    ? double.PositiveInfinity
                    : sum * sum / (2 + 2 * correlation);
                if (squaredDepth < ignored)
                {
                    (rivals[count], gains[count]) = (g, 1 / Math.Max(1 - correlation, SmallestGap));
                    leastKept = Math.Min(leastKept, squaredDepth);
                    count++;
                }
                else
                {
                    leastDropped = Math.Min(leastDropped, squaredDepth);
                }
            }

            double Tail(double squaredDepth) =>
                weight * Math.Exp(Normal.LogCdf(-Math.Sqrt(squaredDepth)) - Normal.LogPdf(nearest));
            Entries[k] = new Entry(index, weight, rivals[..count], gains[..count]);
            Pairs += count;
            Overlap += count * Tail(leastKept);
            DroppedOverlap += (faces.Length - count) * Tail(leastDropped);
        }
    }

    public Entry[] Entries { get; }

    /// <summary>Each variable's correlation with the outward direction of each chosen face.</summary>
    public Block<double> Correlations { get; }

    public long Pairs { get; }

    /// <summary>A bound on the mass beyond two faces at once, over the normal density at the nearest face.</summary>
    public double Overlap { get; }

    /// <summary>The same for the pairs that are too rare to be rivals.</summary>
    public double DroppedOverlap { get; }

    public static bool IsSampled(Face[] faces) => (long)faces.Length * faces.Length > MostPairs;

    /// <summary>A chosen face, the inverse of its chance, its rivals, and 1 / (1 − correlation) for each.</summary>
    public sealed record Entry(int Face, double Weight, int[] Rivals, double[] Gains);
}
