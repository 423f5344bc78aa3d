/// Derivatives of any order without expression swell.
module internal Wick.Symbolic.Calculus

/// log φ(z).
let logPdf (z: Expr) : Expr =
    subtract (negate (divide (power z two) two)) (divide (apply Log (multiply two (Expr Pi))) two)

/// The first derivative of a function's value, written in that value and in a few others that close under the
/// same rules. The graph therefore stops growing, and higher orders need only Leibniz's rule.
let private chainRule (d: Expr -> Expr) (value: Expr) (f: Function) (arguments: Expr list) : Expr =
    let edge z =
        multiply (apply Exp (subtract (logPdf z) value)) (d z)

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
