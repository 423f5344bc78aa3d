module Wick.Properties.TiedTermLaws

open System.Threading
open FsCheck
open FsCheck.FSharp
open Wick.Numeric
open Wick.Numeric.Fitting
open Wick.Numeric.Gallery
open Wick.Numeric.Inference
open Wick.Numeric.Learning
open Wick.Numeric.Terms
open Wick.Properties.Algebraic

let private rowsOf (numbers: float array) (levels: int array) =
    TermRows(Dense.Block<float>(numbers, 0, numbers.Length, 1, 1, numbers.Length), levels)

/// Two series, with gaps and repeated times, on whole steps or anywhere.
let private series (size: int) : Gen<LatentUnits -> Term> =
    gen {
        let! time = Gen.elements [ Gen.choose (0, 12) |> Gen.map float; real 0.0 3.0 ]
        let! times = Gen.arrayOfLength size time
        return fun units -> SeriesTerm("s", rowsOf times (Array.init size (fun i -> i % 2)), 2, units)
    }

/// Few borders among ten areas, so that there are islands and separate parts.
let private map (size: int) : Gen<LatentUnits -> Term> =
    gen {
        let! borders =
            Gen.subListOf
                [
                    for a in 1..8 do
                        yield! [ struct (a - 1, a + 1); struct (a, a + 1) ]
                ]

        let! areas = Gen.arrayOfLength size (Gen.choose (0, 9))
        let all = Array.ofList (struct (0, 1) :: borders)
        return fun units -> MapTerm("m", rowsOf (Array.zeroCreate size) areas, 10, all, units)
    }

[<Law(MaxTest = 20)>]
let ``the gradients of series and maps agree with differences`` () : Property =
    let size = 16

    let case =
        gen {
            let! terms = Gen.elements [ [ series ]; [ map ]; [ map; series; series ] ]
            let! makers = terms |> List.map (fun term -> term size) |> Gen.sequenceToArray
            let! counts = Gen.arrayOfLength size (Gen.choose (0, 6))
            let! moves = Gen.arrayOfLength 6 (real -2.5 1.0)
            return makers, counts, moves
        }

    forAll case (fun (makers, counts, moves) ->
        let factors = counts |> Array.map (fun y -> PoissonFactor(float y) :> Factor)
        let training = Training(Likelihood factors)

        let model =
            SumModel(makers |> Array.map (fun make -> make (LatentUnits.Of(training, false))), training)

        let values =
            model.Unknowns
            |> Seq.mapi (fun k unknown -> unknown.Value(unknown.Coordinate unknown.Start + moves[k]))
            |> Array.ofSeq

        let at (values: float array) =
            let trial = model.At(values, CancellationToken.None)

            let options =
                InferenceOptions(Tolerance = 1e-11, Orders = [], EstimateError = false)

            trial, Solver.Approximate(trial.Problem, options, null, CancellationToken.None).Point

        let moved k step =
            (snd (at (Array.updateAt k (values[k] + step) values))).LogZ

        let trial, point = at values

        trial.Gradient.Invoke point
        |> Array.mapi (fun k slope -> near 1e-5 ((moved k 1e-6 - moved k -1e-6) / 2e-6) slope)
        |> Array.forall id)
