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
        | Call(f, _) -> not (List.contains f [ Polygamma; BesselRatio; LogBetaBelow ])
        | _ -> true)

/// A sign that is free of x is tested once: its log is 0, or else NaN, which has each lane computed alone.
let private withoutFixedSigns: unit -> Expr -> Expr =
    fun () ->
        Graph.memoize (fun recurse (expr: Expr) ->
            match expr.Node with
            | _ when not (expr.Uses X) -> expr
            | Call(RealLog, [ sign; logarithm ]) when not (sign.Uses X) -> add (recurse logarithm) (apply Log sign)
            | _ -> Graph.mapChildren recurse expr)

let emit (definition: Definition) (names: FactorNames) : string list =
    let inVectors (formulas: Expr list) =
        Some(List.map (withoutFixedSigns ()) formulas) |> Option.filter isVectorizable

    let density (logT: Expr) =
        inVectors [ LargeCounts.stabilize definition logT ]

    let rates (logT: Expr) =
        if definition.Normalizer.IsNone && (density logT).IsSome then
            Shape.rates logT |> Option.bind inVectors
        else
            None

    let ceiling (logT: Expr) =
        match definition.Ceiling with
        | Some declared -> Some(Tilting.logOf definition declared)
        | None when (rates logT).IsSome && Shape.concavity definition logT <> Some [] -> Shape.ceiling definition logT
        | None -> None

    let method (signature: string) numbers (fallback: string) combine (formulas: Expr -> Expr list option) =
        FactorMethods.ofLogs definition formulas
        |> FactorMethods.byCases
            names
            $"protected override {signature}"
            $"return double.{fallback};"
            (FactorMethods.returning numbers names combine)

    let largest =
        List.fold (fun others rate -> $"RealVector.MaxSize({rate}, {others})") "0.0"

    paragraphs
        [
            method "RealVector VectorLogDensity(RealVector x)" Vector "NaN" List.head density
            method "RealVector VectorSharpness(RealVector x)" Vector "NaN" largest rates
            method "double LogCeiling()" Plain "PositiveInfinity" List.head (ceiling >> Option.map List.singleton)
        ]
