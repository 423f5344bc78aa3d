module Wick.Properties.IntegrationLaws

open System.Collections.Generic
open System.Threading
open FsCheck
open FsCheck.FSharp
open Wick.Numeric
open Wick.Numeric.Dense
open Wick.Numeric.Fitting
open Wick.Numeric.Gallery
open Wick.Numeric.Learning
open Wick.Numeric.Terms
open Wick.Properties.Algebraic

/// Counts with a slope and a random intercept, and an sd for it.
let private study: Gen<float array * Factor array * float> =
    gen {
        let! size = Gen.elements [ 12; 30 ]
        let! x = Gen.arrayOfLength size (real -1.0 1.0)
        let! counts = Gen.arrayOfLength size (Gen.choose (1, 9))
        let! sd = real 0.2 1.5
        return x, counts |> Array.map (fun y -> PoissonFactor(float y) :> Factor), sd
    }

let private fit (x: float array) (factors: Factor array) (sd: float option) (intervals: Intervals) : Prediction array =
    let size = x.Length
    let ones = Array.create size 1.0
    let training = Training(Likelihood factors, Intervals = intervals)
    let units = LatentUnits.Of(training, true)
    let columns = Block<float>(Array.append ones x, 0, size, 2, 1, size)

    let rows =
        TermRows(Block<float>(ones, 0, size, 1, 1, size), Array.init size (fun i -> i % 4))

    let terms: Term array =
        [|
            ColumnsTerm(columns, [| "one"; "x" |], ones, units, 3.0)
            GroupTerm([| "g" |], rows, 4, [| Option.toNullable sd |], units)
        |]

    LatentFit(terms, training, null, CancellationToken.None).Effects |> Array.concat

[<Law(MaxTest = 12)>]
let ``With a prior that pins the hyperparameters, integration gives the point fit`` () : Property =
    Prop.forAll (Arb.fromGen study) (fun (x, factors, sd) ->
        let pinned = Dictionary(dict [ "sd", $"gamma(1e6, %f{1e6 / sd})" ])
        let integrated = fit x factors None (Intervals(true, 0.95, pinned))

        fit x factors (Some sd) (Intervals(false, 0.95, null))
        |> Array.forall2
            (fun (mixed: Prediction) point ->
                [ 0.025; 0.5; 0.975 ]
                |> List.forall (fun p -> abs (mixed.Quantile p - point.Quantile p) < 0.02 * sqrt point.Variance))
            integrated)
