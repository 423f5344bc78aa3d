/// The calls that a formula may make, and what to say of a wrong one.
module internal Wick.Symbolic.Calls

let names: string list = List.map fst functions @ exponentiated @ [ "min"; "max" ]

let resolve (at: Place) (name: string) (arguments: Expr list) : Expr =
    let isExponentiated = List.contains name exponentiated

    let found =
        List.tryFind (fst >> (=) (if isExponentiated then "l" + name else name)) functions

    let needs (expected: string list) =
        if arguments.Length <> expected.Length then
            let count =
                [| "one argument"; "two arguments"; "three arguments" |][expected.Length - 1]

            let advice =
                if expected.Length = 1 then
                    "Write decimals with a point."
                else
                    $"""Write {name}({String.concat ", " expected})."""

            refuse at $"{name} takes {count}, not {arguments.Length}. {advice}"

    match name, found with
    | _, Some(_, f) ->
        match f with
        | LogBeta -> needs [ "a"; "b" ]
        | LogGammaBelow
        | LogGammaAbove -> needs [ "a"; "u" ]
        | LogBetaBelow -> needs [ "a"; "b"; "u" ]
        | _ -> needs [ "u" ]

        // The derivatives in a shape are differences, which do not last to order 8.
        if f <> LogBeta && arguments[.. arguments.Length - 2] |> List.exists _.Uses(Mean) then
            refuse at $"only the last argument of {name} may depend on m. Give a density instead."

        if isExponentiated then
            apply Exp (call f arguments)
        else
            call f arguments
    | ("min" | "max"), _ ->
        needs [ "a"; "b" ]
        let a, b = arguments[0], arguments[1]

        if name = "min" then
            choose (relate a Less b) a b
        else
            choose (relate a Less b) b a
    | ("gamma" | "Gamma"), _ -> refuse at $"there is no function '{name}'. Write exp(lgamma(...))."
    | "pow", _ -> refuse at "there is no function 'pow'. Write a power as x^2."
    | ("I0" | "i0"), _ -> refuse at $"there is no function '{name}'. Write besseli0(...)."
    | _ -> refuse at $"there is no function '{name}'. {Suggestions.among names name}"
