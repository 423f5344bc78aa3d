// Recursion here follows a tree of bounded depth, and is not meant to be a tail call.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

/// Turns the statements of a factor file into a definition, and checks that they make sense together.
module internal Wick.Symbolic.Resolver

open System
open Wick.Symbolic.Parser

/// What a formula may mention, and how to say so.
[<NoComparison; NoEquality>]
type private Scope =
    {
        Names: Map<string, Expr>
        Forbidden: string list
        Rule: string
    }

let private builtInNames =
    Map
        [
            X, symbol X
            Mean, symbol Mean
            Variance, symbol Variance
            "pi", Expr Pi
            "inf", infinite
        ]

let private lookUp (scope: Scope) (at: Place) (name: string) : Expr =
    match scope.Names.TryFind name with
    | Some value ->
        match List.tryFind value.Uses scope.Forbidden with
        | Some variable when variable = name -> refuse at $"'{name}' cannot be used here. {scope.Rule}"
        | Some variable -> refuse at $"'{name}' depends on {variable}, which cannot be used here. {scope.Rule}"
        | None -> value
    | None when List.contains name Calls.names -> refuse at $"'{name}' is a function. Write {name}(...)."
    | None when name = "e" -> refuse at "'e' is not defined. Write exp(...) for its powers, or add 'param e'."
    | None ->
        let usable =
            [
                for KeyValue(key, value) in scope.Names do
                    if not (List.exists value.Uses scope.Forbidden) then
                        key
            ]

        refuse
            at
            $"'{name}' is not defined. {Suggestions.among usable name} To add it, write a 'param' or 'let' line above."

let rec private resolve (scope: Scope) (syntax: Syntax) : Expr =
    match syntax with
    | Literal value -> number value
    | Name(at, name) -> lookUp scope at name
    | Minus operand -> negate (resolve scope operand)
    | Binary(build, a, b) -> build (resolve scope a) (resolve scope b)
    | Application(at, name, arguments) -> Calls.resolve at name (List.map (resolve scope) arguments)
    | Conditional(test, a, b) -> choose (condition scope test) (resolve scope a) (resolve scope b)

and private condition (scope: Scope) (Comparison(left, build, right)) : Condition =
    build (resolve scope left) (resolve scope right)

let private formula (scope: Scope) (at: Place) (syntax: Syntax) : Expr =
    let expr = resolve scope syntax

    if expr.Depth > Limits.Depth then
        refuse
            at
            $"with its shorthands written out, the formula is more than {Limits.Depth} operations deep. Simplify it."

    expr

let private anywhere names =
    {
        Names = names
        Forbidden = []
        Rule = ""
    }

let private parametersOnly names =
    {
        Names = names
        Forbidden = [ X; Mean; Variance ]
        Rule = "Use only numbers and parameters."
    }

let private declare (names: Map<string, Expr>) (at: Place, name: string) (value: Expr) : Map<string, Expr> =
    if builtInNames.ContainsKey name || List.contains name [ "if"; "then"; "else" ] then
        refuse at $"'{name}' has a meaning of its own in factor files. Choose another name, such as '{name}0'."
    elif names.ContainsKey name then
        refuse at $"'{name}' is defined twice. Rename or remove one."
    else
        names.Add(name, value)

let private parameter (names: Map<string, Expr>) (at: Place, name: string) bounds choices fallback role : Parameter =
    let constant syntax =
        let expr = formula (parametersOnly names) at syntax

        if not expr.Symbols.IsEmpty || Double.IsNaN(Evaluation.constant expr) then
            refuse at $"the default and the choices of '{name}' must be numbers. Write one such as 1 or 1/2."

        Evaluation.constant expr

    let allowed, value = List.map constant choices, Option.map constant fallback

    let breaks (given: float) =
        condition (parametersOnly names) >> Evaluation.breaks name given

    if value.IsNone && Option.exists (snd >> (=) "censoring") role then
        refuse at $"'{name}' needs a default: its value for a row that is not censored."

    for given in Option.toList value do
        if
            List.exists (breaks given) bounds
            || not (allowed.IsEmpty || List.contains given allowed)
        then
            refuse at $"the default of '{name}' is not one of its allowed values. Change the default or the bound."

    {
        Name = name
        Default = value
        Choices = allowed
        Role = Option.map (Roles.declared name allowed) role
    }

