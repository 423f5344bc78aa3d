// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// Rewrites a formula as its logarithm, in a form that neither overflows nor underflows on the way.
module internal Wick.Symbolic.Logarithms

/// A sum as its terms, like ones collected; the constant is the coefficient of 1.
let linearTerms: unit -> Expr -> (Expr * Rational) list =
    fun () ->
        Graph.memoize (fun terms (expr: Expr) ->
            let times (factor: Rational) inner =
                [ for term, value in terms inner -> term, factor * value ]

            let collect (all: (Expr * Rational) list) =
                [
                    for term, group in List.groupBy fst all do
                        let total = List.sumBy snd group

                        if total.Sign <> 0 then
                            term, total
                ]

            match expr.Node, List.map (fun (child: Expr) -> child.Node) expr.Children with
            | Number value, _ -> [ one, value ]
            | Negate a, _ -> times -Rational.One a
            | Add(a, b), _ -> collect (terms a @ terms b)
            | Subtract(a, b), _ -> collect (terms a @ times -Rational.One b)
            | Multiply(_, b), [ Number factor; _ ] -> times factor b
            | Divide(a, _), [ _; Number divisor ] when divisor.Sign <> 0 -> times (Rational.One / divisor) a
            | _ -> [ expr, Rational.One ])

let private logistic (u: Expr) : Expr =
    divide one (add one (apply Exp (negate u)))

/// The u of a denominator 1 + exp(−u).
let private (|Logistic|_|) (denominator: Expr) : Expr option =
    match denominator.Node with
    | Add(Whole 1, other)
    | Add(other, Whole 1) ->
        match other.Node with
        | Call(Exp, [ exponent ]) -> Some(negate exponent)
        | _ -> None
    | _ -> None

/// Two terms of a sum that cancel in a tail, as one that does not.
let private fuse (first: Expr, p: Rational) (second: Expr, q: Rational) : (Expr * Rational) option =
    let signed u = if p = q then u else negate u
    let widen u = multiply (apply Sqrt two) u

    match first.Node, second.Node with
    | _ when p <> q && p <> -q -> None
    | Number _, Call(Cdf, [ u ]) when p = -q -> Some(apply Cdf (negate u), p)
    | Number _, Call(Erf, [ u ]) -> Some(apply Cdf (widen (signed u)), p + p)
    | Number _, Call(Tanh, [ u ]) -> Some(logistic (multiply two (signed u)), p + p)
    | Number _, Divide(Whole 1, Logistic u) when p = -q -> Some(logistic (negate u), p)
    | Call(Cdf, [ b ]), Call(Cdf, [ a ]) when p = -q && p.Sign > 0 -> Some(call Mass [ a; b ], p)
    | Call(Erf, [ b ]), Call(Erf, [ a ]) when p.Sign > 0 ->
        Some(call Mass [ widen (negate (signed a)); widen b ], p + p)
    | _ -> None

/// Rewrites 1 − Φ(u), Φ(b) − Φ(a), 1 ± erf u, erf b − erf a, 1 ± tanh u and 1 − logistic u anywhere in a sum.
let fuseTails (expr: Expr) : Expr =
    let terms = linearTerms ()

    let rec fuseAll (parts: (Expr * Rational) list) =
        List.allPairs parts parts
        |> List.tryPick (fun (a, b) ->
            if a = b then
                None
            else
                fuse a b |> Option.map (fun fused -> fused :: List.except [ a; b ] parts))
        |> Option.map (fun fewer -> defaultArg (fuseAll fewer) fewer)

    let step recurse (original: Expr) =
        let rebuilt = Graph.mapChildren recurse original

        match
            (if rebuilt.Node.IsAdd || rebuilt.Node.IsSubtract then
                 fuseAll (terms rebuilt)
             else
                 None)
        with
        | Some parts ->
            parts
            |> List.fold (fun sum (term, value) -> add sum (multiply (number value) term)) zero
        | None -> rebuilt

    Graph.memoize step expr

