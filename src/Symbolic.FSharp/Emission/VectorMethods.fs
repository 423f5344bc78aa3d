/// The methods that evaluate a density at several points at once.
module internal Wick.Symbolic.VectorMethods

open Wick.Symbolic.CSharp
open Wick.Symbolic.Layout

/// Whether every operation on x has a vector form. A comparison has none, since the lanes would part ways.
let private isVectorizable (formulas: Expr list) : bool =
    Graph.nodes formulas
    |> List.forall (fun expr ->
        match expr.Node with
        | _ when not (expr.Uses X) -> true
        | Choice(test, _, _) -> not (test.Left.Uses X || test.Right.Uses X)
        | Call(LogSum, [ _; _; sign ]) -> sign = one
        | Call(f, _) -> f <> Polygamma
        | _ -> true)

let emit (definition: Definition) (names: FactorNames) (logT: Expr) : string list =
    let method signature (formulas: Expr list) (combine: string list -> string) =
        let declarations, values = FactorMethods.hoisted Vector names formulas
        overriding signature (declarations @ [ $"return {combine values};" ])

    let largest =
        List.fold (fun others rate -> $"RealVector.MaxSize({rate}, {others})") "0.0"

    let stable = LargeCounts.stabilize definition logT

    if isVectorizable [ stable ] then
        paragraphs
            [
                method "protected override RealVector VectorLogDensity(RealVector x)" [ stable ] List.head
                match Shape.rates logT with
                | Some rates when definition.Normalizer.IsNone && isVectorizable rates ->
                    method "protected override RealVector VectorSharpness(RealVector x)" rates largest

                    match Shape.ceiling definition logT with
                    | Some bound when Shape.concavity definition logT <> Some [] ->
                        let declarations, values = FactorMethods.hoisted Plain names [ bound ]

                        overriding
                            "protected override double LogCeiling()"
                            (declarations @ [ $"return {values.Head};" ])
                    | _ -> ()
                | _ -> ()
            ]
    else
        []
