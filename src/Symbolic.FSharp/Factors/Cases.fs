// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

namespace Wick.Symbolic

/// A result that depends on conditions on the parameters.
[<NoComparison>]
type internal Cases<'T> =
    | Always of 'T option
    | Depending of Condition * Cases<'T> * Cases<'T>

/// Takes apart the outermost cases of a formula, so that each gets the treatment that suits it.
[<RequireQualifiedAccess>]
module internal Cases =
    /// Cases that are nested deeper stay inside their formula.
    [<Literal>]
    let private MostNesting = 4

    let private split (staysInside: Expr -> bool) (treat: Expr -> 'T option) (formula: Expr) : Cases<'T> =
        let rec within depth (expr: Expr) =
            match expr.Node with
            | Choice(test, a, b) when depth > 0 && not (staysInside test.Left || staysInside test.Right) ->
                match within (depth - 1) a, within (depth - 1) b with
                | Always None, Always None -> Always None
                | first, second -> Depending(test, first, second)
            | _ -> Always(treat expr)

        within MostNesting formula

    /// The cases that the parameters decide.
    let onParameters (treat: Expr -> 'T option) (formula: Expr) : Cases<'T> = split Tilting.varies treat formula

    /// The cases that the data decide, which no gradient crosses.
    let onData (definition: Definition) (treat: Expr -> 'T option) (formula: Expr) : Cases<'T> =
        let learnable = definition.Parameters |> List.filter (Roles.canBeLearned definition)

        split (fun side -> Tilting.varies side || learnable |> List.exists (fun p -> side.Uses p.Name)) treat formula

    /// The formula without the cases of onParameters that a test picks out; None if none is left.
    let without (isDropped: Expr -> bool) (formula: Expr) : Expr option =
        let rec join (cases: Cases<Expr>) =
            match cases with
            | Always kept -> kept
            | Depending(test, first, second) ->
                match join first, join second with
                | Some a, Some b -> Some(choose test a b)
                | a, b -> Option.orElse b a

        join (onParameters (Some >> Option.filter (isDropped >> not)) formula)
