module Wick.Properties.MarkovLaws

open System.Threading
open FsCheck
open FsCheck.FSharp
open Wick.Numeric
open Wick.Numeric.Fitting
open Wick.Numeric.Gallery
open Wick.Numeric.Gaussians
open Wick.Numeric.Inference
open Wick.Numeric.Processes
open Wick.Numeric.Propagation
open Wick.Properties.Algebraic

let private kernel: Gen<Kernel> =
    let matern =
        gen {
            let! kind = Gen.elements [ "exponential"; "matern32"; "matern52" ]
            let! lengthscale = real 0.3 4.0
            let! amplitude = real 0.3 2.0
            return Kernel.Parse(kind).WithValues(lengthscale, amplitude)
        }

    let constant =
        real 0.3 3.0 |> Gen.map (fun size -> Kernel.Constant(amplitude = size))

    Gen.oneof [ matern; matern; Gen.map2 (+) constant matern; Gen.map2 (+) matern matern ]

/// In no order, with some repeated, some a millionth apart, and some far from all others.
let private times (count: int) : Gen<float array> =
    let onGrid = Gen.choose (0, 8) |> Gen.map float

    Gen.frequency
        [
            4, real 0.0 8.0
            2, onGrid
            2, onGrid |> Gen.map ((+) 1e-6)
            1, real -1e4 1e4
        ]
    |> Gen.arrayOfLength count

let private sizes = Gen.elements [ 1; 2; 3; 7; 25 ]

let private column (values: float array) =
    Dense.Block<float>(values, 0, values.Length, 1, 1, values.Length)

let private agree (tolerance: float) (expected: float seq) (actual: float seq) =
    Seq.length expected = Seq.length actual
    && Seq.forall2 (near tolerance) expected actual

let private dense (kernel: Kernel) (inputs: float array) =
    Priors.DensePrior(kernel.Evaluate(column inputs, column inputs), Array.zeroCreate inputs.Length)

let private markov (kernel: Kernel) (inputs: float array) =
    MarkovProcess(kernel, column inputs, Array.zeroCreate inputs.Length)

[<Law>]
let ``a chain and the full matrix combine alike with zero, negative and strong sites`` () =
    let precision =
        Gen.frequency [ 4, real 0.0 3.0; 1, Gen.constant 0.0; 1, real -1.5 0.0; 1, real 1e3 1e6 ]

    let case =
        gen {
            let! size = sizes
            let! inputs = times size
            let! precisions = Gen.arrayOfLength size precision
            let! shifts = Gen.arrayOfLength size (real -1.0 1.0)
            let! kernel = kernel
            return kernel, inputs, precisions, shifts
        }

    forAll case (fun (kernel, inputs, precisions, shifts) ->
        let sites = Sites inputs.Length
        let pulls = Array.mapi (fun i tau -> tau * sin inputs[i] + shifts[i]) precisions
        (Array.append precisions pulls).CopyTo(sites.Parameters, 0)

        // Nothing, if q is improper.
        let marginals (part: GaussianPart) =
            let q = Marginals inputs.Length

            [
                if part.NewWorkspace().TryCombine(sites, q, CancellationToken.None) then
                    q.LogNormalizer
                    yield! q.Offset
                    yield! Array.map log q.Variance
                    yield! Array.map2 (*) q.CavityPrecision q.Variance
                    yield! Array.map2 (fun slope variance -> slope * sqrt variance) q.CavitySlope q.Variance
            ]

        agree 1e-7 (marginals (dense kernel inputs)) (marginals (markov kernel inputs).Part))

[<Law>]
let ``a chain and the full matrix give the same corrections, shifts, predictions and gradient`` () =
    let factor: Gen<Factor> =
        Gen.oneof
            [
                Gen.elements [ -1.0; 1.0 ] |> Gen.map (fun y -> ProbitFactor y :> Factor)
                real -1.0 1.0 |> Gen.map (fun y -> LaplaceFactor(y, 1.0))
                Gen.choose (0, 5) |> Gen.map (fun y -> PoissonFactor(float y))
            ]

    let case =
        gen {
            let! size = sizes
            let! inputs = times size
            let! further = times 5
            let! factors = Gen.arrayOfLength size factor

            let! powers =
                Gen.oneof [ Gen.constant null; Gen.arrayOfLength size (Gen.elements [ 1.0; 2.0; 3.0 ]) ]

            let! kernel = kernel
            return kernel, inputs, further, factors, powers
        }

    forAll case (fun (kernel, inputs, further, factors, powers) ->
        let none = CancellationToken.None

        let answers (prior: ProcessPrior) =
            let problem = SiteProblem(prior.Part, factors, powers)

            let solution =
                Solver.Approximate(problem, InferenceOptions(Tolerance = 1e-10), null, none)

            let result = solution.Result

            let predictions =
                Predictor(solution).Predict([ Batch(prior.At(column further), Array.zeroCreate 5) ], none)

            [
                yield! [ result.LogZEP; result.ErrorEstimate.Value ]
                yield! Seq.append result.Terms.Values result.ThirdOrder.Values
                yield! Seq.concat [ result.Mean; result.Variance; result.MeanShift; result.VarianceShift ]
                yield! prior.Gradient(solution.Point, none) |> Seq.take kernel.Hyperparameters.Count
                for p in predictions do
                    yield! [ p.MeanEP; p.VarianceEP; p.MeanShift.Value; p.VarianceShift.Value; p.Mean ]
            ]

        // A product is no chain, so it takes the full matrix or a root of it.
        let product = kernel * Kernel.Constant 1.0

        let full =
            ProcessPrior.Of(product, column inputs, Array.zeroCreate inputs.Length, none)

        agree 1e-7 (answers full) (answers (markov kernel inputs)))
