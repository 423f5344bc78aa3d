/// The formulas of a factor as people want to read them, in the functions of the factor language.
module internal Wick.Symbolic.Derivations

/// The names of one sheet. Its own come first; a name of the user's that clashes with one of them, or that
/// MathNet.Symbolics takes for a constant, gets a suffix.
type private Names(definition: Definition, own: string list) =
    let reserved =
        own
        @ [ X; Mean; Variance; "logZ"; "logt"; "e"; "j"; "oo" ]
        @ [ for l in 1 .. Limits.PrintedOrder -> $"c{l}" ]

    let namer = Sharing.Namer reserved

    let safe (name: string) =
        if List.contains name reserved then name + "Param"
        elif name[0] = '_' then "p" + name
        else name

    let renamed =
        Map [ for p in definition.Parameters -> p.Name, namer.Fresh(safe p.Name) ]

    let rename =
        Graph.replace (fun expr ->
            match expr.Node with
            | Symbol name -> renamed.TryFind name |> Option.map symbol
            | _ -> None)

    member _.Notes: string list =
        [
            for KeyValue(name, shown) in renamed do
                if name <> shown then
                    $"{shown} is the parameter {name}."
        ]

    /// The equations, each after the shorthands and the shared subexpressions that it is the first to use.
    member _.Share(equations: (string * Expr) list) : (string * Expr) list =
        let hints =
            [
                for name, value in definition.Shorthands do
                    if not (List.contains name reserved) then
                        safe name, rename value
            ]

        let steps =
            Sharing.schedule
                namer
                hints
                (fun expr -> expr.Depth > 3 && not expr.Node.IsNegate)
                (List.map (snd >> rename) equations)

        List.map2 (fun (name, _) (step: Sharing.Step) -> step.Definitions @ [ name, step.Result ]) equations steps
        |> List.concat

let private tiltedNote (definition: Definition) =
    $"{definition.Name}: c1, c2, ... are the cumulants of t(x) N(x; m, v) / Z."

let private m, v = symbol Mean, symbol Variance

let private numbered (cumulants: Expr list) =
    cumulants |> List.mapi (fun i cumulant -> $"c{i + 1}", cumulant)

let private ofWindow (definition: Definition) (window: Window) (order: int) : FormulaSheet =
    let z, a, b = symbol "z", symbol "a", symbol "b"

    let family, limits, mass, ratios =
        if window.Upper = infinite then
            Families.halfLine, [ "z", negate window.Lower ], apply Cdf z, [ "beta", z ]
        else
            let limits = [ "a", window.Lower; "b", window.Upper ]
            Families.interval, limits, subtract (apply Cdf b) (apply Cdf a), [ "A", a; "B", b ]

    let names =
        Names(definition, [ "alpha"; "weight" ] @ List.map fst (limits @ ratios))

    let weight =
        if window.Weight = one then
            []
        else
            [ "weight", window.Weight ]

    let cumulant l =
        // The cavity's own mean and variance stand for the h and the 1 of the standard normal.
        let gaussian, standard =
            match l with
            | 1 -> m, Polynomial.generator "h"
            | 2 -> v, Polynomial.integer 1
            | _ -> zero, Polynomial.integer 0

        let polynomial =
            Fractions.expanded symbol (Cumulants.derive family [ l ] - standard)

        add gaussian (multiply (power (symbol "alpha") (integer l)) polynomial)

    let caution =
        "These polynomials cancel in the tails and on narrow intervals; the C# takes other forms there."

    FormulaSheet(
        tiltedNote definition :: caution :: names.Notes,
        [
            yield! names.Share(limits @ [ "alpha", window.Gain ] @ weight)
            for name, limit in ratios do
                name, divide (apply Pdf limit) mass
            "logZ",
            apply
                Log
                (if weight.IsEmpty then
                     mass
                 else
                     multiply (symbol "weight") mass)
            yield! numbered (List.map cumulant [ 1..order ])
        ]
    )

let private ofNormalizer (definition: Definition) (at: Place) (normalizer: Expr) (order: int) : FormulaSheet =
    let names = Names(definition, [])
    let logZ = apply Log normalizer
    let cumulants, _ = Tilting.cumulants logZ order
    Tilting.checkSize at cumulants
    FormulaSheet(tiltedNote definition :: names.Notes, names.Share(("logZ", logZ) :: numbered cumulants))

let private inMoments (order: int) : (string * Expr) list =
    let named (index: int list) = symbol $"M{index.Head}"

    numbered
        [
            for l in 1..order -> Fractions.expanded named (Cumulants.derive (Families.moments 1) [ l ])
        ]

