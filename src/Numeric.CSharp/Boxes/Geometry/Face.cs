using Wick.Numeric.Special;

namespace Wick.Numeric.Boxes.Geometry;

/// <summary>A finite limit of a box.</summary>
/// <param name="Variable">The variable that it limits.</param>
/// <param name="Sign">1 for an upper limit, and −1 for a lower one.</param>
/// <param name="Distance">In standard deviations from the mean; negative if the mean is beyond the limit.</param>
internal readonly record struct Face(int Variable, int Sign, double Distance)
{
    /// <summary>The log of the probability beyond this limit.</summary>
    public double LogBeyond => Normal.LogCdf(-Distance);

    /// <summary>The least distance, which is +∞ without faces.</summary>
    public static double Nearest(Face[] faces)
    {
        double nearest = double.PositiveInfinity;
        foreach (Face face in faces)
        {
            nearest = Math.Min(nearest, face.Distance);
        }

        return nearest;
    }

    /// <summary>Whether faces in the order of their variables come in pairs at equal distances.</summary>
    public static bool AreSymmetric(Face[] faces)
    {
        bool symmetric = faces.Length % 2 == 0;
        for (int k = 0; k < faces.Length && symmetric; k += 2)
        {
            symmetric = faces[k] with { Sign = 1 } == faces[k + 1];
        }

        return symmetric;
    }

    /// <summary>The log of Bonferroni's bound on 1 − P, with every distance multiplied by a scale.</summary>
    public static double LogUnionBound(Face[] faces, double scale = 1)
    {
        double largest = Normal.LogCdf(-scale * Nearest(faces)), sum = 0;
        foreach (Face face in faces)
        {
            sum += Math.Exp(Normal.LogCdf(-scale * face.Distance) - largest);
        }

        return double.IsFinite(largest) ? Math.Min(largest + Math.Log(sum), 0) : largest;
    }
}
