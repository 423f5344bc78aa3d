/// Reads a factor file into statements. Names are not looked up here.
module internal Wick.Symbolic.Parser

open System
open System.Numerics
open FParsec

[<NoComparison; NoEquality>]
type Syntax =
    | Literal of Rational
    | Name of Place * string
    | Minus of Syntax
    | Binary of (Expr -> Expr -> Expr) * Syntax * Syntax
    | Application of Place * string * Syntax list
    | Conditional of Comparison * Syntax * Syntax

and [<NoComparison; NoEquality>] Comparison = Comparison of Syntax * (Expr -> Expr -> Condition) * Syntax

[<NoComparison; NoEquality>]
type Statement =
    | FactorLine of string
    | ParamLine of (Place * string) * Comparison list * choices: Syntax list * Syntax option * (Place * string) option
    | LetLine of (Place * string) * Syntax
    | RequireLine of Comparison
    | NormalizerLine of Syntax
    | DensityLine of Syntax
    | SupportLine of Syntax * Syntax
    | ValuesLine of Syntax list
    | LogConcaveLine of Comparison option
    | CeilingLine of Syntax

/// The parser's state is the depth of nesting.
type private Reader<'T> = Parser<'T, int>

let private keywords =
    [
        "factor"
        "param"
        "let"
        "require"
        "normalizer"
        "density"
        "support"
        "values"
    ]

let private place: Reader<Place> =
    getPosition
    |>> fun at ->
        {
            Line = int at.Line
            Column = int at.Column
        }

let private isNameCharacter c = isAsciiLetter c || isDigit c || c = '_'

/// Stops with advice that fits what stands at this place.
let private expected (what: string) : Reader<'T> =
    fun stream ->
        let at = (place stream).Result

        let found, advice =
            match stream.PeekString 2, stream.Peek() with
            | "", _ -> "the end of the file", ""
            | _, '\n' -> "the end of the line", " To go on in the next line, indent it."
            | _, '*' -> "'*'", " Write a power as x^2."
            | _, ')' -> "')'", " Check that the brackets match and that no term is missing."
            | _, ('[' | '{' as c) -> $"'{c}'", " Use round brackets."
            | _, '|' -> "'|'", " Write an absolute value as abs(x)."
            | _, '!' -> "'!'", " Write a factorial as exp(lgamma(y + 1))."
            | _, ',' -> "','", " Write decimals with a point."
            | _, ('<' | '>' as c) -> $"'{c}'", " Write a comparison as: if x < y then 1 else 0."
            | _, c when c > '~' || c < ' ' -> $"the character U+{int c:X4}", " Outside comments, use plain ASCII."
            | _, c when
                (isNameCharacter c || c = '(')
                && what.StartsWith("an operator", StringComparison.Ordinal)
                ->
                $"'{c}'", " Write every product with '*', as in 2 * x."
            | _, c -> $"'{c}'", ""

        refuse at $"expected {what}, but found {found}.{advice}"

let private blanks: Reader<unit> =
    skipManySatisfy (isAnyOf " \t\u00A0")
    .>> optional (skipChar '#' >>. skipRestOfLine false)

/// Skips blanks, and line breaks before an indented line that does not start a statement.
let private space: Reader<unit> =
    // `declare` alone is no keyword, since it may name a parameter.
    let startsStatement =
        attempt (
            skipString "declare"
            >>. skipMany1 (anyOf " \t")
            >>. (skipString "log-concave" <|> skipString "density")
        )
        <|> (many1Satisfy isNameCharacter
             >>= fun w -> if List.contains w keywords then preturn () else pzero)

    let continuation =
        skipNewline >>. skipAnyOf " \t" >>. blanks >>. notFollowedBy startsStatement

    blanks >>. skipMany (attempt continuation)

let private token (text: string) : Reader<unit> = skipString text >>. space
let private need (text: string) : Reader<unit> = token text <|> expected $"'{text}'"

let private keyword (text: string) : Reader<unit> =
    attempt (skipString text >>. notFollowedBy (satisfy isNameCharacter)) >>. space

let private word (isPart: char -> bool) : Reader<Place * string> =
    place .>>. many1Satisfy2 (fun c -> isAsciiLetter c || c = '_') isPart .>> space
    |>> fun (at, text) ->
        if text.Length > Limits.NameLength then
            refuse at $"a name may have at most {Limits.NameLength} characters. Shorten it."

        at, text

let private name = word isNameCharacter

let private literal: Reader<Syntax> =
    place .>>. regex @"([0-9]+(\.(?!\.)[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?"
    .>> space
    |>> fun (at, text) ->
        let parts = text.Split('e', 'E')
        let digits = parts[0].Replace(".", "")
        let size = Double.Parse(text, Globalization.CultureInfo.InvariantCulture)

        if digits.Trim '0' = "" then
            Literal Rational.Zero
        elif digits.Length > 400 || not (Double.IsNormal size) then
            refuse at "this number does not fit a double. Keep it between 1e-307 and 1e308, or write inf."
        else
            let decimals =
                if parts[0].Contains '.' then
                    digits.Length - parts[0].IndexOf '.'
                else
                    0

            let exponent = (if parts.Length > 1 then int parts[1] else 0) - decimals
            let ten n = BigInteger.Pow(10I, max n 0)
            Literal(Rational.Create(BigInteger.Parse digits * ten exponent, ten -exponent))

let private relation: Reader<Expr -> Expr -> Condition> =
    choice
        [
            token "<=" >>% fun a b -> relate a AtMost b
            token ">=" >>% fun a b -> relate b AtMost a
            token "==" >>% fun a b -> relate a Equal b
            token "!=" >>% fun a b -> relate a Unequal b
            token "<" >>% fun a b -> relate a Less b
            token ">" >>% fun a b -> relate b Less a
        ]