let private ofValues (definition: Definition) (order: int) : FormulaSheet =
    let values = List.indexed definition.Values
    let isSpin = set definition.Values = set [ one; negate one ]

    let numbers =
        [
            for value in definition.Values do
                match value.Node with
                | Number constant -> Polynomial.constant constant
                | _ -> ()
        ]

    // With numbers for values, the higher moments reduce to the first few.
    let highest, cumulants =
        if numbers.Length = values.Length then
            let family = if isSpin then Families.spin else Families.finite numbers

            let cumulant l =
                Fractions.expanded symbol (Cumulants.derive family [ l ])

            min order (values.Length - 1), numbered (List.map cumulant [ 1..order ])
        else
            order, inMoments order

    let moments = [ for k in 1..highest -> k, (if isSpin then "M" else $"M{k}") ]

    let weight (value: Expr) =
        let gaussian =
            divide (apply Pdf (divide (subtract value m) (apply Sqrt v))) (apply Sqrt v)

        multiply (Graph.substitute X value (defaultArg definition.Density one)) gaussian

    let weights = [ for i, value in values -> $"w{i + 1}", weight value ]

    let points =
        [
            for i, value in values -> if value.Node.IsNumber then value else symbol $"x{i + 1}"
        ]

    let unknowns =
        [
            for i, value in values do
                if not value.Node.IsNumber then
                    $"x{i + 1}", value
        ]

    let names =
        Names(definition, "Z" :: List.map snd moments @ List.map fst (unknowns @ weights))

    let total k =
        List.map2 (fun point (name, _) -> multiply (power point (integer k)) (symbol name)) points weights
        |> List.reduce add

    FormulaSheet(
        tiltedNote definition
        :: (if isSpin then
                "M is its mean."
            else
                "Mk is its mean of x^k.")
        :: names.Notes,
        [
            yield! names.Share(unknowns @ weights)
            "Z", total 0
            "logZ", apply Log (symbol "Z")
            for k, name in moments do
                name, divide (total k) (symbol "Z")
            yield! cumulants
        ]
    )

/// Undoes the functions, and the guard against 0 × log 0, that rewriting to logs brings in.
let private spelledOut (formula: Expr) : Expr =
    let isGuard (exponent: Expr) (product: Expr) =
        let vanish expr =
            if expr = exponent || expr = negate exponent then
                Some zero
            else
                None

        Graph.replace vanish product = zero

    let step recurse (original: Expr) =
        let expr = Graph.mapChildren recurse original

        match expr.Node with
        | Call(RealLog, [ _; logarithm ]) -> logarithm
        | Call(LogExtremeCdf, [ u ]) -> apply Log (subtract one (apply Exp (negate (apply Exp u))))
        | Call(LogCdf, [ z ]) -> apply Log (apply Cdf z)
        | Call(Mass, [ a; b ]) -> subtract (apply Cdf b) (apply Cdf a)
        | Call(LogMass, [ a; b ]) -> apply Log (subtract (apply Cdf b) (apply Cdf a))
        | Call(LogSum, [ a; b; sign ]) ->
            let sum = add (apply Exp a) (multiply sign (apply Exp b))
            apply Log (if sign = one then sum else apply Abs sum)
        | Choice({ Relation = Equal; Right = Whole 0 } as test, Whole 0, product) when isGuard test.Left product ->
            product
        | _ -> expr

    Graph.memoize step formula

let private ofDensity (definition: Definition) (density: Expr) (order: int) : FormulaSheet =
    let names =
        Names(definition, "slope" :: "curvature" :: [ for k in 1..order -> $"M{k}" ])

    let logT = spelledOut (Tilting.logOf definition density)
    let d = Calculus.derivatives X

    FormulaSheet(
        [
            tiltedNote definition
            "There is no closed form. Quadrature finds Z and Mk, the mean of x^k, \
             from log t and its derivatives in x."
            yield! names.Notes
        ],
        names.Share [ "logt", logT; "slope", d (1, logT); "curvature", d (2, logT) ]
        @ inMoments order
    )

let ofFactor (definition: Definition) (order: int) : FormulaSheet =
    match definition.Normalizer, definition.Density with
    | Some(at, normalizer), _ ->
        match Window.recognize normalizer with
        | Some window -> ofWindow definition window order
        | None -> ofNormalizer definition at normalizer order
    | None, Some density when definition.Values.IsEmpty -> ofDensity definition density order
    | _ -> ofValues definition order

let ofMoments (order: int) : FormulaSheet =
    FormulaSheet([ "The cumulants c1, c2, ... of any variable, where Mk is the mean of x^k." ], inMoments order)

let ofTwoSpins (order: int) : FormulaSheet =
    FormulaSheet(
        [
            "ck_l is the joint cumulant of two spins of orders k and l. \
             M1 and M2 are their means, and C their covariance."
        ],
        [
            for total in 1..order do
                for k in 0..total ->
                    $"c{total - k}_{k}", Fractions.expanded symbol (Cumulants.derive Families.twoSpins [ total - k; k ])
        ]
    )
