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

/// What a factor file says about the parts of its formulas.
[<NoComparison; NoEquality>]
type Known =
    {
        /// Whether a part depends on more than the parameters.
        Varies: Expr -> bool
        /// Whether the bounds alone keep it at or above zero.
        IsNonNegative: Expr -> bool
        /// Whether they keep it above zero.
        IsPositive: Expr -> bool
    }

/// Whether a value cannot be negative.
let neverNegative (known: Known) : Expr -> bool =
    Graph.memoize (fun holds (expr: Expr) ->
        match expr.Node with
        | Number value -> value.Sign >= 0
        | _ when known.IsNonNegative expr -> true
        | Pi
        | Infinity
        | Call((Exp | Sqrt | Abs | Cosh | Pdf | Cdf), _) -> true
        | Power(_, Whole n) when n % 2 = 0 -> true
        | Call((Log1P | ExpM1), [ a ])
        | Power(a, _) -> holds a
        | Add(a, b)
        | Multiply(a, b)
        | Divide(a, b)
        | Choice(_, a, b) -> holds a && holds b
        | _ -> false)

let private neverZero (known: Known) : Expr -> bool =
    let isNonNegative = neverNegative known

    Graph.memoize (fun holds (expr: Expr) ->
        match expr.Node with
        | Number value -> value.Sign <> 0
        | _ when known.IsPositive expr -> true
        | Pi
        | Call(Exp, _) -> true
        | Add(a, b) -> isNonNegative expr && (holds a || holds b)
        | Multiply(a, b)
        | Divide(a, b) -> holds a && holds b
        | _ -> false)

/// Up to this power, a number of ordinary size stays far inside the range of doubles.
[<Literal>]
let private LargePower = 8.0

/// Whether a value can leave the range of doubles for arguments of ordinary size.
let private growsFast: unit -> Expr -> bool =
    fun () ->
        Graph.memoize (fun grows (expr: Expr) ->
            match expr.Node with
            | Call((Exp | ExpM1 | Cosh | Sinh | Pdf | Cdf | Mass), _) -> true
            | Call((Sqrt | Abs), [ a ]) -> grows a
            | Call _ -> false
            | Power(a, exponent) ->
                match exponent.Node with
                | Number value -> grows a || abs (value.ToDouble()) > LargePower
                | _ -> true
            | _ -> List.exists grows expr.Children)

/// Whether exponentials and powers meet in a product, a quotient or a power, whose parts may overflow though it does
/// not, and which is one exponential in disguise.
let private mergesExponentials (known: Known) (grows: Expr -> bool) : Expr -> bool =
    let isExponential =
        Graph.memoize (fun holds (expr: Expr) ->
            match expr.Node with
            | _ when not (known.Varies expr) -> true
            | Call(Exp, _) -> true
            | Power(a, _) -> holds a
            | Negate _
            | Multiply _
            | Divide _ -> List.forall holds expr.Children
            | _ -> false)

    fun expr ->
        isExponential expr
        && match expr.Node with
           | Multiply(a, b) -> grows a && grows b
           | Divide(_, b) -> grows b
           | Power(a, exponent) -> grows a || known.Varies exponent
           | _ -> false

/// The log of an expression; undefined where the expression is negative.
let logOf (known: Known) (formula: Expr) : Expr =
    let isNonNegative, isNonZero, grows =
        neverNegative known, neverZero known, growsFast ()

    let merges = mergesExponentials known grows

    // 1 − exp(−r) is about r, and so underflows with it.
    let (|Rate|_|) (r: Expr) =
        if isNonNegative r && (grows r || not (known.Varies r)) then
            Some r
        else
            None

    let (|ExpOf|_|) (expr: Expr) =
        match expr.Node with
        | Call(Exp, [ u ]) -> Some u
        | _ -> None

    // Each value is carried as its sign and the log of its size.
    let step (split: Expr -> Expr * Expr) (expr: Expr) =
        let logarithm u =
            call RealLog [ fst (split u); snd (split u) ]

        let plain =
            Graph.replace (fun inner ->
                match inner.Node with
                | Call(Log, [ u ]) when grows u -> Some(logarithm u)
                | Call(Log1P, [ u ]) when grows u -> Some(logarithm (add one u))
                | _ when merges inner -> Some(multiply (fst (split inner)) (apply Exp (snd (split inner))))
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
        | Subtract(Whole 1, ExpOf(Negative(Rate r))) -> one, apply LogExtremeCdf (snd (split r))
        | Subtract(ExpOf(Negative(Rate r)), Whole 1) -> negate one, apply LogExtremeCdf (snd (split r))
        | Subtract(ExpOf(Rate r), Whole 1) -> one, add (plain r) (apply LogExtremeCdf (snd (split r)))
        | Call(ExpM1, [ u ]) -> split (subtract (apply Exp u) one)
        | Add(a, b) when grows expr -> sum (split a) (split b)
        | Subtract(a, b) when grows expr -> sum (split a) (opposite (split b))
        | Power(a, (Whole n as exponent)) ->
            (if n % 2 = 0 then one else fst (split a)), multiply exponent (snd (split a))
        | Power(a, exponent) ->
            let size = multiply (plain exponent) (snd (split a))

            // 0^0 is 1, but 0 × log 0 is undefined.
            power (fst (split a)) (plain exponent),
            (if isNonZero exponent || isNonZero a then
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

/// Near zero Γ(u) is 1 / u. Taking that case apart keeps log Γ finite where its argument underflows.
let guardPoles (known: Known) : Expr -> Expr =
    let grows = growsFast ()
    let tiny = number (Rational.Create(1I, pown 10I 20))

    let reciprocals (arguments: Expr list) =
        [ for u in arguments -> negate (logOf known u) ]
        |> List.reduce (fun a b -> call LogSum [ a; b; one ])

    Graph.replace (fun expr ->
        match expr.Node with
        | Call((LogGamma | LogBeta), arguments) ->
            arguments
            |> List.filter (fun u -> known.Varies u && grows u)
            |> List.fold (fun usual u -> choose (relate u Less tiny) (reciprocals arguments) usual) expr
            |> Some
        | _ -> None)
