/// The methods of a generated factor, for each of the three forms.
module internal Wick.Symbolic.FactorMethods

open Wick.Symbolic.CSharp
open Wick.Symbolic.Layout

let private tilt =
    "public override double Tilt(double mean, double variance, Span<double> cumulants)"

/// Declarations and expressions for formulas whose constant parts are kept in fields.
let hoisted (numbers: NumberType) (names: FactorNames) (formulas: Expr list) : string list * string list =
    let inFields = List.map names.Hoist formulas
    let used = set (Graph.nodes formulas)

    // Hoisting a shorthand that is constant, or not used here, would make a field that nothing reads.
    let inClass (value: Expr) =
        if used.Contains value && List.exists value.Uses [ X; Mean; Variance ] then
            names.Hoist value
        else
            names.Rename value

    block numbers (names.Locals []) (names.Hints inClass) inFields

let private plain = hoisted Plain

let window (definition: Definition) (names: FactorNames) (window: Window) : string list =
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

    let declarations, values = plain names (List.map snd inputs)
    let arguments = List.map2 (fun (name, _) value -> $"{name}: {value},") inputs values

    overriding
        tilt
        [
            "// Z is a weight times the mass of a standard normal between two limits that move with the mean."
            yield! declarations
            "return TiltWindow("
            yield! indent (arguments @ [ "mean,"; "variance,"; "cumulants);" ])
        ]

/// Formulas in any number type T: the parameters' conversions, and each formula's step.
let generic (definition: Definition) (names: FactorNames) (hints: (string * Expr) list) (formulas: Expr list) =
    let locals = names.Locals []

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

let expansion (definition: Definition) (names: FactorNames) (at: Place, normalizer: Expr) : string list =
    let logZ = Tilting.logOf definition normalizer
    let cumulants, derivatives = Tilting.cumulants logZ Limits.CompiledOrder
    Tilting.checkSize at cumulants
    let hints = [ for l, slope in List.indexed derivatives -> $"dLogZ{l + 1}", slope ]
    let conversions, results = generic definition names hints (logZ :: cumulants)

    paragraphs
        [
            forwarding tilt "TiltExpansion(mean, variance, cumulants)"
            overriding
                "protected override void Expand<T>(T mean, T variance, Span<T> results)"
                [
                    $"// log Z, then the cumulants from its derivatives: {Graph.operationCount cumulants} operations."
                    yield! conversions
                    yield! filling "results" 1 results
                ]
        ]

let private logDensity (names: FactorNames) (logT: Expr) (isBounded: bool) : string list =
    let declarations, values = plain names [ logT ]

    let guard =
        if isBounded then
            braces "if (x < Lower || x > Upper)" [ "return double.NegativeInfinity;" ]
        else
            []

    overriding
        "public override double? LogDensity(double x)"
        (paragraphs [ guard; declarations @ [ $"return {values.Head};" ] ])

let private slopes (names: FactorNames) (logT: Expr) : string list =
    let d = Calculus.derivatives X
    let declarations, values = plain names [ d (1, logT); d (2, logT) ]

    overriding
        "protected override (double Slope, double Curvature) Slopes(double x)"
        (declarations @ [ $"return ({commas values});" ])

let density (definition: Definition) (names: FactorNames) (density: Expr) : string list =
    let logT = Tilting.logOf definition density
    let landmarks, features = Landmarks.find density

    let listing (signature: string) (formulas: Expr list) =
        let preparation, values = plain names formulas
        overriding signature (preparation @ [ $"""return [{String.concat ", " values}];""" ])

    paragraphs
        [
            if definition.Normalizer.IsNone then
                forwarding tilt "TiltDensity(mean, variance, cumulants)"
            logDensity names (LargeCounts.stabilize definition logT) definition.Support.IsSome
            slopes names logT
            if not landmarks.IsEmpty then
                listing "protected override double[] Landmarks()" landmarks
            if not features.IsEmpty then
                listing "protected override double[] Features(double x)" features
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
    let logT = Tilting.logOf definition (defaultArg definition.Density one)

    paragraphs
        [
            forwarding tilt "TiltPoints(mean, variance, cumulants)"
            logDensity names logT false
            // The gradient needs the slope of the weights where a parameter moves a value.
            if definition.Values |> List.exists (fun value -> not value.Symbols.IsEmpty) then
                slopes names logT
            if definition.Values.Length = 2 then
                twoPoints names
        ]
