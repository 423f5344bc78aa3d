/// The formulas that a definition implies.
module internal Wick.Symbolic.Tilting

/// The symbols that the requirements keep from being negative.
let nonNegative (definition: Definition) : Set<string> =
    let boundedBelow (test: Condition) =
        match test.Left.Node, test.Right.Node with
        | Number bound, Symbol name when test.Relation <> Unequal && bound.Sign >= 0 -> Some name
        | _ -> None

    set (Variance :: List.choose boundedBelow definition.Requirements)

let logOf (definition: Definition) (expr: Expr) : Expr =
    Logarithms.logOf (nonNegative definition) expr

/// c₁ = m + v ∂ log Z, c₂ = v + v² ∂² log Z and cₗ = vˡ ∂ˡ log Z, with the derivatives in m; and those derivatives.
let cumulants (logZ: Expr) (order: int) : Expr list * Expr list =
    let d = Calculus.derivatives Mean
    let derivatives = [ for l in 1..order -> d (l, logZ) ]

    let gaussian l =
        if l = 1 then symbol Mean
        elif l = 2 then symbol Variance
        else zero

    derivatives
    |> List.mapi (fun i slope -> add (gaussian (i + 1)) (multiply (power (symbol Variance) (integer (i + 1))) slope)),
    derivatives

/// Refuses a normalizer whose derivatives would take too long to compile or print.
let checkSize (at: Place) (formulas: Expr list) : unit =
    let count = Graph.operationCount formulas

    if count > Limits.Operations then
        refuse
            at
            $"the derivatives take {count} operations, over {Limits.Operations}. \
              Simplify the normalizer, or use a density."
