// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

namespace Wick.Symbolic

open System
open System.Collections.Generic

/// The functions of the factor language, and those that rewriting to logs brings in.
type internal Function =
    | Exp
    | Log
    | Sqrt
    | Abs
    | Tanh
    | Cosh
    | Sinh
    | LogGamma
    | Erf
    | Pdf
    | Cdf
    /// -1 below zero, else 1.
    | Sign
    /// (n, x): derivative n + 1 of log Γ.
    | Polygamma
    | LogCdf
    /// φ(z) / Φ(z).
    | Hazard
    /// (a, b): Φ(b) − Φ(a).
    | Mass
    /// (a, b): log |Φ(b) − Φ(a)|.
    | LogMass
    /// (a, b, s): log |exp a + s exp b|, with s = ±1.
    | LogSum
    /// (d, s): 1 / (1 + s exp d).
    | Share
    /// (s, l): the log of s exp l, which is undefined if that is negative.
    | RealLog
    /// (a, b): log Γ(a) + log Γ(b) − log Γ(a + b).
    | LogBeta
    /// exp u − 1.
    | ExpM1
    /// k log k − k − log k!: the log probability of a Poisson count at a rate equal to it.
    | LogPoissonPeak
    /// log(1 + u).
    | Log1P
    | Sin
    | Cos
    /// log I₀(u).
    | LogBessel
    /// (n, u): Iₙ(u) / I₀(u).
    | BesselRatio
    /// (a, u): the log of the probability that a gamma variable of shape a is below u.
    | LogGammaBelow
    /// (a, u): the same for above u.
    | LogGammaAbove
    /// (a, b, u): the log of the probability that a beta variable is below u.
    | LogBetaBelow
    /// log(1 − exp(−exp u)).
    | LogExtremeCdf

type internal Relation =
    | Less
    | AtMost
    | Equal
    | Unequal

[<NoComparison>]
type internal Node =
    | Number of Rational
    | Symbol of string
    | Pi
    | Infinity
    | Negate of Expr
    | Add of Expr * Expr
    | Subtract of Expr * Expr
    | Multiply of Expr * Expr
    | Divide of Expr * Expr
    | Power of Expr * Expr
    | Call of Function * Expr list
    | Choice of Condition * Expr * Expr

and [<NoComparison>] internal Condition =
    {
        Left: Expr
        Relation: Relation
        Right: Expr
    }

/// An expression. Equal subexpressions are recognized by a 128-bit fingerprint of their structure, so that a
/// formula is a graph whose size, not that of its expanded tree, sets the cost of working with it.
and [<Sealed>] internal Expr(node: Node) =
    let label, children =
        match node with
        | Number value -> $"#{value}", []
        | Symbol name -> $"${name}", []
        | Pi -> "pi", []
        | Infinity -> "inf", []
        | Negate a -> "~", [ a ]
        | Add(a, b) -> "+", [ a; b ]
        | Subtract(a, b) -> "-", [ a; b ]
        | Multiply(a, b) -> "*", [ a; b ]
        | Divide(a, b) -> "/", [ a; b ]
        | Power(a, b) -> "^", [ a; b ]
        | Call(f, arguments) -> $"f{hash f}", arguments
        | Choice(test, a, b) -> $"?{hash test.Relation}", [ test.Left; test.Right; a; b ]

    let fingerprint =
        let multiplier = UInt128(0x9E3779B97F4A7C15UL, 0xD1B54A32D192ED03UL)
        let stir (state: UInt128) = (state ^^^ (state >>> 61)) * multiplier
        let absorb (state: UInt128) (value: UInt128) = stir (stir state + value)

        let start =
            label
            |> Seq.fold (fun state c -> absorb state (UInt128(0UL, uint64 c))) multiplier

        children
        |> List.fold (fun state (child: Expr) -> absorb state child.Fingerprint) start

    let depth =
        1 + List.fold (fun deepest (child: Expr) -> max deepest child.Depth) 0 children

    let symbols =
        match node with
        | Symbol name -> Set.singleton name
        | _ -> children |> List.map (fun child -> child.Symbols) |> Set.unionMany

    member _.Node: Node = node
    member _.Children: Expr list = children
    member _.Fingerprint: UInt128 = fingerprint
    member _.Depth: int = depth
    member _.Symbols: Set<string> = symbols
    member _.Uses(name: string) : bool = symbols.Contains name

    override _.GetHashCode() = fingerprint.GetHashCode()

    override _.Equals other =
        match other with
        | :? Expr as expr -> fingerprint = expr.Fingerprint
        | _ -> false

    // Symbols come first and in alphabetical order, so that polynomials over expressions print tidily.
    interface IComparable with
        member _.CompareTo other =
            let expr = other :?> Expr

            match node, expr.Node with
            | Symbol a, Symbol b -> String.CompareOrdinal(a, b)
            | Symbol _, _ -> -1
            | _, Symbol _ -> 1
            | _ -> fingerprint.CompareTo expr.Fingerprint

