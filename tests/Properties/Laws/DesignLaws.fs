module Wick.Properties.DesignLaws

open FsCheck
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open Wick.Numeric
open Wick.Numeric.Gallery
open Wick.Properties.Algebraic

/// Factors on offset + A w, with independent weights.
type Problem =
    {
        Design: Matrix<float>
        Variances: float array
        Mean: float array
        Offset: float array
        Factors: Factor array
        Powers: float array
    }

let private factor: Gen<Factor> =
    Gen.oneof
        [
            Gen.elements [ -1.0; 1.0 ] |> Gen.map (fun y -> LogisticFactor y :> Factor)
            Gen.elements [ -1.0; 1.0 ] |> Gen.map (fun y -> ProbitFactor y :> Factor)
            Gen.choose (0, 5) |> Gen.map (fun y -> PoissonFactor(float y) :> Factor)
        ]

/// An intercept and some covariates, a group with slopes, a group that it is nested in, and one that is crossed with it.
let private row (covariates: int) (levels: int) : Gen<float array> =
    gen {
        let! level = Gen.choose (0, levels - 1)
        let! crossed = Gen.choose (0, 4)
        let! x = real -1.0 1.0
        let! others = Gen.arrayOfLength covariates (real -0.3 0.3)

        let indicator count place value =
            Array.init count (fun k -> if k = place then value else 0.0)

        return
            Array.concat
                [
                    [| 1.0; x |]
                    others
                    indicator levels level 1.0
                    indicator levels level x
                    indicator (levels / 3 + 1) (level / 3) 1.0
                    indicator 4 crossed 1.0
                ]
    }

let private problem: Gen<Problem> =
    gen {
        let! size = Gen.elements [ 3; 12; 40; 90 ]
        let! levels = Gen.elements [ 1; 4; 20 ]
        let! covariates = Gen.elements [ 0; 0; 12 ]
        let! rows = Gen.arrayOfLength size (row covariates levels)
        let width = rows[0].Length

        let! variances =
            Gen.arrayOfLength width (Gen.frequency [ 9, real 0.1 2.0; 1, Gen.constant 0.0 ])

        let! mean = Gen.arrayOfLength width (real -0.3 0.3)
        let! offset = Gen.arrayOfLength size (real -1.0 1.0)
        let! factors = Gen.arrayOfLength size factor
        let! powers = Gen.arrayOfLength size (Gen.elements [ 1.0; 1.0; 0.5; 3.0 ])
        variances[0] <- 1.0

        return
            {
                Design = CreateMatrix.SparseOfRowArrays rows
                Variances = variances
                Mean = mean
                Offset = offset
                Factors = factors
                Powers = powers
            }
    }

let private prior (p: Problem) =
    CreateMatrix.DenseOfDiagonalArray p.Variances

let private designs (p: Problem) =
    [
        DesignModel.FromSparse(p.Design, p.Variances, p.Factors, p.Mean, p.Offset)
        DesignModel.FromDense(p.Design.ToArray(), (prior p).ToArray(), p.Factors, p.Mean, p.Offset)
    ]
    |> List.map (fun model -> model.WithPowers p.Powers)

let private dense (p: Problem) =
    let design = CreateMatrix.DenseOfMatrix p.Design
    let mean = design * CreateVector.Dense p.Mean + CreateVector.Dense p.Offset
    LatentGaussianModel.FromPrior(design * prior p * design.Transpose(), p.Factors, mean).WithPowers p.Powers

/// The weights become variables of their own, with factors that are constant.
let private withWeights (p: Problem) =
    let width = p.Variances.Length

    { p with
        Design = p.Design.Stack(CreateMatrix.SparseIdentity width)
        Offset = Array.append p.Offset (Array.zeroCreate width)
        Factors = Array.append p.Factors (Array.create width (IntervalFactor()))
        Powers = Array.append p.Powers (Array.create width 1.0)
    }

let private agree (expected: float seq) (actual: float seq) =
    Seq.length expected = Seq.length actual
    && Seq.forall2 (near 1e-7) expected actual

[<Law(MaxTest = 25)>]
let ``a design has the EP, the correction and the shifts of its dense covariance`` () : Property =
    forAll problem (fun p ->
        let options = InferenceOptions(Tolerance = 1e-10)
        let expected = (dense p).Solve options

        let figures (result: InferenceResult) =
            Seq.concat
                [
                    seq [ result.LogZEP; result.LogR.Value ]
                    result.ThirdOrder.Values
                    result.MeanEP
                    result.VarianceEP
                    result.MeanShift
                    result.VarianceShift
                ]

        designs p
        |> List.forall (fun model -> agree (figures expected) (figures (model.Solve options))))

[<Law(MaxTest = 15)>]
let ``the weights are variables without a factor`` () : Property =
    forAll problem (fun p ->
        let options =
            InferenceOptions(Tolerance = 1e-10, EstimateError = false, FullCovariance = true)

        let skip (values: 'T seq) = Seq.skip p.Factors.Length values
        let expected = (dense (withWeights p)).Solve options

        designs p
        |> List.forall (fun model ->
            let result = model.Solve options
            let fitted = p.Design * CreateVector.DenseOfEnumerable result.Weights.Mean

            agree (skip expected.Variance) result.Weights.Variance
            && agree result.Mean (fitted + CreateVector.Dense p.Offset)
            && agree (skip expected.Covariance |> Seq.head |> skip) result.Weights.Covariance[0]))
