using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Generated;

namespace Wick.Numeric.Corrections;

/// <summary>Sums the three-vertex diagrams that the generated code lists, site by site.</summary>
internal sealed class ThirdOrder : IDiagramAlgebra
{
    private readonly Series series;
    private readonly List<Diagram> diagrams = [];
    private readonly List<Triangle> triangles = [];
    private readonly List<Diagram> ofTriangles = [];

    private ThirdOrder(Series series) => this.series = series;

    /// <summary>A diagram, with its sum split by the site at one vertex.</summary>
    public sealed record Diagram(double Weight, int Edges, double[] BySite)
    {
        public double Sum => Vectors.Sum(BySite);
    }

    public static List<Diagram> Evaluate(Series series, InferenceOptions options, CancellationToken cancellationToken)
    {
        var listed = new ThirdOrder(series);
        ThreeVertexDiagrams.Accumulate(listed);
        int count = listed.triangles.Count;
        double[][] sums = series.Posterior.SumTriangles(
            listed.triangles.ToArray(), series.Kappa,
            done => options.Progress?.Report(new InferenceProgress("error estimate", done, (double)done / count)),
            cancellationToken);
        for (int k = 0; k < count; k++)
        {
            Vectors.AddScaled(listed.ofTriangles[k].BySite, listed.ofTriangles[k].Weight, sums[k]);
        }

        return listed.diagrams;
    }

    public void AddChain(double weight, int ab, int ac)
    {
        var bySite = new double[series.Size];
        Vectors.Multiply(bySite, series.Message(ab), series.Message(ac), weight);
        Vectors.Multiply(bySite, bySite, series.Kappa[ab + ac], 1);
        diagrams.Add(new Diagram(weight, ab + ac, bySite));
    }

    public void AddTriangle(double weight, int ab, int ac, int bc)
    {
        // With powers, the differences between a factor's D copies form a loop of their own, of weight 1 − D.
        var bySite = new double[series.Size];
        for (int i = 0; i < bySite.Length; i++)
        {
            double power = series.PowerOf(i);
            double kappas = series.Kappa[ab + ac][i] * series.Kappa[ab + bc][i] * series.Kappa[ac + bc][i];
            bySite[i] = weight * (1 - power) * kappas / (power * power * power);
        }

        diagrams.Add(new Diagram(weight, ab + ac + bc, bySite));
        ofTriangles.Add(diagrams[^1]);
        triangles.Add(new Triangle(ab, ac, bc));
    }
}
