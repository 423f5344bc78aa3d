/// The members with which a generated factor describes itself.
module internal Wick.Symbolic.DescriptionMethods

open Wick.Symbolic.CSharp
open Wick.Symbolic.Layout

let private parameter (definition: Definition) (p: Parameter) : string =
    let role =
        match Roles.roleOf definition p with
        | _ when p.Name = Observed -> "Observation"
        | Learned -> "Free"
        | other -> string other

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
            if Roles.roleOf definition p = Learned then
                "IsLearnedByDefault = true"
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
    let ways (logT: Expr) =
        let proved =
            definition.Density |> Option.bind (fun _ -> Shape.concavity definition logT)

        Some(Option.toList proved @ definition.LogConcave)
        |> Option.filter (fun found -> not found.IsEmpty && definition.Values.IsEmpty)

    let write locals (ways: Condition list list) =
        if List.contains [] ways then
            [ "return true;" ]
        else
            let declarations, code = conditions locals names.Rename (List.concat ways)

            let anyWay =
                ways |> List.map (List.map code >> String.concat " && ") |> String.concat " || "

            declarations @ [ $"return {anyWay};" ]

    FactorMethods.ofLogs definition ways
    |> FactorMethods.byCases names "protected override bool IsKnownLogConcave()" "return false;" write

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
            |> FactorMethods.byCases names "protected override NoisyLimits? LimitsForm()" "return null;" limits
            Forms.mixture definition normalizer
            |> FactorMethods.byCases
                names
                "protected override GaussianComponent[]? MixtureForm()"
                "return null;"
                mixture
        ]
