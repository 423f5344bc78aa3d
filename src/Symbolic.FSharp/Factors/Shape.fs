/// What can be proved about log t from its formula. None always means that nothing was proved.
module internal Wick.Symbolic.Shape

let private isFree (expr: Expr) = not (expr.Uses X)

let private isFreeTest (test: Condition) = isFree test.Left && isFree test.Right

/// A factor or a divisor that is free of x, and what it acts on.
let private (|Scaled|_|) (expr: Expr) : (Expr * Expr) option =
    match expr.Node with
    | Multiply(c, u) when isFree c -> Some(c, u)
    | Multiply(u, c)
    | Divide(u, c) when isFree c -> Some(c, u)
    | _ -> None

let private affine: unit -> Expr -> bool =
    fun () ->
        Graph.memoize (fun holds (expr: Expr) ->
            match expr, expr.Node with
            | _ when isFree expr -> true
            | Scaled(_, u), _ -> holds u
            | _, (Symbol _ | Negate _ | Add _ | Subtract _) -> List.forall holds expr.Children
            | _, Choice(test, a, b) -> isFreeTest test && holds a && holds b
            | _ -> false)

type private Bend =
    | Concave
    | Convex

/// Conditions on the parameters under which log t is concave on the support, by the rules of composition.
let concavity (definition: Definition) (logT: Expr) : Condition list option =
    let isAffine, slope = affine (), Calculus.derivative X
    let isNonNegative = Tilting.neverNegative definition
    let both = Option.map2 (fun a b -> List.distinct (a @ b))
    let given holds = if holds then Some [] else None

    let atLeastZero (c: Expr) =
        if isNonNegative c then Some []
        elif isNonNegative (negate c) then None
        else Some [ relate zero AtMost c ]

    let keepsItsSign (u: Expr) =
        definition.Support
        |> Option.map (fun (low, high) ->
            [
                for limit in [ low; high ] -> relate zero AtMost (Graph.substitute X limit u)
            ])

    let step (has: Bend * Expr -> Condition list option) (bend: Bend, expr: Expr) =
        let same u = has (bend, u)

        let opposite u =
            has ((if bend = Concave then Convex else Concave), u)

        match expr, bend, expr.Node with
        | _ when isAffine expr -> Some []
        | Scaled(c, u), _, _ ->
            both (same u) (atLeastZero c)
            |> Option.orElseWith (fun () -> both (opposite u) (atLeastZero (negate c)))
        | _, _, Negate a -> opposite a
        | _, _, Add(a, b) -> both (same a) (same b)
        | _, _, Subtract(a, b) -> both (same a) (opposite b)
        | _, _, Choice(test, a, b) when isFreeTest test -> both (same a) (same b)
        // A minimum of concave functions, and a maximum of convex ones.
        | _, Concave, Choice(test, a, b)
        | _, Convex, Choice(test, b, a) when test = relate a Less b -> both (same a) (same b)
        | _, _, Call(RealLog, [ _; logarithm ]) -> same logarithm
        | _, Concave, Call(Log, [ u ]) ->
            match u.Node with
            | Call(Abs, [ inner ]) when isAffine inner -> keepsItsSign inner
            | _ -> same u
        | _, Concave, Call((LogCdf | Sqrt | Log1P | LogExtremeCdf), [ u ])
        | _, Convex, Call((Exp | ExpM1), [ u ]) -> same u
        | _, Concave, Call(LogMass, [ a; b ]) -> given (isAffine a && isAffine b && slope a = slope b)
        | _, Convex, Call(LogSum, [ a; b; Whole 1 ]) -> both (same a) (same b)
        | _, Convex, Call((Abs | Cosh | LogBessel), [ u ]) -> given (isAffine u)
        | _, Convex, Power(u, Whole n) when n > 0 && n % 2 = 0 -> given (isAffine u)
        | _, Convex, Power(u, p) when isFree p && isNonNegative u -> both (same u) (atLeastZero (subtract p one))
        | _ -> None

    Graph.memoize step (Concave, logT)

/// A bound on log t over all x, by interval arithmetic.
let ceiling (definition: Definition) (logT: Expr) : Expr option =
    let isNonNegative = Tilting.neverNegative definition

    let step (range: Expr -> Expr option * Expr option) (expr: Expr) =
        let low, high = range >> fst, range >> snd

        let rising (f: Expr -> Expr) u =
            Option.map f (low u), Option.map f (high u)

        match expr, expr.Node with
        | _ when isFree expr -> Some expr, Some expr
        | Scaled(c, u), _ when isNonNegative c ->
            rising
                (fun bound ->
                    if expr.Node.IsDivide then
                        divide bound c
                    else
                        multiply c bound)
                u
        | _, Negate a -> Option.map negate (high a), Option.map negate (low a)
        | _, Add(a, b) -> Option.map2 add (low a) (low b), Option.map2 add (high a) (high b)
        | _, Subtract(a, b) -> Option.map2 subtract (low a) (high b), Option.map2 subtract (high a) (low b)
        | _, Choice(test, a, b) when isFreeTest test ->
            Option.map2 (choose test) (low a) (low b), Option.map2 (choose test) (high a) (high b)
        | _, Call(RealLog, [ _; logarithm ]) -> range logarithm
        | _, Call(Log, [ u ]) -> rising (apply Log) u
        | _, Call(Log1P, [ u ]) -> rising (apply Log1P) u
        | _, Call((Sin | Cos), _) -> Some(negate one), Some one
        | _, Call((LogCdf | LogMass | LogExtremeCdf), _) -> None, Some zero
        | _, Call(LogSum, [ a; b; Whole 1 ]) ->
            Option.orElse (low a) (low b), Option.map2 (fun p q -> call LogSum [ p; q; one ]) (high a) (high b)
        | _ when isNonNegative expr -> Some zero, None
        | _ -> None, None

    snd (Graph.memoize step logT)

