using Wick.Data.Text;

namespace Wick.Data.Spins;

/// <summary>
/// Max-cut graphs as in the Gset collection: "nodes edges", then lines "i j w" with nodes from 1.
/// The energy is Σ w xᵢ xⱼ, so the likeliest states are the largest cuts.
/// </summary>
internal static class GsetFormat
{
    public static SpinModel Read(InputFile file)
    {
        var tokens = new Tokens(file);
        int nodes = tokens.Whole("the number of nodes", 1, InputLimits.Spins);
        int edges = tokens.Whole("the number of edges", 0, InputLimits.Factors);
        var model = SpinModel.Empty(SpinModel.LabelsOf(Enumerable.Range(1, nodes)), file.Name);
        for (int edge = 1; edge <= edges; edge++)
        {
            int words = tokens.LeftOnLine;
            int i = tokens.Whole($"the first node of edge {edge} of {edges}", 1, nodes);
            if (words != 3)
            {
                throw tokens.Error($"an edge must be two nodes and a weight, but this line has {words} values.");
            }

            model.AddProduct(
                i - 1, tokens.Whole($"the second node of edge {edge}", 1, nodes) - 1,
                -tokens.Real($"the weight of edge {edge}"));
        }

        tokens.ExpectEnd($"the {edges} edges that the first line announces");
        return model;
    }
}
