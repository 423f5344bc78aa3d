namespace Wick.Symbolic

open System

/// A factor file that is wrong, or past a limit. The message gives the place, the cause and what to try.
type FactorFileException(line: int, column: int, problem: string) =
    inherit Exception($"line {line}, column {column}: {problem}")

    /// The line, from 1.
    member _.Line: int = line

    /// The column, from 1.
    member _.Column: int = column

/// The limits of the factor language, which keep generation and compilation to seconds.
[<RequireQualifiedAccess>]
module Limits =
    /// The most characters in a factor file.
    [<Literal>]
    let Characters = 65536

    /// The highest order of cumulant in generated C#.
    [<Literal>]
    let CompiledOrder = 8

    /// The highest total order of two variables' joint cumulants in generated C#.
    [<Literal>]
    let CompiledPairOrder = 6

    /// The highest order of cumulant in printed formulas.
    [<Literal>]
    let PrintedOrder = 16

    [<Literal>]
    let internal Operators = 1000

    [<Literal>]
    let internal Nesting = 50

    /// The depth of a formula once its shorthands are written out.
    [<Literal>]
    let internal Depth = 200

    [<Literal>]
    let internal Parameters = 32

    [<Literal>]
    let internal Values = 256

    [<Literal>]
    let internal NameLength = 64

    /// The operations in a normalizer's derivatives.
    [<Literal>]
    let internal Operations = 8000

[<Struct>]
type internal Place = { Line: int; Column: int }

/// What a parameter is for. The first five are for y.
type internal Role =
    | Undeclared
    | Label
    | Count
    | Level
    | Real
    | Free
    | Scale
    | Data
    | Lowest
    | Highest
    | Censoring
    /// Free, and learned unless it is given.
    | Learned

[<NoComparison>]
type internal Parameter =
    {
        Name: string
        Default: float option
        /// The only values allowed, if there are any.
        Choices: float list
        /// The role that the file declares.
        Role: Role option
    }

/// A factor file with its names resolved and its shorthands written out.
[<NoComparison>]
type internal Definition =
    {
        Name: string
        /// The comment that opens the file.
        Summary: string
        Parameters: Parameter list
        /// The parameters' bounds, and the `require` lines.
        Requirements: Condition list
        Shorthands: (string * Expr) list
        Normalizer: (Place * Expr) option
        Density: Expr option
        Support: (Expr * Expr) option
        Values: Expr list
        /// For each `declare log-concave` line, its conditions.
        LogConcave: Condition list list
        /// The bound of `declare density <=`.
        Ceiling: Expr option
    }

[<AutoOpen>]
module internal Variables =
    /// The factor's variable.
    [<Literal>]
    let X = "x"

    /// The cavity's mean.
    [<Literal>]
    let Mean = "m"

    /// The cavity's variance.
    [<Literal>]
    let Variance = "v"

    /// The parameter that a table's target fills.
    [<Literal>]
    let Observed = "y"

    let refuse (place: Place) (problem: string) : 'T =
        raise (FactorFileException(place.Line, place.Column, problem))

    /// The functions of the language, by name.
    let functions: (string * Function) list =
        [
            "exp", Exp
            "ln", Log
            "log", Log
            "sqrt", Sqrt
            "abs", Abs
            "tanh", Tanh
            "cosh", Cosh
            "sinh", Sinh
            "lgamma", LogGamma
            "erf", Erf
            "phi", Pdf
            "Phi", Cdf
            "lbeta", LogBeta
            "log1p", Log1P
            "expm1", ExpM1
            "sin", Sin
            "cos", Cos
            "lbesseli0", LogBessel
            "lgammainc", LogGammaBelow
            "lgammaincc", LogGammaAbove
            "lbetainc", LogBetaBelow
        ]

    /// The functions that are known by their logs, whose names start with l.
    let exponentiated: string list = [ "besseli0"; "gammainc"; "gammaincc"; "betainc" ]