/// Constructors that fold constants and move signs outwards, but keep the order in which a formula was written.
[<AutoOpen>]
module internal Arithmetic =
    let number (value: Rational) : Expr = Expr(Number value)
    let integer (value: int) : Expr = number (Rational.Of value)
    let symbol (name: string) : Expr = Expr(Symbol name)
    let zero: Expr = integer 0
    let one: Expr = integer 1
    let two: Expr = integer 2
    let infinite: Expr = Expr Infinity

    /// Whether doubles hold the numerator and the denominator exactly. Only such constants are folded, so that
    /// generated code can state each of them without rounding.
    let isShort (value: Rational) : bool =
        value.Numerator.GetBitLength() <= 53L && value.Denominator.GetBitLength() <= 53L

    let private fold (operation: Rational -> Rational -> Rational) (a: Expr) (b: Expr) (unfolded: Node) =
        match a.Node, b.Node with
        | Number p, Number q when isShort p && isShort q && isShort (operation p q) -> number (operation p q)
        | _ -> Expr unfolded

    let (|Negative|_|) (expr: Expr) : Expr option =
        match expr.Node with
        | Negate inner -> Some inner
        | Number value when value.Sign < 0 -> Some(number -value)
        | _ -> None

    let (|Whole|_|) (expr: Expr) : int option =
        match expr.Node with
        | Number value when value.IsInteger && abs value.Numerator <= 1000I -> Some(int value.Numerator)
        | _ -> None

    let negate (a: Expr) : Expr =
        match a.Node with
        | Number value -> number -value
        | Negate inner -> inner
        | Subtract(left, right) -> Expr(Subtract(right, left))
        | _ -> Expr(Negate a)

    let rec add (a: Expr) (b: Expr) : Expr =
        match a, b with
        | Whole 0, other
        | other, Whole 0 -> other
        | _, Negative positive -> subtract a positive
        | Negative positive, _ -> subtract b positive
        | _ -> fold (+) a b (Add(a, b))

    and subtract (a: Expr) (b: Expr) : Expr =
        match a, b with
        | _, Whole 0 -> a
        | Whole 0, _ -> negate b
        | _, Negative positive -> add a positive
        | _ when a = b -> zero
        | _ -> fold (-) a b (Subtract(a, b))

    let rec multiply (a: Expr) (b: Expr) : Expr =
        match a, b with
        | Whole 0, _
        | _, Whole 0 -> zero
        | Whole 1, other
        | other, Whole 1 -> other
        | Negative positive, _ -> negate (multiply positive b)
        | _, Negative positive -> negate (multiply a positive)
        | _ ->
            match a.Node, b.Node with
            | Number p, Multiply(first, rest) when first.Node.IsNumber && isShort p ->
                let leading = multiply a first

                if leading.Node.IsNumber then
                    multiply leading rest
                else
                    Expr(Multiply(a, b))
            | _, Number _ when not a.Node.IsNumber -> multiply b a
            | _ -> fold (*) a b (Multiply(a, b))

    let rec divide (a: Expr) (b: Expr) : Expr =
        match a, b with
        | _, Whole 0 -> Expr(Divide(a, b))
        | Whole 0, _
        | _, Whole 1 -> a
        | Negative positive, _ -> negate (divide positive b)
        | _, Negative positive -> negate (divide a positive)
        | _ -> fold (/) a b (Divide(a, b))

    let power (a: Expr) (b: Expr) : Expr =
        match a, b with
        | _, Whole 0
        | Whole 1, _ -> one
        | _, Whole 1 -> a
        | _, Whole n when n > 0 -> fold (fun p _ -> p.Power n) a b (Power(a, b))
        | _ -> Expr(Power(a, b))

    let call (f: Function) (arguments: Expr list) : Expr =
        match f, arguments with
        | Exp, [ Whole 0 ]
        | Sqrt, [ Whole 1 ] -> one
        | Log, [ Whole 1 ] -> zero
        | RealLog, [ Whole 1; logarithm ] -> logarithm
        | _ -> Expr(Call(f, arguments))

    let apply (f: Function) (argument: Expr) : Expr = call f [ argument ]

    let choose (test: Condition) (a: Expr) (b: Expr) : Expr =
        if a = b then a else Expr(Choice(test, a, b))

    let relate (left: Expr) (relation: Relation) (right: Expr) : Condition =
        {
            Left = left
            Relation = relation
            Right = right
        }

