module Wick.Properties.FactorizationLaws

open System
open System.Threading
open FsCheck
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open Wick.Numeric
open Wick.Numeric.Gallery
open Wick.Numeric.Gaussians
open Wick.Numeric.Gaussians.Projected
open Wick.Numeric.Inference
open Wick.Numeric.Propagation
open Wick.Numeric.Sparse
open Wick.Properties.Algebraic

type Entries = (int * float) list

/// Rows on weights, of which some may be tied.
type Problem =
    {
        Width: int
        Rows: Entries array
        Ties: Entries array
        ZeroSums: int array array
        Factors: Factor array
    }

/// An intercept, two groups whose levels meet nearby ones, a series, and a map of a grid and a pair of areas.
let private problem: Gen<Problem> =
    gen {
        let! size = Gen.elements [ 4; 30; 120 ]
        let! levels = Gen.elements [ 1; 6; 50 ]
        let! side = Gen.elements [ 2; 7 ]
        let! isTied = Gen.elements [ true; true; false ]
        let! rho = real -0.95 0.95
        let series, map, areas = 2 * levels + 3, 3 * levels + 3, side * side + 2

        let row =
            gen {
                let! level = Gen.choose (0, levels - 1)
                let! step = Gen.choose (0, 2)
                let! area = Gen.choose (0, 1) |> Gen.map (fun near -> (level + near) % areas)
                let! values = Gen.listOfLength 5 (real 0.1 0.9)
                let! dropped = Gen.choose (0, 12)

                return
                    List.zip [ map + area; 0; 1 + level; 1 + levels + level + step; series + level ] values
                    |> List.indexed
                    |> List.filter (fun (k, _) -> k <> dropped)
                    |> List.map snd
            }

        let edge a b = [ map + a, 1.0; map + b, -1.0 ]

        let ties =
            [|
                yield [ series, sqrt (1.0 - rho * rho) ]
                for t in 1 .. levels - 1 -> [ series + t, 1.0; series + t - 1, -rho ]
                yield edge (areas - 1) (areas - 2)
                for a in 0 .. side * side - 1 do
                    if a % side > 0 then
                        yield edge a (a - 1)

                    if a >= side then
                        yield edge a (a - side)
            |]

        let! rows = Gen.arrayOfLength size row
        let! counts = Gen.arrayOfLength size (Gen.choose (0, 4))

        let sums =
            [| [| map .. map + areas - 3 |]; [| map + areas - 2; map + areas - 1 |] |]

        return
            {
                Width = map + areas
                Rows = rows
                Ties = if isTied then ties else [||]
                ZeroSums = if isTied then sums else [||]
                Factors = counts |> Array.map (fun y -> PoissonFactor(float y))
            }
    }

let private sparse (width: int) (rows: Entries array) =
    SparseRows.Of(rows.Length, width, (fun i take -> List.iter take.Invoke rows[i]))

let private full (width: int) (rows: Entries array) =
    CreateMatrix.Dense<float>(
        rows.Length,
        width,
        fun i j -> rows[i] |> List.sumBy (fun (k, v) -> if k = j then v else 0.0)
    )

/// A root of the weights' covariance, which is the pseudo-inverse of their precision.
let private root (p: Problem) =
    let tied = p.Ties |> Seq.collect (List.map fst) |> Set

    let own =
        [| for j in 0 .. p.Width - 1 -> if tied.Contains j then [] else [ j, 1.0 ] |]

    let rows = full p.Width (Array.append p.Ties own)
    let parts = (rows.TransposeThisAndMultiply rows).Evd Symmetricity.Symmetric

    parts.EigenVectors
    * parts.D.Map(fun value -> if value > 1e-9 then 1.0 / sqrt value else 0.0)

let private rowsOf (matrix: Matrix<float>) =
    matrix.ToRowArrays()
    |> Array.map (Array.indexed >> List.ofArray)
    |> sparse matrix.ColumnCount