let private comparisonOf (operand: Reader<Syntax>) : Reader<Comparison> =
    tuple3 operand (relation <|> expected "one of < <= > >= == !=") operand
    |>> Comparison

let private expression: Reader<Syntax> =
    let sum, sumDefinition = createParserForwardedToRef ()
    let signed, signedDefinition = createParserForwardedToRef ()

    let operator text build =
        token text >>% fun a b -> Binary(build, a, b)

    let closing = token ")" <|> expected "an operator or ')'"

    let branch text =
        (keyword text <|> expected $"'{text}'") >>. sum

    let named =
        name .>>. opt (token "(" >>. sepBy1 sum (token ",") .>> closing)
        |>> function
            | (at, text), Some arguments -> Application(at, text, arguments)
            | (at, text), None -> Name(at, text)

    let atom =
        choice
            [
                literal
                token "(" >>. sum .>> closing
                keyword "if" >>. tuple3 (comparisonOf sum) (branch "then") (branch "else")
                |>> Conditional
                named
                expected "a number, a name or '('"
            ]

    // The sign binds more loosely than the power: -x^2 is -(x^2).
    let raised =
        atom .>>. opt (token "^" >>. signed)
        |>> fun (bottom, top) -> top |> Option.fold (fun a b -> Binary(power, a, b)) bottom

    let descend =
        place .>>. getUserState
        >>= fun (at, depth) ->
            if depth > Limits.Nesting then
                refuse at $"the formula is nested more than {Limits.Nesting} deep. Name its parts with 'let'."

            setUserState (depth + 1)

    signedDefinition.Value <-
        descend
        >>. choice [ token "-" >>. signed |>> Minus; token "+" >>. signed; raised ]
        .>> updateUserState (fun depth -> depth - 1)

    let product = chainl1 signed (operator "*" multiply <|> operator "/" divide)
    sumDefinition.Value <- chainl1 product (operator "+" add <|> operator "-" subtract)
    sum

let private statement: Reader<Place * Statement> =
    let list = sepBy1 expression (token ",")
    let newName = name <|> expected "a name"

    // Otherwise 0...1 would be read as 0 .. 0.1.
    let range = notFollowedByString "..." >>. token ".." <|> expected "'..' (two dots)"

    let endOf (advice: string) =
        followedByNewline <|> eof <|> (place |>> fun at -> refuse at advice)

    let parameter (at, text) =
        let bound =
            relation .>>. expression
            |>> fun (test, limit) -> Comparison(Name(at, text), test, limit)

        let role = keyword "is" >>. (name <|> expected "a role such as 'count' or 'scale'")

        tuple4 (many bound) (keyword "in" >>. list <|>% []) (opt (token "=" >>. expression)) (opt role)
        |>> fun (bounds, choices, fallback, role) -> ParamLine((at, text), bounds, choices, fallback, role)

    let body (at, text) =
        match text with
        | "factor" ->
            word (fun c -> isNameCharacter c || c = '-') <|> expected "a name"
            |>> (snd >> FactorLine)
            .>> endOf "a factor's name is one word. Use only ASCII letters, digits, '_' and '-'."
        | "param" ->
            newName >>= parameter
            .>> endOf "this cannot follow. Write one parameter a line, as in 'param b > 0 = 1'."
        | "let" -> newName .>> need "=" .>>. expression |>> LetLine
        | "require" -> comparisonOf expression |>> RequireLine
        | "normalizer" -> need "=" >>. expression |>> NormalizerLine
        | "density" -> need "=" >>. expression |>> DensityLine
        | "support" -> need "=" >>. expression .>> range .>>. expression |>> SupportLine
        | "values" -> need "=" >>. list |>> ValuesLine
        | "declare" ->
            choice
                [
                    token "log-concave" >>. opt (keyword "if" >>. comparisonOf expression)
                    |>> LogConcaveLine
                    keyword "density" >>. need "<=" >>. expression |>> CeilingLine
                    expected "'log-concave' or 'density <='"
                ]
        | _ -> refuse at $"""a line cannot start with '{text}'. {Suggestions.among ("declare" :: keywords) text}"""

    place .>>. (name >>= body)
    .>> (followedByNewline <|> eof <|> expected "an operator or the end of the line")

let private checkSize (text: string) : unit =
    if text.Length > Limits.Characters then
        refuse { Line = 1; Column = 1 } $"a factor file may have at most {Limits.Characters} characters. Shorten it."

    let operators =
        [
            for row, line in Seq.indexed (text.Split '\n') do
                for column, c in Seq.indexed (line.Split('#')[0]) do
                    if "+-*/^".Contains c then
                        { Line = row + 1; Column = column + 1 }
        ]

    if operators.Length > Limits.Operators then
        refuse operators[Limits.Operators] $"a factor file may have at most {Limits.Operators} operators. Simplify it."

let statements (text: string) : (Place * Statement) list =
    checkSize text
    let gap = blanks >>. skipMany (skipNewline >>. blanks)

    let file =
        gap >>. many (statement .>> gap)
        .>> (eof <|> expected "a line such as 'param y' or 'density = ...'")

    match runParserOnString file 0 "" text with
    | Success(result, _, _) -> result
    | Failure(_, error, _) ->
        let at =
            {
                Line = int error.Position.Line
                Column = int error.Position.Column
            }

        refuse at "this cannot be read. Check the line against the syntax of factor files."
