// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// Plain text, in the syntax of factor files. MathNet.Symbolics reads polynomials in it to the same value.
module internal Wick.Symbolic.Text

open Wick.Symbolic.Infix

let functionName (f: Function) : string =
    match List.tryFind (snd >> (=) f) functions with
    | Some(name, _) -> name
    | None when f = Sign -> "sign"
    | None when f = BesselRatio -> "besselratio"
    | None -> "polygamma"

let rec private startsWithPower (expr: Expr) : bool =
    match expr.Node with
    | Power _ -> true
    | Multiply(first, _)
    | Divide(first, _) -> startsWithPower first
    | _ -> false

let private special (operand: Operand) (expr: Expr) : (Level * string) option =
    match expr.Node with
    | Number value when value.Sign < 0 -> Some(Level.Sum, $"{value}")
    | Number value -> Some((if value.IsInteger then Level.Atom else Level.Product), $"{value}")
    | Symbol name -> Some(Level.Atom, name)
    | Pi -> Some(Level.Atom, "pi")
    | Infinity -> Some(Level.Atom, "inf")
    // MathNet.Symbolics reads -x^2 as (-x)^2.
    | Negate a when startsWithPower a -> Some(Level.Sum, $"-({operand Level.Conditional a})")
    | Power(a, b) -> Some(Level.Raised, $"{operand Level.Atom a}^{operand Level.Atom b}")
    | Call(f, list) -> Some(Level.Atom, $"{functionName f}({arguments operand list})")
    | Choice(test, a, b) ->
        Some(Level.Conditional, $"if {condition operand test} then {operand Level.Sum a} else {operand Level.Sum b}")
    | _ -> None

let print (expr: Expr) : string =
    let notation =
        {
            Bracket = fun text -> $"({text})"
            Times = "*"
            Special = special
        }

    Infix.print notation expr

let printCondition (test: Condition) : string =
    condition (fun _ side -> if side.Node.IsChoice then $"({print side})" else print side) test
