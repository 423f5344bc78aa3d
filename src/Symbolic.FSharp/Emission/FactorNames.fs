namespace Wick.Symbolic

open System
open System.Collections.Generic

/// The C# names for one factor. A name from the file reaches the source only through here: it is an ASCII identifier
/// already, and is kept apart from every keyword, type and member that generated code mentions.
type internal FactorNames(definition: Definition) =
    static let pascal (name: string) =
        let joined =
            name.Split([| '-'; '_' |], StringSplitOptions.RemoveEmptyEntries)
            |> Array.map (fun part -> $"{Char.ToUpperInvariant part[0]}{part[1..]}")
            |> String.concat ""

        if joined <> "" && Char.IsAsciiLetter joined[0] then
            joined
        else
            "P" + joined

    static let camel (name: string) =
        $"{Char.ToLowerInvariant name[0]}{name[1..]}"

    static let members =
        "T Math FactorMath Span IReal IReadOnlyList GeneratedFactor Factor System Wick MaxOrder Lower Upper Values \
         Tilt TiltNatural LogDensity Slopes Landmarks Expand Require Describe Discrete TiltWindow TiltExpansion \
         TiltDensity Features TiltPoints TwoPoints ToString Equals GetHashCode GetType MemberwiseClone Finalize \
         ReferenceEquals FactorKind ParameterRole ObservationType NoisyLimits RealVector OwnKind OwnValues \
         IsKnownLogConcave LimitsForm MixtureForm DifferentiateNormalizer AddScores MovingPoints VectorLogDensity \
         VectorSharpness LogCeiling"
            .Split
            ' '
        |> List.ofArray

    let className = pascal definition.Name + "Factor"

    /// A parameter `lower` that is the support's lower end is the inherited property, and likewise `upper`.
    let isLimit (name: string) =
        definition.Support
        |> Option.exists (fun (low, high) ->
            (name, low) = ("lower", symbol name) || (name, high) = ("upper", symbol name))

    /// Constructor arguments start with a small letter, so that they hide no type and no member.
    let arguments =
        let namer = Sharing.Namer [ for p in definition.Parameters -> p.Name ]

        let argument (name: string) =
            if Char.IsAsciiLetterLower name[0] then
                name
            else
                namer.Fresh(camel (pascal name))

        Map [ for p in definition.Parameters -> p.Name, argument p.Name ]

    let properties =
        let taken = className :: members
        let namer = Sharing.Namer taken

        let hint name =
            if List.contains (pascal name) taken then
                pascal name + "Parameter"
            else
                pascal name

        Map
            [
                for p in definition.Parameters ->
                    p.Name,
                    (if isLimit p.Name then
                         pascal p.Name
                     else
                         namer.Fresh(hint p.Name))
            ]

    let fields = List<string * Expr>()

    /// Fields are numbered after a stem with which no argument and no local starts.
    let fieldStem =
        let taken =
            List.ofSeq arguments.Values
            @ List.map fst definition.Shorthands
            @ List.ofSeq properties.Values

        Seq.initInfinite (fun i -> "constant" + String.replicate i "Value")
        |> Seq.find (fun stem -> not (taken |> List.exists _.StartsWith(stem, StringComparison.OrdinalIgnoreCase)))

    member _.Class: string = className
    member _.IsLimit(parameter: string) : bool = isLimit parameter
    member _.Property(parameter: string) : string = properties[parameter]

    member _.Argument(parameter: string) : string =
        (if List.contains arguments[parameter] CSharp.keywords then
             "@"
         else
             "")
        + arguments[parameter]

    /// A name for the parameter's value in a method.
    member _.Local(parameter: string) : string = arguments[parameter]

    /// Names for the locals of one method.
    member _.Locals(reserved: string list) : Sharing.Namer =
        Sharing.Namer(
            [
                yield! CSharp.keywords @ members @ reserved
                yield! properties.Values
                yield! "_ x mean variance cumulants results linear precision points weights gradient i var at".Split ' '
            ]
        )

    /// The same formula in the names of the class.
    member _.Rename: Expr -> Expr =
        Graph.replace (fun expr ->
            match expr.Node with
            | Symbol Mean -> Some(symbol "mean")
            | Symbol Variance -> Some(symbol "variance")
            | Symbol name -> properties.TryFind name |> Option.map symbol
            | _ -> None)

    /// The file's shorthands, as names for locals.
    member _.Hints(transform: Expr -> Expr) : (string * Expr) list =
        [
            for name, value in definition.Shorthands do
                if Char.IsAsciiLetter name[0] then
                    name, transform value
        ]

    /// Moves the parts of a formula that depend on the parameters alone into fields, which the constructor fills.
    member this.Hoist(formula: Expr) : Expr =
        let toField (expr: Expr) =
            let isConstant = not (Tilting.varies expr)

            if
                isConstant
                && Graph.nodes [ expr ]
                   |> List.exists (fun part -> part.Node.IsCall || part.Node.IsPower && part.Children[1] <> two)
            then
                if not (fields.Exists(fun (_, known) -> known = expr)) then
                    fields.Add($"{fieldStem}{fields.Count + 1}", expr)

                Some(symbol (fst (fields.Find(fun (_, known) -> known = expr))))
            else
                None

        this.Rename(Graph.replace toField formula)

    /// The fields that Hoist has made so far.
    member _.Fields: (string * Expr) list = List.ofSeq fields
