/// The formulas that a definition implies.
module internal Wick.Symbolic.Tilting

/// Whether a formula depends on more than the parameters.
let varies (expr: Expr) : bool =
    List.exists expr.Uses [ X; Mean; Variance ]

/// The signs that follow from one requirement, or from the bounds of the parameters in a linear formula.
let known (definition: Definition) : Logarithms.Known =
    let terms = Logarithms.linearTerms ()

    let ends =
        Map
            [
                one, (Some(1.0, false), Some(1.0, false))
                symbol Variance, (Some(0.0, true), None)
                for p in definition.Parameters do
                    symbol p.Name, Roles.bounds definition p
            ]

    // Each bound below the formula, with whether the formula stays above it.
    let floors (expr: Expr) : (float * bool) list =
        let least (term: Expr, coefficient: Rational) =
            ends.TryFind term
            |> Option.bind (if coefficient.Sign > 0 then fst else snd)
            |> Option.map (fun (value, isExcluded) -> coefficient.ToDouble() * value, isExcluded)

        let parts = List.map least (terms expr)

        [
            if not (List.contains None parts) then
                List.sumBy (Option.get >> fst) parts, List.exists (Option.get >> snd) parts
            for test in definition.Requirements do
                if
                    (test.Relation.IsLess || test.Relation.IsAtMost)
                    && subtract test.Right test.Left = expr
                then
                    0.0, test.Relation.IsLess
        ]

    {
        Varies = varies
        IsNonNegative = floors >> List.exists (fun (floor, _) -> floor >= 0.0)
        IsPositive =
            floors
            >> List.exists (fun (floor, isExcluded) -> floor > 0.0 || floor = 0.0 && isExcluded)
    }

let neverNegative (definition: Definition) : Expr -> bool =
    Logarithms.neverNegative (known definition)

let logOf (definition: Definition) (expr: Expr) : Expr =
    Logarithms.logOf (known definition) expr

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