/// The prior by the dense, the arrow and the sparse factorization in each of its orders.
let private projected (p: Problem) : GaussianPart list =
    let design, both =
        sparse p.Width p.Rows, sparse p.Width (Array.append p.Rows p.Ties)

    let prior =
        if p.Ties.Length = 0 then
            null
        else
            WeightPrior(sparse p.Width p.Ties, p.ZeroSums)

    let graph =
        IndexLists.OfUnions(
            p.Width,
            p.Width,
            fun j take ->
                for row in Array.append p.Rows p.Ties |> Array.map (List.map fst) do
                    if List.contains j row then
                        List.iter take.Invoke row
        )

    let patterns: IFactorPattern list =
        [
            BlockPattern(both, null, true)
            BlockPattern both
            SupernodePattern.Of(both.Columns, p.Width)
            SupernodePattern(both.Columns, Peeling.Pieces(graph, Array.init p.Width ((=) 0)))
        ]

    [
        for pattern in patterns ->
            ProjectedPrior(Projection(design, prior, pattern), design.Values, Array.zeroCreate design.Count, prior)
    ]

let private solve (p: Problem) (part: GaussianPart) =
    Solver.Approximate(SiteProblem(part, p.Factors), InferenceOptions(Tolerance = 1e-10), null, CancellationToken.None)

/// The figures of the fit, and those of each weight as a further point.
let private figures (solution: Solution) (weights: NewPoints) =
    let result, further = solution.Result, solution.Point.Posterior.Extend weights
    let shifts = solution.Correction.Shifts.Of(further.Points, CancellationToken.None)

    Seq.concat
        [
            seq [ result.LogZEP; result.LogR.Value; result.ErrorEstimate.Value ]
            solution.Problem.Part.PriorVariance
            result.MeanEP
            result.VarianceEP
            result.MeanShift
            result.VarianceShift
            further.Offset
            further.Variance
            shifts.Mean
            shifts.Variance
        ]

let private units (p: Problem) =
    ProjectedRows(null, sparse p.Width [| for j in 0 .. p.Width - 1 -> [ j, 1.0 ] |], Array.zeroCreate p.Width)

[<Law(MaxTest = 20)>]
let ``the three factorizations give what the full covariance gives`` () : Property =
    forAll problem (fun p ->
        let weights = root p
        let design = rowsOf (full p.Width p.Rows * weights)
        let low = LowRank.LowRankPrior(design.ToBlock(), Array.zeroCreate design.Count)

        let expected =
            figures (solve p low) (ProjectedRows(null, rowsOf weights, Array.zeroCreate p.Width))

        projected p
        |> List.forall (fun part -> Seq.forall2 (near 1e-7) expected (figures (solve p part) (units p))))

[<Law(MaxTest = 5)>]
let ``each factorization has the weights' covariances, and draws with them`` () : Property =
    forAll problem (fun p ->
        let count, weights = 2000, root p
        let design = full p.Width p.Rows * weights

        projected p
        |> List.forall (fun part ->
            let point = (solve p part).Point
            let sites = CreateMatrix.DenseOfDiagonalArray(point.Sites.Precision.ToArray())

            let precision =
                design.Transpose() * sites * design + CreateMatrix.DenseIdentity p.Width

            let q = weights * precision.Solve(weights.Transpose())
            let draws = point.Posterior.Extend(units p).Points.Draw(count, Random 1)

            let holds (j, _) (k, _) =
                let drawn =
                    Array.map2 (*) (draws.RowToArray j) (draws.RowToArray k) |> Array.average

                near 1e-8 q[j, k] (point.Posterior.Weights.Covariance(j, k))
                && abs (drawn - q[j, k]) <= 5.0 * sqrt (2.0 * q[j, j] * q[k, k] / float count)

            Array.append p.Rows p.Ties
            |> Array.forall (fun row -> List.allPairs row row |> List.forall ((<||) holds))))
