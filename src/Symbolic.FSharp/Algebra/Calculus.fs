/// Derivatives of any order without expression swell.
module internal Wick.Symbolic.Calculus

/// log φ(z).
let logPdf (z: Expr) : Expr =
    subtract (negate (divide (power z two) two)) (divide (apply Log (multiply two (Expr Pi))) two)

/// The derivative of an incomplete function in a shape a has no closed form. It is a central difference of fourth
/// order, over 1/512 of the distance a / √(1 + a) on which the function changes, and is good to about 1e-11.
let private inShape (withShape: Expr -> Expr) (a: Expr) : Expr =
    let step = divide a (multiply (integer 512) (apply Sqrt (add one a)))

    let across (steps: int) =
        let reach = multiply (integer steps) step
        subtract (withShape (add a reach)) (withShape (subtract a reach))

    divide (subtract (multiply (integer 8) (across 1)) (across 2)) (multiply (integer 12) step)

/// The first derivative of a function's value, written in that value and in a few others that close under the
/// same rules. The graph therefore stops growing, and higher orders need only Leibniz's rule.
let private chainRule (d: Expr -> Expr) (value: Expr) (f: Function) (arguments: Expr list) : Expr =
    let edge z =
        multiply (apply Exp (subtract (logPdf z) value)) (d z)

    // The slope of the log of a distribution function, given the log of its density.
    let incomplete (sign: int) (logDensity: Expr) =
        List.indexed arguments[.. arguments.Length - 2]
        |> List.map (fun (i, a) -> multiply (inShape (fun moved -> call f (List.updateAt i moved arguments)) a) (d a))
        |> List.fold
            add
            (multiply (multiply (integer sign) (apply Exp (subtract logDensity value))) (d (List.last arguments)))

    let logPower (shape: Expr) (logarithm: Expr) = multiply (subtract shape one) logarithm

    let besselRatio n u =
        if n = 0 then one else call BesselRatio [ integer n; u ]

    match f, arguments with
    | Exp, [ u ] -> multiply value (d u)
    | Log, [ u ] ->
        match u.Node with
        | Call(Abs, [ inner ]) -> divide (d inner) inner
        | _ -> divide (d u) u
    | Sqrt, [ u ] -> divide (d u) (multiply two value)
    | Abs, [ u ] -> multiply (apply Sign u) (d u)
    | Sign, _ -> zero
    | Tanh, [ u ] -> multiply (subtract one (multiply value value)) (d u)
    | Cosh, [ u ] -> multiply (apply Sinh u) (d u)
    | Sinh, [ u ] -> multiply (apply Cosh u) (d u)
    | LogGamma, [ u ] -> multiply (call Polygamma [ zero; u ]) (d u)
    | Polygamma, [ n; u ] -> multiply (call Polygamma [ add n one; u ]) (d u)
    | Erf, [ u ] -> multiply (divide two (apply Sqrt (Expr Pi))) (multiply (apply Exp (negate (power u two))) (d u))
    | Pdf, [ u ] -> negate (multiply (multiply u value) (d u))
    | Cdf, [ u ] -> multiply (apply Pdf u) (d u)
    | LogCdf, [ u ] -> multiply (apply Hazard u) (d u)
    | Hazard, [ u ] -> negate (multiply (multiply value (add u value)) (d u))
    | Mass, [ a; b ] -> subtract (d (apply Cdf b)) (d (apply Cdf a))
    | LogMass, [ a; b ] -> multiply (apply Sign (subtract b a)) (subtract (edge b) (edge a))
    | LogSum, [ a; b; s ] ->
        add (multiply (call Share [ subtract b a; s ]) (d a)) (multiply (call Share [ subtract a b; s ]) (d b))
    | Share, [ u; s ] -> negate (multiply (multiply value (call Share [ negate u; s ])) (d u))
    | LogBeta, [ a; b ] ->
        let part u =
            multiply (subtract (call Polygamma [ zero; u ]) (call Polygamma [ zero; add a b ])) (d u)

        add (part a) (part b)
    | RealLog, [ _; logarithm ] -> d logarithm
    | Log1P, [ u ] -> divide (d u) (add one u)
    | ExpM1, [ u ] -> multiply (apply Exp u) (d u)
    | Sin, [ u ] -> multiply (apply Cos u) (d u)
    | Cos, [ u ] -> negate (multiply (apply Sin u) (d u))
    | LogBessel, [ u ] -> multiply (besselRatio 1 u) (d u)
    | BesselRatio, [ Whole n; u ] ->
        let neighbours = divide (add (besselRatio (n - 1) u) (besselRatio (n + 1) u)) two
        multiply (subtract neighbours (multiply value (besselRatio 1 u))) (d u)
    | (LogGammaBelow | LogGammaAbove), [ a; u ] ->
        subtract (subtract (logPower a (apply Log u)) u) (apply LogGamma a)
        |> incomplete (if f = LogGammaBelow then 1 else -1)
    | LogBetaBelow, [ a; b; u ] ->
        subtract (add (logPower a (apply Log u)) (logPower b (apply Log1P (negate u)))) (call LogBeta [ a; b ])
        |> incomplete 1
    | LogExtremeCdf, [ u ] -> multiply (apply Exp (subtract (subtract u (apply Exp u)) value)) (d u)
    | _ -> invalidArg (nameof arguments) $"{f} has the wrong number of arguments."

/// The function (order, expression) -> derivative. It remembers its results, and n nodes to order L take O(n L²).
let derivatives (variable: string) : int * Expr -> Expr =
    Graph.memoize (fun d (order, expr: Expr) ->
        let first operand = d (1, operand)

        let leibniz from a b =
            [
                for k in from..order ->
                    multiply (number (Rational.Of(Counting.binomial order k))) (multiply (d (k, a)) (d (order - k, b)))
            ]
            |> List.fold add zero

        match expr.Node with
        | _ when order = 0 -> expr
        | _ when not (expr.Uses variable) -> zero
        | Negate a -> negate (d (order, a))
        | Add(a, b) -> add (d (order, a)) (d (order, b))
        | Subtract(a, b) -> subtract (d (order, a)) (d (order, b))
        | Multiply(a, b) -> leibniz 0 a b
        | Divide(a, b) -> divide (subtract (d (order, a)) (leibniz 1 b expr)) b
        | Choice(test, a, b) -> choose test (d (order, a)) (d (order, b))
        | _ when order > 1 -> d (order - 1, first expr)
        | Power(a, b) when b.Uses variable -> multiply expr (first (multiply b (apply Log a)))
        | Power(a, b) -> multiply (multiply b (power a (subtract b one))) (first a)
        | Call(f, arguments) -> chainRule first expr f arguments
        | _ -> one)

let derivative (variable: string) (expr: Expr) : Expr = derivatives variable (1, expr)
