/// Evaluates a formula exactly as it was written, with MathNet's special functions. It shares nothing with
/// generated code, which it is used to check.
module internal Wick.Symbolic.Evaluation

open System
open MathNet.Numerics

let private ofFunction (f: Function) (u: float) : float =
    match f with
    | Exp -> exp u
    | Log -> log u
    | Sqrt -> sqrt u
    | Abs -> abs u
    | Tanh -> tanh u
    | Cosh -> cosh u
    | Sinh -> sinh u
    | LogGamma -> SpecialFunctions.GammaLn u
    | Erf -> SpecialFunctions.Erf u
    | Pdf -> exp (-u * u / 2.0) / Constants.Sqrt2Pi
    | Cdf -> SpecialFunctions.Erfc(-u / Constants.Sqrt2) / 2.0
    | Log1P -> log (1.0 + u)
    | ExpM1 -> exp u - 1.0
    | Sin -> sin u
    | Cos -> cos u
    | LogBessel -> log (SpecialFunctions.BesselI0 u)
    | _ -> invalidArg (nameof f) $"{f} is not in the factor language."

let private ofArguments (f: Function) (arguments: float list) : float =
    let isShape (a: float) = a > 0.0 && a < infinity

    match f, arguments with
    | _, [ u ] -> ofFunction f u
    | LogBeta, [ a; b ] -> ofFunction LogGamma a + ofFunction LogGamma b - ofFunction LogGamma (a + b)
    | _ when List.exists Double.IsNaN arguments -> nan
    | LogGammaBelow, [ a; u ] when isShape a ->
        log (SpecialFunctions.GammaLowerRegularized(a, Math.Clamp(u, 0.0, 1e300)))
    | LogGammaAbove, [ a; u ] when isShape a ->
        log (SpecialFunctions.GammaUpperRegularized(a, Math.Clamp(u, 0.0, 1e300)))
    | LogBetaBelow, [ a; b; u ] when isShape a && isShape b ->
        log (SpecialFunctions.BetaRegularized(a, b, Math.Clamp(u, 0.0, 1.0)))
    | _ -> nan

let evaluate (valueOf: string -> float) : Expr -> float =
    Graph.memoize (fun value (expr: Expr) ->
        match expr.Node with
        | Number constant -> constant.ToDouble()
        | Symbol name -> valueOf name
        | Pi -> Math.PI
        | Infinity -> infinity
        | Negate a -> -(value a)
        | Add(a, b) -> value a + value b
        | Subtract(a, b) -> value a - value b
        | Multiply(a, b) -> value a * value b
        | Divide(a, b) -> value a / value b
        | Power(a, b) -> Math.Pow(value a, value b)
        | Call(f, arguments) -> ofArguments f (List.map value arguments)
        | Choice(test, a, b) ->
            let holds =
                match test.Relation with
                | Less -> value test.Left < value test.Right
                | AtMost -> value test.Left <= value test.Right
                | Equal -> value test.Left = value test.Right
                | Unequal -> value test.Left <> value test.Right

            value (if holds then a else b))

/// The value of an expression without symbols.
let constant (expr: Expr) : float = evaluate (fun _ -> nan) expr

/// Whether a condition on one symbol alone fails when that symbol has the value.
let breaks (name: string) (value: float) (test: Condition) : bool =
    let holds = choose test one zero
    holds.Symbols = set [ name ] && evaluate (fun _ -> value) holds = 0.0