/// Adds one statement to the definition so far.
let private extend (definition: Definition, names: Map<string, Expr>) (at: Place, statement: Statement) =
    let once keyword isRepeated =
        if isRepeated then
            refuse at $"'{keyword}' is given twice. Remove one."

    let fixedValue = formula (parametersOnly names) at

    let requiring comparisons =
        let added = List.map (condition (parametersOnly names)) comparisons

        { definition with
            Requirements = definition.Requirements @ added
        }

    match statement with
    | FactorLine name ->
        once "factor" (definition.Name <> "")
        { definition with Name = name }, names
    | ParamLine(named, bounds, choices, fallback, role) ->
        if definition.Parameters.Length = Limits.Parameters then
            refuse at $"a factor may have at most {Limits.Parameters} parameters. Write some as numbers."

        let added = parameter names named bounds choices fallback role

        { requiring bounds with
            Parameters = definition.Parameters @ [ added ]
        },
        names
    | LetLine(named, syntax) ->
        let value = formula (anywhere names) at syntax

        { definition with
            Shorthands = definition.Shorthands @ [ snd named, value ]
        },
        declare names named value
    | RequireLine comparison -> requiring [ comparison ], names
    | LogConcaveLine comparison ->
        let conditions = comparison |> Option.map (condition (parametersOnly names))

        { definition with
            LogConcave = definition.LogConcave @ [ Option.toList conditions ]
        },
        names
    | CeilingLine syntax ->
        once "declare density" definition.Ceiling.IsSome

        { definition with
            Ceiling = Some(fixedValue syntax)
        },
        names
    | NormalizerLine syntax ->
        once "normalizer" definition.Normalizer.IsSome

        let rule =
            "A normalizer is written in the cavity's mean m and variance v; for a formula in x, write 'density ='."

        let value =
            formula
                {
                    Names = names
                    Forbidden = [ X ]
                    Rule = rule
                }
                at
                syntax

        { definition with
            Normalizer = Some(at, value)
        },
        names
    | DensityLine syntax ->
        once "density" definition.Density.IsSome

        let rule =
            "A density is written in x; for a formula in the cavity's m and v, write 'normalizer ='."

        let value =
            formula
                {
                    Names = names
                    Forbidden = [ Mean; Variance ]
                    Rule = rule
                }
                at
                syntax

        { definition with Density = Some value }, names
    | SupportLine(low, high) ->
        once "support" definition.Support.IsSome
        let lower, upper = fixedValue low, fixedValue high

        if
            lower.Symbols.IsEmpty
            && upper.Symbols.IsEmpty
            && Evaluation.constant lower >= Evaluation.constant upper
        then
            refuse at "the support is empty. Write the lower end first."

        { definition with
            Support = Some(lower, upper)
        },
        names
    | ValuesLine list ->
        once "values" (not definition.Values.IsEmpty)
        let values = List.map fixedValue list

        if values.Length < 2 || values.Length > Limits.Values then
            refuse at $"a discrete variable has from 2 to {Limits.Values} values. Separate them with commas."
        elif (List.distinct values).Length < values.Length then
            refuse at "a value is listed twice. Remove one, and give weights with 'density ='."
        elif
            values
            |> List.exists (fun v -> v.Symbols.IsEmpty && not (Double.IsFinite(Evaluation.constant v)))
        then
            refuse at "every value must be finite. Remove the one that is not."

        { definition with Values = values }, names

let private summaryOf (text: string) : string =
    text.TrimStart().Split '\n'
    |> Seq.takeWhile (fun line -> line.StartsWith '#')
    |> Seq.map (fun line -> line.TrimStart('#').Trim())
    |> String.concat " "

let parse (source: string) : Definition =
    let text = source.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n')
    let lines = statements text

    // Parameters may be used above the line that declares them; shorthands may not, which rules out cycles.
    let declareParameter names (_, statement) =
        match statement with
        | ParamLine(named, _, _, _, _) -> declare names named (symbol (snd named))
        | _ -> names

    let blank =
        {
            Name = ""
            Summary = summaryOf text
            Parameters = []
            Requirements = []
            Shorthands = []
            Normalizer = None
            Density = None
            Support = None
            Values = []
            LogConcave = []
            Ceiling = None
        }

    let definition, _ =
        List.fold extend (blank, List.fold declareParameter builtInNames lines) lines

    if definition.Name = "" then
        refuse { Line = 1; Column = 1 } "the factor has no name. Start the file with a line such as 'factor Laplace'."

    if
        definition.Normalizer.IsNone
        && definition.Density.IsNone
        && definition.Values.IsEmpty
    then
        refuse
            (fst (List.last lines))
            "the factor has no formula. Add 'density = ...', 'normalizer = ...' or 'values = ...'."

    for at, statement in lines do
        if
            (statement.IsNormalizerLine || statement.IsSupportLine)
            && not definition.Values.IsEmpty
        then
            refuse at "a factor with 'values' takes no normalizer and no support. Remove this line."
        elif
            statement.IsCeilingLine
            && (definition.Density.IsNone || not definition.Values.IsEmpty)
        then
            refuse at "only a continuous factor with a density takes a bound. Remove this line."
        elif statement.IsLogConcaveLine && not definition.Values.IsEmpty then
            refuse at "a factor with 'values' is not log-concave. Remove this line."

    definition