/// Walking an expression graph, each distinct node once.
[<RequireQualifiedAccess>]
module internal Graph =
    /// Ties a recursive function to a table of its results.
    let memoize (step: ('K -> 'V) -> 'K -> 'V) : 'K -> 'V =
        let known = Dictionary<'K, 'V>(HashIdentity.Structural)

        let rec recurse key =
            match known.TryGetValue key with
            | true, value -> value
            | _ ->
                let value = step recurse key
                known[key] <- value
                value

        recurse

    /// The same operation on transformed operands.
    let mapChildren (f: Expr -> Expr) (expr: Expr) : Expr =
        match expr.Node with
        | Number _
        | Symbol _
        | Pi
        | Infinity -> expr
        | Negate a -> negate (f a)
        | Add(a, b) -> add (f a) (f b)
        | Subtract(a, b) -> subtract (f a) (f b)
        | Multiply(a, b) -> multiply (f a) (f b)
        | Divide(a, b) -> divide (f a) (f b)
        | Power(a, b) -> power (f a) (f b)
        | Call(name, arguments) -> call name (List.map f arguments)
        | Choice(test, a, b) -> choose (relate (f test.Left) test.Relation (f test.Right)) (f a) (f b)

    /// As mapChildren, but with nothing folded or moved, for formulas that are laid out already.
    let rebuild (f: Expr -> Expr) (expr: Expr) : Expr =
        match expr.Node with
        | Negate a -> Expr(Negate(f a))
        | Add(a, b) -> Expr(Add(f a, f b))
        | Subtract(a, b) -> Expr(Subtract(f a, f b))
        | Multiply(a, b) -> Expr(Multiply(f a, f b))
        | Divide(a, b) -> Expr(Divide(f a, f b))
        | _ -> mapChildren f expr

    /// Replaces the outermost subexpressions for which there is a replacement.
    let replace (replacement: Expr -> Expr option) : Expr -> Expr =
        memoize (fun recurse expr -> replacement expr |> Option.defaultWith (fun () -> mapChildren recurse expr))

    let substitute (name: string) (value: Expr) : Expr -> Expr =
        replace (fun expr -> if expr = symbol name then Some value else None)

    /// The distinct nodes, operands first.
    let nodes (roots: Expr list) : Expr list =
        let ordered = List<Expr>()

        let visit =
            memoize (fun recurse (expr: Expr) ->
                List.iter recurse expr.Children
                ordered.Add expr)

        List.iter visit roots
        List.ofSeq ordered

    let operationCount (roots: Expr list) : int =
        nodes roots
        |> List.filter (fun expr -> not expr.Children.IsEmpty)
        |> List.length
