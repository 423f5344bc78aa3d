module Wick.Properties.CurveLaws

open System
open System.Threading
open FsCheck
open FsCheck.FSharp
open Wick.Numeric
open Wick.Numeric.Dense
open Wick.Numeric.Fitting
open Wick.Numeric.Gallery
open Wick.Numeric.Inference
open Wick.Numeric.Learning
open Wick.Numeric.Terms
open Wick.Properties.Algebraic

let private size = 18

let private noGuess = Func<int, float>(fun _ -> 0.0)

let private rowsOf (columns: float array list) : TermRows =
    let count = columns.Head.Length
    TermRows(Block<float>(Array.concat columns, 0, count, columns.Length, 1, count), null)

/// Inputs with ties, times 1, an indicator or any number.
let private curveRows (inputs: int) : Gen<CurveRows> =
    gen {
        let! columns = Gen.listOfLength inputs (Gen.arrayOfLength size (Gen.choose (0, 40)))

        let! multiplier =
            Gen.elements [ Gen.constant 1.0; Gen.elements [ 0.0; 1.0; 1.0 ]; real -2.0 2.0 ]

        let! multipliers = Gen.arrayOfLength size multiplier
        let! isCentred = Gen.elements [ true; false ]
        let spread = columns |> List.map (Array.map (fun k -> float k / 10.0))
        return CurveRows("f", rowsOf (spread @ [ multipliers ]), Array.create size 1.0, isCentred)
    }

let private spline: Gen<LatentUnits -> Term> =
    gen {
        let! data = curveRows 1
        let! count = Gen.elements [ 3; 7; 30 ]

        let knots =
            SplineTerm.Knots(Array.init size (fun i -> data.Rows.Numbers[i, 0]), count)

        return fun units -> SplineTerm(data, knots, units)
    }

let private inducing: Gen<LatentUnits -> Term> =
    gen {
        let! data = curveRows 2
        let! count = Gen.elements [ 5; size ]

        let! kernel =
            Gen.elements [ "se"; "matern32(ard)"; "se(amplitude=0.5) * periodic(columns=x0) + linear" ]

        return fun units -> InducingTerm(data, Kernel.Parse kernel, count, units, noGuess)
    }

let private materns = Gen.elements [ "exponential"; "matern32"; "matern52" ]

let private markov: Gen<LatentUnits -> Term> =
    gen {
        let! data = curveRows 1
        let! count = Gen.elements [ 4; 50 ]
        let! kernel = materns
        return fun units -> MarkovTerm(data, Kernel.Parse kernel, count, units, noGuess)
    }

let private counts: Gen<Training> =
    Gen.arrayOfLength size (Gen.choose (0, 6))
    |> Gen.map (fun ys -> Training(Likelihood(ys |> Array.map (fun y -> PoissonFactor(float y) :> Factor))))

let private solved (model: SumModel) (values: float array) =
    let trial = model.At(values, CancellationToken.None)

    let options =
        InferenceOptions(Tolerance = 1e-11, Orders = [], EstimateError = false)

    trial, Solver.Approximate(trial.Problem, options, null, CancellationToken.None).Point

[<Law(MaxTest = 30)>]
let ``the gradients of splines and processes agree with differences`` () : Property =
    let case =
        gen {
            let! terms =
                Gen.elements [ [ spline ]; [ inducing ]; [ markov ]; [ spline; markov; inducing ] ]

            let! makers = Gen.sequenceToArray terms
            let! training = counts
            let! powers = Gen.arrayOfLength size (Gen.elements [ 1.0; 1.0; 2.0 ])
            let! moves = Gen.arrayOfLength 12 (real -1.5 0.0)
            return makers, training.WithPowers powers, moves
        }

    forAll case (fun (makers, training, moves) ->
        let units = LatentUnits.Of(training, false)
        let model = SumModel(makers |> Array.map (fun make -> make units), training)
        let values = Array.mapi (fun k start -> start * exp moves[k]) model.Start
        let trial, point = solved model values

        let moved k step =
            (snd (solved model (Array.updateAt k (values[k] * exp step) values))).LogZ

        trial.Gradient.Invoke point
        |> Array.mapi (fun k slope -> near 1e-4 ((moved k 2e-5 - moved k -2e-5) / 4e-5) (slope * values[k]))
        |> Array.forall id)

/// The dense process works from the kernel's own formula, and knows nothing of states or inducing points.
[<Law(MaxTest = 20)>]
let ``a process that is held at every input is the full one, at further points too`` () : Property =
    let case =
        gen {
            let! times = Gen.arrayOfLength size (Gen.choose (0, 40))
            let! further = Gen.arrayOfLength 6 (real -1.0 5.0)
            let! kind = materns
            let! lengthscale = Gen.elements [ "0.001"; "0.3"; "2" ]
            let! training = counts
            let kernel = Kernel.Parse $"%s{kind}(lengthscale=%s{lengthscale}, amplitude=0.8)"
            return Array.map (fun k -> float k / 10.0) times, further, kernel, training
        }

    forAll case (fun (times, further, kernel, training) ->
        let options =
            InferenceOptions(Tolerance = 1e-10, Orders = [], EstimateError = false)

        let ones (inputs: float array) = Array.create inputs.Length 1.0
        let data = CurveRows("f", rowsOf [ times; ones times ], ones times, true)
        let units = LatentUnits.Of(training, false)

        let figures (term: Term) (rows: TermRows) =
            let fit = LatentFit([| term |], training, options, CancellationToken.None)
            let points = fit.Predict(ModelRows([| rows |], null), CancellationToken.None)

            fit.Result.LogZ
            :: [
                for point in points do
                    yield! [ point.MeanEP; point.VarianceEP ]
            ]

        let expected =
            figures (Processes.ProcessTerm((rowsOf [ times ]).Numbers, kernel)) (rowsOf [ further ])

        [
            MarkovTerm(data, kernel, 1000, units, noGuess) :> Term
            InducingTerm(data, kernel, size, units, noGuess)
        ]
        |> List.forall (fun term ->
            List.forall2 (near 1e-4) expected (figures term (rowsOf [ further; ones further ]))))