/// Whether a value cannot be negative, given the symbols that cannot.
let neverNegative (symbols: Set<string>) : Expr -> bool =
    Graph.memoize (fun holds (expr: Expr) ->
        match expr.Node with
        | Number value -> value.Sign >= 0
        | Symbol name -> symbols.Contains name
        | Pi
        | Infinity
        | Call((Exp | Sqrt | Abs | Cosh | Pdf | Cdf), _) -> true
        | Power(_, Whole n) when n % 2 = 0 -> true
        | Power(a, _) -> holds a
        | Add(a, b)
        | Multiply(a, b)
        | Divide(a, b)
        | Choice(_, a, b) -> holds a && holds b
        | _ -> false)

/// Whether a value can leave the range of doubles for arguments of ordinary size.
let private growsFast: unit -> Expr -> bool =
    fun () ->
        Graph.memoize (fun grows (expr: Expr) ->
            match expr.Node with
            | Call((Exp | Cosh | Sinh | Pdf | Cdf | Mass), _) -> true
            | Call((Sqrt | Abs), [ a ]) -> grows a
            | Call _ -> false
            | Power(a, exponent) -> grows a || not exponent.Node.IsNumber
            | _ -> List.exists grows expr.Children)

/// The log of an expression; undefined where the expression is negative. The symbols given are never negative.
let logOf (nonNegative: Set<string>) (formula: Expr) : Expr =
    let isNonNegative = neverNegative nonNegative
    let grows = growsFast ()

    let neverZero (expr: Expr) =
        match expr.Node with
        | Number value -> value.Sign <> 0
        | Pi
        | Call(Exp, _) -> true
        | Add(a, b) -> isNonNegative expr && (a.Node.IsNumber || b.Node.IsNumber)
        | _ -> false

    // Each value is carried as its sign and the log of its size.
    let step (split: Expr -> Expr * Expr) (expr: Expr) =
        let plain =
            Graph.replace (fun inner ->
                match inner.Node with
                | Call(Log, [ u ]) when grows u -> Some(call RealLog [ fst (split u); snd (split u) ])
                | _ -> None)

        let sum (signA, a) (signB, b) =
            choose (relate a Less b) signB signA, call LogSum [ a; b; multiply signA signB ]

        let both combine a b =
            multiply (fst (split a)) (fst (split b)), combine (snd (split a)) (snd (split b))

        let opposite (sign, size) = negate sign, size

        let halfSum u sign =
            subtract (call LogSum [ plain u; negate (plain u); sign ]) (apply Log two)

        match expr.Node with
        | Number value when value.Sign < 0 -> opposite (split (negate expr))
        | Negate a -> opposite (split a)
        | Multiply(a, b) -> both add a b
        | Divide(a, b) -> both subtract a b
        | Add(a, b) when grows expr -> sum (split a) (split b)
        | Subtract(a, b) when grows expr -> sum (split a) (opposite (split b))
        | Power(a, (Whole n as exponent)) ->
            (if n % 2 = 0 then one else fst (split a)), multiply exponent (snd (split a))
        | Power(a, exponent) ->
            let size = multiply (plain exponent) (snd (split a))
            let isSafe = exponent.Node.IsNumber || neverZero a
            // 0^0 is 1, but 0 × log 0 is undefined.
            power (fst (split a)) (plain exponent),
            (if isSafe then
                 size
             else
                 choose (relate exponent Equal zero) zero size)
        | Choice(test, a, b) -> choose test (fst (split a)) (fst (split b)), choose test (snd (split a)) (snd (split b))
        | Call(Exp, [ u ]) -> one, plain u
        | Call(Sqrt, [ u ]) -> apply Sqrt (fst (split u)), divide (snd (split u)) two
        | Call(Abs, [ u ]) -> one, snd (split u)
        | Call(Cosh, [ u ]) -> one, halfSum u one
        | Call(Sinh, [ u ]) -> apply Sign (plain u), halfSum u (integer -1)
        | Call(Pdf, [ u ]) -> one, Calculus.logPdf (plain u)
        | Call(Cdf, [ u ]) -> one, apply LogCdf (plain u)
        | Call(Mass, [ a; b ]) -> apply Sign (subtract (plain b) (plain a)), call LogMass [ plain a; plain b ]
        | _ when isNonNegative expr -> one, apply Log (plain expr)
        | _ -> apply Sign (plain expr), apply Log (apply Abs (plain expr))

    let sign, size = Graph.memoize step (fuseTails formula)
    call RealLog [ sign; size ]