/// For an analytic log t, one rate for each function in it: about 1 / the distance from x to the function's nearest
/// singularity or zero in the complex plane. A grid that is fine beside every rate steps over no feature of t.
let rates (logT: Expr) : Expr list option =
    let isAffine, slope = affine (), Calculus.derivative X
    let parts = Graph.nodes [ logT ] |> List.filter (isFree >> not)

    // A high power of a logistic has a doubly exponential edge, which is twice as sharp.
    let amplified =
        parts
        |> List.filter (fun expr -> expr.Node.IsMultiply || expr.Node.IsDivide || expr.Node.IsCall)
        |> List.collect _.Children
        |> Graph.nodes
        |> set

    let within (distance: int) (u: Expr) =
        Some
            [
                multiply (number (Rational.Create(1I, bigint distance))) (multiply two (slope u))
            ]

    // The distances are doubled: π / 2 is about 3 / 2, and the first zeros of Φ are about 5 / 2 from the real line.
    let rate (expr: Expr) =
        match expr.Node with
        | Call(RealLog, _) -> Some []
        | Call((Exp | ExpM1 | Cosh | Sinh | Tanh | Erf | Sin | Cos | LogExtremeCdf), [ u ]) -> within 3 u
        | Call((Pdf | Cdf | LogCdf), [ u ]) -> within (if amplified.Contains expr then 3 else 5) u
        | Call(LogSum, [ a; b; Whole 1 ]) ->
            let distance, gap = (if amplified.Contains expr then 3 else 6), subtract a b

            if isAffine gap then
                within distance gap
            else
                // The singularity is where the gap is iπ, which is further away the wider the gap is here.
                within distance gap
                |> Option.map (
                    List.map (fun rate -> divide rate (apply Sqrt (add one (power (divide gap (Expr Pi)) two))))
                )
        | Call(Log1P, [ u ]) -> Some [ divide (slope u) (add one u) ]
        | Call(LogBeta, arguments) -> Some [ for u in List.filter (isFree >> not) arguments -> divide (slope u) u ]
        | Call((Log | Sqrt | LogGamma), [ u ])
        | Divide(_, u) when not (isFree u) -> Some [ divide (slope u) u ]
        | Power(_, Whole 2) -> Some []
        | Choice(test, _, _) when isFreeTest test -> Some []
        | Call _
        | Power _
        | Choice _ -> None
        | _ -> Some []

    let found = List.map rate parts

    if List.contains None found then
        None
    else
        Some(found |> List.collect Option.get |> List.distinct)

/// y and x meet in a short expression such as (y − offset) / s − x / s. Expanding deep ones would be slow.
[<Literal>]
let private DeepestDifference = 8

/// Whether the factor depends on y and x through y − x alone.
let isShiftInvariant (definition: Definition) : bool =
    let alongBoth (variable: string) (formula: Expr) =
        let inVariable, inY = Calculus.derivatives variable, Calculus.derivatives Observed

        let moves (expr: Expr) =
            expr.Uses variable || expr.Uses Observed

        let isArithmetic (part: Expr) =
            not (moves part && (part.Node.IsCall || part.Node.IsChoice))

        let step holds (expr: Expr) =
            match expr.Node with
            | _ when not (moves expr) -> true
            | Symbol _ -> false
            | Choice(test, a, b) -> List.forall holds [ subtract test.Left test.Right; a; b ]
            | _ when List.forall holds expr.Children -> true
            | _ ->
                expr.Depth <= DeepestDifference
                && Graph.nodes [ expr ] |> List.forall isArithmetic
                && Fractions.together (add (inVariable (1, expr)) (inY (1, expr))) = zero

        formula.Uses Observed && Graph.memoize step formula

    let follows (limit: Expr) =
        limit = infinite
        || limit = negate infinite
        || alongBoth X (subtract (symbol X) limit)

    match definition.Normalizer, definition.Density, definition.Support with
    | Some(_, normalizer), _, _ -> alongBoth Mean normalizer
    | _ when not definition.Values.IsEmpty -> false
    | None, Some density, None -> alongBoth X density
    | None, Some density, Some(low, high) ->
        (alongBoth X density || not (density.Uses X || density.Uses Observed))
        && follows low
        && follows high
    | None, None, _ -> false
