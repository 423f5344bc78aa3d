using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;

namespace Wick.Numeric.Propagation;

// Pieces of long data are solved side by side, each within the cache and in only the sweeps that it needs. Their sites
// are then a start for the whole, which as a rule has nothing left to do.
internal sealed partial class ExpectationPropagation
{
    /// <summary>A piece that needs more sweeps is better left to the fallbacks of the whole.</summary>
    private const int MostSweepsOfPiece = 150;

    /// <summary>
    /// The sites of all pieces, and the most sweeps that one took. Null if there are none or one fails.
    /// </summary>
    private static (Sites Sites, int Sweeps)? SolvePieces(
        SiteProblem problem, InferenceOptions options, CancellationToken cancellationToken)
    {
        Piece[] pieces = problem.Part.Pieces();
        if (pieces.Length == 0 || GaussianFactors.Of(problem) is not null)
        {
            return null;
        }

        // Half of the tolerance is left for what lies beyond a piece's ends.
        int most = Math.Min(options.MaxSweeps, MostSweepsOfPiece), done = 0;
        InferenceOptions own = options with { Progress = null, Tolerance = options.Tolerance / 2, MaxSweeps = most };
        (var sites, int[] sweeps, bool failed) = (new Sites(problem.Size), new int[pieces.Length], false);
        Workers.For(pieces.Length, Iterate.TiltOperations * problem.Size, p =>
        {
            if (failed)
            {
                return;
            }

            var (variables, kept, part) = pieces[p];
            var solver = new ExpectationPropagation(problem.Restrict(part(), variables), own, 0, cancellationToken);
            if (!solver.TryRun())
            {
                failed = true;
                return;
            }

            for (int k = kept.Start.Value; k < kept.End.Value; k++)
            {
                sites.Precision[variables[k]] = solver.current.Sites.Precision[k];
                sites.Shift[variables[k]] = solver.current.Sites.Shift[k];
            }

            (sweeps[p], int finished) = (solver.sweeps, Interlocked.Increment(ref done));
            options.Progress?.Report(new InferenceProgress("EP", finished, (double)finished / pieces.Length));
        });
        return failed ? null : (sites, sweeps.Max());
    }

    /// <summary>
    /// A failure here would name a variable by its place in the piece, so the whole is left to report it.
    /// </summary>
    private bool TryRun()
    {
        if (!TryMoveTo(first))
        {
            return false;
        }

        Converge();
        return Converged && double.IsFinite(current.LogZ);
    }
}
