// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// C# expressions and straight-line statements.
module internal Wick.Symbolic.CSharp

open System
open System.Globalization
open Wick.Symbolic.Infix

type NumberType =
    /// double.
    | Plain
    /// T, for any T that implements IReal<T>.
    | Generic
    /// RealVector for whatever depends on x, which the compiler works out, and double for the rest.
    | Vector

let commas (items: string list) : string = String.concat ", " items

let literal (value: float) : string =
    if Double.IsInfinity value then
        if value > 0.0 then
            "double.PositiveInfinity"
        else
            "double.NegativeInfinity"
    else
        let text =
            value.ToString("R", CultureInfo.InvariantCulture).Replace("E+", "e").Replace('E', 'e')

        if text.Contains '.' || text.Contains 'e' then
            text
        else
            text + ".0"

/// Each function has the name of its case here.
let private inDoubles (f: Function) : string =
    match f with
    | Exp
    | Log
    | Sqrt
    | Abs
    | Tanh
    | Cosh
    | Sinh
    | Sin
    | Cos -> $"Math.{f}"
    | _ -> $"FactorMath.{f}"

let private callOf (numbers: NumberType) (operand: Operand) (f: Function) (list: Expr list) : string =
    let order, reals =
        match f, list with
        | (Polygamma | BesselRatio), [ Whole n; u ] -> $"{n}, ", [ u ]
        | _ -> "", list

    let given = arguments operand reals
    let spelled (formula: Expr) = operand Level.Atom formula

    match numbers, f, list with
    | Plain, _, _ -> $"{inDoubles f}({order}{given})"
    | Vector, LogSum, [ a; b; _ ] -> $"RealVector.LogSum({arguments operand [ a; b ]})"
    | Vector, Share, [ gap; Whole 1 ] -> $"RealVector.Share({arguments operand [ gap ]})"
    | Vector, (Exp | Log | Abs | Sqrt | ExpM1 | Sin | Cos | LogGamma | LogBeta | LogExtremeCdf), _ ->
        $"RealVector.{f}({given})"
    | Vector, _, _ -> $"RealVector.Map({inDoubles f}, {given})"
    // These cancel as they are written, which T notices, and makes up for with more bits.
    | Generic, Log1P, [ u ] -> spelled (apply Log (Expr(Add(one, u))))
    | Generic, ExpM1, [ u ] -> spelled (subtract (apply Exp u) one)
    | Generic, LogExtremeCdf, [ u ] -> spelled (call LogSum [ zero; negate (Expr(Call(Exp, [ u ]))); integer -1 ])
    | Generic, (Sin | Cos | LogBessel | BesselRatio | LogGammaBelow | LogGammaAbove | LogBetaBelow), _ ->
        let places = reals |> List.mapi (fun i _ -> $"at[{i}]")
        $"T.InDoubles(at => {inDoubles f}({order}{commas places}), {given})"
    | Generic, _, _ -> $"T.{f}({order}{given})"

let private special (numbers: NumberType) (operand: Operand) (expr: Expr) : (Level * string) option =
    let owner, cast = if numbers = Generic then "T", "(T)" else "Math", ""
    let atom text = Some(Level.Atom, text)

    match expr.Node with
    | Number value when value.Sign < 0 -> Some(Level.Sum, "-" + operand Level.Product (negate expr))
    | Number value ->
        let text = literal (value.ToDouble())
        let isExact = bigint.IsPow2 value.Denominator || not (isShort value)

        if isExact || numbers = Plain && text.Length < 12 then
            atom text
        else
            Some(Level.Product, $"{cast}{literal (float value.Numerator)} / {literal (float value.Denominator)}")
    | Symbol name -> atom name
    | Pi -> atom $"{owner}.PI"
    | Infinity -> atom (literal infinity)
    | Power(a, b) when numbers = Vector -> atom $"RealVector.Map(Math.Pow, {arguments operand [ a; b ]})"
    | Power(a, b) -> atom $"{owner}.Pow({arguments operand [ a; b ]})"
    | Call(f, list) -> atom (callOf numbers operand f list)
    | Choice(test, a, b) ->
        let first =
            if numbers = Generic && a.Symbols.IsEmpty then
                $"(T)({operand Level.Sum a})"
            else
                operand Level.Sum a

        Some(Level.Conditional, $"{condition operand test} ? {first} : {operand Level.Sum b}")
    | _ -> None

