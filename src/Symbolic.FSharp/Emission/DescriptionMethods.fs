// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// The members with which a generated factor describes itself.
module internal Wick.Symbolic.DescriptionMethods

open Wick.Symbolic.CSharp
open Wick.Symbolic.Layout

let private parameter (definition: Definition) (p: Parameter) : string =
    let role =
        if p.Name = Observed then
            "Observation"
        else
            string (Roles.roleOf definition p)

    let bound side (value: float, isExcluded: bool) =
        [
            $"{side} = {literal value}"
            if isExcluded then
                $"Excludes{side} = true"
        ]

    let lower, upper = Roles.bounds definition p

    let settings =
        [
            for value in Option.toList p.Default do
                $"Default = {literal value}"
            yield! List.collect (bound "Lower") (Option.toList lower)
            yield! List.collect (bound "Upper") (Option.toList upper)
            if not p.Choices.IsEmpty then
                $"Choices = [{commas (List.map literal p.Choices)}]"
        ]

    $"new(\"{p.Name}\", ParameterRole.{role})"
    + (if settings.IsEmpty then
           ","
       else
           $" {{ {commas settings} }},")

let kind (definition: Definition) (names: FactorNames) : string list =
    let parameters = Roles.inOrder definition
    let arguments = parameters |> List.mapi (fun i _ -> $"values[{i}]")

    let observes =
        match parameters |> List.tryFind (fun p -> p.Name = Observed) with
        | Some y -> y.Role |> Option.fold (fun _ role -> string role) "Unknown"
        | None -> "None"

    paragraphs
        [
            [
                yield! summary "The name and the parameters, and a way to make the factor from their values."
                "public static FactorKind FactorKind { get; } = new("
                yield!
                    indent
                        [
                            $"\"{definition.Name}\","
                            "["
                            yield! indent (List.map (parameter definition) parameters)
                            "],"
                            $"ObservationType.{observes},"
                            $"""isShiftInvariant: {if Shape.isShiftInvariant definition then
                                                       "true"
                                                   else
                                                       "false"},"""
                            $"values => new {names.Class}({commas arguments}));"
                        ]
            ]
            [ "/// <inheritdoc/>"; "protected override FactorKind OwnKind => FactorKind;" ]
            if not parameters.IsEmpty then
                forwarding
                    "protected override double[] OwnValues()"
                    $"[{commas [ for p in parameters -> names.Property p.Name ]}]"
        ]

let concavity (definition: Definition) (names: FactorNames) : string list =
    let proved =
        match definition.Density with
        | Some density -> Shape.concavity definition (Tilting.logOf definition density)
        | None -> None

    match Option.toList proved @ definition.LogConcave with
    | [] -> []
    | _ when not definition.Values.IsEmpty -> []
    | ways ->
        let needed = if List.contains [] ways then [] else ways

        let declarations, code =
            conditions (names.Locals []) names.Rename (List.concat needed)

        let anyWay =
            needed
            |> List.map (List.map code >> String.concat " && ")
            |> String.concat " || "

        overriding
            "protected override bool IsKnownLogConcave()"
            (declarations @ [ $"""return {if needed.IsEmpty then "true" else anyWay};""" ])

/// A method that returns each case's form, or null.
let private byCases (names: FactorNames) (signature: string) (write: Sharing.Namer -> 'T -> string list) cases =
    let locals = names.Locals []

    let rec body (cases: Forms.Cases<'T>) =
        match cases with
        | Forms.Always None -> [ "return null;" ]
        | Forms.Always(Some form) -> write locals form
        | Forms.Depending(test, first, second) ->
            let declarations, code = conditions locals names.Rename [ test ]
            paragraphs [ declarations @ braces $"if ({code test})" (body first); body second ]

    match cases with
    | Forms.Always None -> []
    | _ -> overriding signature (body cases)

let forms (definition: Definition) (names: FactorNames) (normalizer: Expr) : string list =
    let limits locals formulas =
        let declarations, values = block Plain locals [] (List.map names.Rename formulas)
        declarations @ [ $"return new NoisyLimits({commas values});" ]

    let mixture locals terms =
        let declarations, values =
            block Plain locals [] (List.map names.Rename (List.concat terms))

        declarations
        @ returnList [ for term in List.chunkBySize 3 values -> $"new({commas term})" ]

    paragraphs
        [
            Forms.limits definition normalizer
            |> byCases names "protected override NoisyLimits? LimitsForm()" limits
            Forms.mixture definition normalizer
            |> byCases names "protected override GaussianComponent[]? MixtureForm()" mixture
        ]
