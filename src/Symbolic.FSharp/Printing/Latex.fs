// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// LaTeX for mathematics mode; it needs amsmath.
module internal Wick.Symbolic.Latex

open System.Text.RegularExpressions
open Wick.Symbolic.Infix

let private greek =
    set ("alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau chi psi omega".Split ' ')

/// beta2 becomes \beta_{2}, and c2_1 becomes c_{2,1}.
let name (text: string) : string =
    let parts = Regex.Match(text, "^(.+?)([0-9]+(_[0-9]+)*)?$").Groups
    let stem, index = parts[1].Value, parts[2].Value.Replace('_', ',')

    let letters =
        if stem = "logZ" then @"\log Z"
        elif stem = "logt" then @"\log t"
        elif greek.Contains stem then @"\" + stem
        elif stem.Length = 1 && stem <> "_" then stem
        else @"\mathrm{" + stem.Replace("_", @"\_") + "}"

    if index = "" then letters else letters + "_{" + index + "}"

let private bracket (text: string) : string = @"\left(" + text + @"\right)"

let rec private startsWithNumber (expr: Expr) : bool =
    match expr.Node with
    | Multiply(first, _)
    | Power(first, _) -> startsWithNumber first
    | node -> node.IsNumber

let private special (operand: Operand) (expr: Expr) : (Level * string) option =
    let group inner =
        "{" + operand Level.Conditional inner + "}"

    let atom text = Some(Level.Atom, text)

    match expr.Node with
    | Number value when value.Sign < 0 -> Some(Level.Sum, "-" + operand Level.Product (negate expr))
    | Number value when value.IsInteger -> atom $"{value}"
    | Number value -> Some(Level.Raised, @"\frac{" + $"{value.Numerator}" + "}{" + $"{value.Denominator}" + "}")
    | Symbol text -> atom (name text)
    | Pi -> atom @"\pi"
    | Infinity -> atom @"\infty"
    | Multiply(a, b) when startsWithNumber b ->
        Some(Level.Product, operand Level.Product a + @" \cdot " + operand Level.Product b)
    | Divide(a, b) -> Some(Level.Raised, @"\frac" + group a + group b)
    | Power(a, b) -> Some(Level.Raised, operand Level.Atom a + "^" + group b)
    | Call(Sqrt, [ a ]) -> Some(Level.Raised, @"\sqrt" + group a)
    | Call(Abs, [ a ]) -> atom (@"\left|" + operand Level.Conditional a + @"\right|")
    | Call(f, list) ->
        let head =
            match f with
            | LogGamma -> @"\ln\Gamma"
            | LogBeta -> @"\ln\mathrm{B}"
            | Exp
            | Log
            | Tanh
            | Cosh
            | Sinh
            | Pdf
            | Cdf
            | Sin
            | Cos -> @"\" + Text.functionName f
            | _ -> @"\operatorname{" + Text.functionName f + "}"

        atom (head + bracket (arguments operand list))
    | Choice(test, a, b) ->
        let holds =
            (condition operand test)
                .Replace("<=", @"\le")
                .Replace(">=", @"\ge")
                .Replace("==", "=")
                .Replace("!=", @"\ne")

        Some(Level.Conditional, $@"\begin{{cases}} {group a} & {holds} \\ {group b} & \text{{otherwise}} \end{{cases}}")
    | _ -> None

let print (expr: Expr) : string =
    let notation =
        {
            Bracket = bracket
            Times = @" \, "
            Special = special
        }

    Infix.print notation expr