let print (numbers: NumberType) (expr: Expr) : string =
    let notation =
        {
            Bracket = fun text -> $"({text})"
            Times = " * "
            Special = special numbers
        }

    Infix.print notation expr

/// Whole powers as products, so that squares and cubes are shared like anything else.
let private multiplyOut: unit -> Expr -> Expr =
    let rec raised (a: Expr) n =
        if n = 1 then
            a
        elif n % 2 = 0 then
            Expr(Multiply(raised a (n / 2), raised a (n / 2)))
        else
            Expr(Multiply(raised a (n - 1), a))

    fun () ->
        Graph.memoize (fun recurse (expr: Expr) ->
            match expr.Node with
            | Power(a, Whole n) when n > 0 && n <= 64 -> raised (recurse a) n
            | Power(a, Whole n) when n < 0 && n >= -64 -> divide one (raised (recurse a) -n)
            | _ -> Graph.rebuild recurse expr)

/// Each formula as the declarations that it is the first to need, and its own expression. Equal subexpressions are
/// computed once, and nothing is allocated.
let steps
    (numbers: NumberType)
    (namer: Sharing.Namer)
    (hints: (string * Expr) list)
    (formulas: Expr list)
    : (string list * string) list =
    let lower = multiplyOut ()
    let lowered = List.map lower formulas

    let uses =
        Graph.nodes lowered
        |> List.collect _.Children
        |> List.countBy id
        |> readOnlyDict

    let powers =
        [
            for name in Set.unionMany (List.map (fun (formula: Expr) -> formula.Symbols) formulas) do
                for n in 2..8 do
                    let raised = lower (power (symbol name) (integer n))

                    if
                        uses.ContainsKey raised
                        && uses[raised] > 1
                        && Seq.exists Char.IsAsciiLetter name
                    then
                        let stem =
                            String.filter Char.IsAsciiLetterOrDigit (name.TrimStart("_0123456789".ToCharArray()))

                        $"{Char.ToLowerInvariant stem[0]}{stem[1..]}Pow{n}", raised
        ]

    let named = [ for name, expr in hints -> name, lower expr ] @ powers
    let isCheap (expr: Expr) = expr.Node.IsNegate && expr.Depth = 2

    let typeName =
        match numbers with
        | Plain -> "double"
        | Generic -> "T"
        | Vector -> "var"

    [
        for step in Sharing.schedule namer named (isCheap >> not) lowered ->
            [
                for name, body in step.Definitions -> $"{typeName} {name} = {print numbers body};"
            ],
            print numbers step.Result
    ]

/// Declarations for all the formulas together, and their expressions.
let block
    (numbers: NumberType)
    (namer: Sharing.Namer)
    (hints: (string * Expr) list)
    (formulas: Expr list)
    : string list * string list =
    let all = steps numbers namer hints formulas
    List.collect fst all, List.map snd all

/// Declarations for some comparisons together, and the code of each.
let conditions
    (namer: Sharing.Namer)
    (rename: Expr -> Expr)
    (tests: Condition list)
    : string list * (Condition -> string) =
    let sides = tests |> List.collect (fun test -> [ test.Left; test.Right ])
    let declarations, values = block Plain namer [] (List.map rename sides)
    let code = readOnlyDict (List.zip sides values)

    let operand _ (side: Expr) =
        if side.Node.IsChoice then $"({code[side]})" else code[side]

    declarations, condition operand

let keywords: string list =
    "abstract as base bool break byte case catch char checked class const continue decimal default delegate do double \
     else enum event explicit extern false finally fixed float for foreach goto if implicit in int interface internal \
     is lock long namespace new null object operator out override params private protected public readonly ref return \
     sbyte sealed short sizeof stackalloc static string struct switch this throw true try typeof uint ulong unchecked \
     unsafe ushort using virtual void volatile while await __arglist __makeref __reftype __refvalue"
        .Split
        ' '
    |> List.ofArray
