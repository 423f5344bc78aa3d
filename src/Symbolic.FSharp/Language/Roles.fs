/// What each parameter is for: as the file declares it with `is`, or else as its use shows.
module internal Wick.Symbolic.Roles

let private forObserved =
    [ "label", Label; "count", Count; "level", Level; "real", Real ]

let private forOthers =
    [
        "scale", Scale
        "data", Data
        "lowest", Lowest
        "highest", Highest
        "censoring", Censoring
        "learned", Learned
    ]

/// The role that the word after `is` stands for.
let declared (parameter: string) (choices: float list) (at: Place, word: string) : Role =
    let known = if parameter = Observed then forObserved else forOthers

    match List.tryFind (fst >> (=) word) known with
    | Some(_, Label) when
        not (List.contains (List.sort choices) [ []; [ -1.0; 1.0 ]; [ 0.0; 1.0 ]; [ -1.0; 0.0; 1.0 ] ])
        ->
        refuse at "labels are -1 and 1, or 0 and 1. Change the list, or write 'is level'."
    | Some(_, role) -> role
    | None ->
        refuse at $"""'{parameter}' cannot be '{word}'. Write one of: {String.concat ", " (List.map fst known)}."""

/// A parameter that bounds y is the end of its range; one with an infinite default is a limit that data give.
let roleOf (definition: Definition) (parameter: Parameter) : Role =
    let own, y = symbol parameter.Name, symbol Observed

    let requires low high =
        List.contains (relate low AtMost high) definition.Requirements

    let isWhole (p: Parameter) =
        p.Name = Observed && (p.Role = Some Count || p.Role = Some Level)

    match parameter.Role with
    | Some Data when requires y own && List.exists isWhole definition.Parameters -> Highest
    | Some role -> role
    | None when parameter.Name = Observed -> Undeclared
    | None when requires own y -> Lowest
    | None when requires y own -> Highest
    | None when Option.exists System.Double.IsInfinity parameter.Default -> Data
    | None -> Free

/// Whether log Z is differentiated in a parameter.
let hasGradient (definition: Definition) (parameter: Parameter) : bool =
    parameter.Choices.IsEmpty
    && List.contains (roleOf definition parameter) [ Free; Learned; Scale; Data ]

/// Whether a parameter is continuous, and belongs to the model rather than to the data.
let canBeLearned (definition: Definition) (parameter: Parameter) : bool =
    hasGradient definition parameter && roleOf definition parameter <> Data

/// The numbers that bound a parameter from below and from above, each with whether it is excluded.
let bounds (definition: Definition) (parameter: Parameter) : (float * bool) option * (float * bool) option =
    let tightest (sign: float) (sides: Condition -> Expr * Expr) =
        [
            for test in definition.Requirements do
                let own, bound = sides test

                if
                    own = symbol parameter.Name
                    && bound.Symbols.IsEmpty
                    && (test.Relation.IsLess || test.Relation.IsAtMost)
                then
                    Evaluation.constant bound, test.Relation.IsLess
        ]
        |> List.filter (fst >> System.Double.IsNaN >> not)
        |> List.sortBy (fun (value, isExcluded) -> sign * value, isExcluded)
        |> List.tryLast

    tightest 1.0 (fun test -> test.Right, test.Left), tightest -1.0 (fun test -> test.Left, test.Right)

/// The parameters in the order of the constructor's arguments: C# wants those with a default last.
let inOrder (definition: Definition) : Parameter list =
    definition.Parameters |> List.sortBy _.Default.IsSome
