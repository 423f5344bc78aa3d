/// A factor definition as one C# source file that needs only Wick.Numeric.
module internal Wick.Symbolic.FactorSource

open Wick.Symbolic.CSharp
open Wick.Symbolic.Layout

/// Where a class goes, and the lines that say how to make it again.
type Target =
    {
        Namespace: string
        Origin: string list
    }

let private rangeCheck (names: FactorNames) (parameter: Parameter) : string =
    let property = names.Property parameter.Name

    let either (write: float -> string) =
        parameter.Choices |> List.distinct |> List.map write |> String.concat " or "

    if parameter.Choices.IsEmpty then
        $"Require(!double.IsNaN({property}), \"{parameter.Name} to be a number\");"
    else
        $"Require({property} is {either literal}, \"{parameter.Name} to be {either string}\");"

let private requirements (definition: Definition) (names: FactorNames) (locals: Sharing.Namer) : string list =
    let declarations, code = conditions locals names.Rename definition.Requirements

    let words (test: Condition) =
        if max test.Left.Depth test.Right.Depth > 8 then
            "its 'require' lines to hold"
        else
            Text.printCondition test

    List.map (rangeCheck names) definition.Parameters
    @ declarations
    @ [
        for test in definition.Requirements -> $"Require({code test}, \"{words test}\");"
    ]

/// Fills the fields, the support and the values.
let private preparation (definition: Definition) (names: FactorNames) (locals: Sharing.Namer) : string list =
    let limits =
        [
            for low, high in Option.toList definition.Support do
                if low <> symbol "lower" then
                    "Lower", low

                if high <> symbol "upper" then
                    "Upper", high
        ]

    let targets, formulas = List.unzip (names.Fields @ limits)

    let declarations, values =
        block Plain locals [] (List.map names.Rename (formulas @ definition.Values))

    let settings, points = List.splitAt targets.Length values

    [
        yield! declarations
        yield! List.map2 (fun target value -> $"{target} = {value};") targets settings
        if not points.IsEmpty then
            $"""Discrete([{String.concat ", " points}]);"""
    ]

let private construction (definition: Definition) (names: FactorNames) : string list =
    let parameters = Roles.inOrder definition
    let locals = names.Locals [ for p in parameters -> names.Local p.Name ]

    let declaration (p: Parameter) =
        $"double {names.Argument p.Name}"
        + (p.Default |> Option.fold (fun _ value -> $" = {literal value}") "")

    let body =
        paragraphs
            [
                [ for p in parameters -> $"{names.Property p.Name} = {names.Argument p.Name};" ]
                requirements definition names locals
                preparation definition names locals
            ]

    summary "Creates the factor."
    @ [
        if not parameters.IsEmpty then
            yield! documented "exception cref=\"WickException\"" "A parameter is outside its range."
    ]
    @ braces $"""public {names.Class}({parameters |> List.map declaration |> String.concat ", "})""" body

let emit (target: Target) (definition: Definition) : string =
    let names = FactorNames definition

    let methods =
        paragraphs
            [
                for normalizer in Option.toList definition.Normalizer do
                    FactorMethods.normalizer definition names normalizer
                if not definition.Values.IsEmpty then
                    FactorMethods.discrete definition names
                elif definition.Density.IsSome then
                    FactorMethods.density definition names definition.Density.Value
                    VectorMethods.emit definition names
                GradientMethods.emit definition names
                DescriptionMethods.concavity definition names
                for _, normalizer in Option.toList definition.Normalizer do
                    DescriptionMethods.forms definition names normalizer
            ]

    let property (text: string) (declaration: string) =
        summary text @ [ $"public {declaration} {{ get; }}" ]

    let described =
        [
            for p in definition.Parameters -> $", (\"{p.Name}\", {names.Property p.Name})"
        ]
        |> String.concat ""

    let members =
        paragraphs
            [
                [ for field, _ in names.Fields -> $"private readonly double {field};" ]
                construction definition names
                DescriptionMethods.kind definition names
                for p in definition.Parameters do
                    if not (names.IsLimit p.Name) then
                        property $"The parameter {p.Name}." $"double {names.Property p.Name}"
                if definition.Support.IsSome then
                    property "The lower end of the support." "override double Lower"
                    property "The upper end of the support." "override double Upper"
                methods
                [
                    "/// <inheritdoc/>"
                    $"public override string ToString() => Describe(\"{definition.Name}\"{described});"
                ]
            ]

    let about =
        if definition.Summary = "" then
            $"The factor {definition.Name}."
        else
            definition.Summary

    let usings =
        if target.Namespace = "Wick.Numeric" then
            [ "System" ]
        else
            [ "System"; "Wick.Numeric" ]

    summary about
    @ braces $"public sealed class {names.Class} : GeneratedFactor" members
    |> file target.Origin usings target.Namespace
