// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// The methods of a generated factor, for each of the three forms.
module internal Wick.Symbolic.FactorMethods

open Wick.Symbolic.CSharp
open Wick.Symbolic.Layout

let private tilt =
    "public override double Tilt(double mean, double variance, Span<double> cumulants)"

/// Statements that take each case in turn, and end in the fallback where there is nothing to write. Empty if no case
/// has anything.
let statements
    (names: FactorNames)
    (fallback: string)
    (write: Sharing.Namer -> 'T -> string list)
    (cases: Cases<'T>)
    : string list =
    let locals = names.Locals []

    let rec body (cases: Cases<'T>) =
        match cases with
        | Always None -> [ fallback ]
        | Always(Some form) -> write locals form
        | Depending(test, first, second) ->
            match body first, body second with
            | same, other when same = other -> same
            | first, second ->
                let declarations, code = conditions locals names.Rename [ test ]
                paragraphs [ declarations @ braces $"if ({code test})" first; second ]

    match cases with
    | Always None -> []
    | _ -> body cases

/// A method of those statements, or none.
let byCases
    (names: FactorNames)
    (signature: string)
    (fallback: string)
    (write: Sharing.Namer -> 'T -> string list)
    (cases: Cases<'T>)
    : string list =
    match statements names fallback write cases with
    | [] -> []
    | body -> overriding signature body

/// Statements that end in the result of some formulas, whose constant parts are kept in fields.
let returning
    (numbers: NumberType)
    (names: FactorNames)
    (combine: string list -> string)
    (locals: Sharing.Namer)
    (formulas: Expr list)
    : string list =
    let inFields = List.map names.Hoist formulas
    let used = set (Graph.nodes formulas)

    // Hoisting a shorthand that is constant, or not used here, would make a field that nothing reads.
    let inClass (value: Expr) =
        if used.Contains value && Tilting.varies value then
            names.Hoist value
        else
            names.Rename value

    let declarations, values = block numbers locals (names.Hints inClass) inFields
    declarations @ List.ofArray ($"return {combine values};".Split '\n')

let private window
    (definition: Definition)
    (names: FactorNames)
    (locals: Sharing.Namer)
    (window: Window)
    : string list =
    let inputs =
        [
            "logWeight", Tilting.logOf definition window.Weight
            "lower", window.Lower
            "upper", window.Upper
            "width", window.Width
            "gain", window.Gain
            "noise", window.Noise
            "meanAtLower", window.MeanAtLower
            "meanAtUpper", window.MeanAtUpper
        ]

    let tiltWindow (values: string list) =
        let arguments = List.map2 (fun (name, _) value -> $"{name}: {value},") inputs values
        String.concat "\n" ("TiltWindow(" :: indent (arguments @ [ "mean,"; "variance,"; "cumulants)" ]))

    "// Z is a weight times the mass of a standard normal between two limits that move with the mean."
    :: returning Plain names tiltWindow locals (List.map snd inputs)

/// Formulas in any number type T: the parameters' conversions, and each formula's step.
let generic
    (definition: Definition)
    (names: FactorNames)
    (locals: Sharing.Namer)
    (hints: (string * Expr) list)
    (formulas: Expr list)
    =
    // Each parameter is converted once, so that all arithmetic on it is done in T.
    let converted =
        Map
            [
                for p in definition.Parameters do
                    if formulas |> List.exists _.Uses(p.Name) then
                        names.Property p.Name, locals.Fresh(names.Local p.Name)
            ]

    let toLocals =
        Graph.replace (fun expr ->
            match expr.Node with
            | Symbol name -> converted.TryFind name |> Option.map symbol
            | _ -> None)

    let inMethod = names.Rename >> toLocals

    let named =
        names.Hints inMethod @ [ for name, value in hints -> name, inMethod value ]

    [ for KeyValue(property, local) in converted -> $"T {local} = {property};" ],
    steps Generic locals named (List.map inMethod formulas)

let private expansion (definition: Definition) (names: FactorNames) (at: Place) (normalizer: Expr) : string list =
    let logZ = Tilting.logOf definition normalizer
    let cumulants, derivatives = Tilting.cumulants logZ Limits.CompiledOrder
    Tilting.checkSize at cumulants
    let hints = [ for l, slope in List.indexed derivatives -> $"dLogZ{l + 1}", slope ]

    let conversions, results =
        generic definition names (names.Locals []) hints (logZ :: cumulants)

    overriding
        "protected override void Expand<T>(T mean, T variance, Span<T> results)"
        [
            $"// log Z, then the cumulants from its derivatives: {Graph.operationCount cumulants} operations."
            yield! conversions
            yield! filling "results" 1 results
        ]

/// A window for each case that is one, and the normalizer's derivatives for the others.
let normalizer (definition: Definition) (names: FactorNames) (at: Place, normalizer: Expr) : string list =
    let expand = "TiltExpansion(mean, variance, cumulants)"

    paragraphs
        [
            match Cases.onParameters Window.recognize normalizer with
            | Always None -> forwarding tilt expand
            | windows -> byCases names tilt $"return {expand};" (window definition names) windows
            for others in Option.toList (Cases.without (Window.recognize >> Option.isSome) normalizer) do
                expansion definition names at others
        ]

/// For each case of the density, a result from its log.
let ofLogs (definition: Definition) (treat: Expr -> 'T option) : Cases<'T> =
    Cases.onData definition (Tilting.logOf definition >> treat) (defaultArg definition.Density one)

let private logDensity (definition: Definition) (names: FactorNames) : string list =
    let stable =
        LargeCounts.stabilize definition
        >> Logarithms.guardPoles (Tilting.known definition)

    paragraphs
        [
            if definition.Support.IsSome then
                braces "if (x < Lower || x > Upper)" [ "return double.NegativeInfinity;" ]
            ofLogs definition (fun logT -> Some [ stable logT ])
            |> statements names "" (returning Plain names List.head)
        ]
    |> overriding "public override double? LogDensity(double x)"

let private slopes (definition: Definition) (names: FactorNames) : string list =
    let d = Calculus.derivatives X

    ofLogs definition (fun logT -> Some [ d (1, logT); d (2, logT) ])
    |> byCases
        names
        "protected override (double Slope, double Curvature) Slopes(double x)"
        ""
        (returning Plain names (fun values -> $"({commas values})"))

let density (definition: Definition) (names: FactorNames) (density: Expr) : string list =
    let listing (signature: string) (pick: Expr list * Expr list -> Expr list) =
        density
        |> Cases.onData definition (Landmarks.find >> pick >> Some >> Option.filter (List.isEmpty >> not))
        |> byCases names signature "return [];" (returning Plain names (fun values -> $"[{commas values}]"))

    paragraphs
        [
            if definition.Normalizer.IsNone then
                forwarding tilt "TiltDensity(mean, variance, cumulants)"
            logDensity definition names
            slopes definition names
            listing "protected override double[] Landmarks()" fst
            listing "protected override double[] Features(double x)" snd
        ]

/// Two values are a spin after a linear map, and have its cumulants.
let private twoPoints (names: FactorNames) : string list =
    let cumulant l =
        let spin =
            Fractions.nested
                (fun name -> symbol (if name = "M" then "spinMean" else "spinVariance"))
                (Cumulants.derive Families.frozenSpin [ l ])

        multiply (power (symbol "half") (integer l)) spin

    let higher =
        steps Plain (names.Locals []) [] [ for l in 2 .. Limits.CompiledOrder -> cumulant l ]

    overriding
        "protected override void TwoPoints(double half, double spinMean, double spinVariance, Span<double> cumulants)"
        (filling "cumulants" 0 higher)

let discrete (definition: Definition) (names: FactorNames) : string list =
    paragraphs
        [
            forwarding tilt "TiltPoints(mean, variance, cumulants)"
            logDensity definition names
            // The gradient needs the slope of the weights where a parameter moves a value.
            if definition.Values |> List.exists (fun value -> not value.Symbols.IsEmpty) then
                slopes definition names
            if definition.Values.Length = 2 then
                twoPoints names
        ]
