/// Every generated file of the repository.
module internal Wick.Symbolic.GeneratedFiles

let private numeric (layer: string) : string = $"src/Numeric.CSharp/{layer}/Generated"

/// What `wick derive two-spin` emits has no caller in the product, and is compiled only to be tested.
[<Literal>]
let private Tests = "tests/Numeric/Generated"

/// The folders that hold generated files and nothing else.
let folders: string list =
    Tests
    :: List.map numeric [ "Special"; "Factors"; "Gaussians/Markov"; "Corrections" ]

let private origin (source: string) : string list =
    [
        $"Generated from {source}. Do not edit."
        "To rewrite it: dotnet run --project tools/Generator"
    ]

let private factors (space: string) (home: string) (files: (string * string) list) =
    [
        for name, text in files do
            let definition = Resolver.parse text

            let target: FactorSource.Target =
                {
                    Namespace = space
                    Origin = origin $"{home}/{name}.factor"
                }

            $"""{numeric "Factors"}/{FactorNames(definition).Class}.g.cs""", FactorSource.emit target definition
    ]

/// The table of names. A switch loads only the class that is asked for.
let private byName (files: (string * string) list) : string * string =
    let members =
        [
            yield! Layout.summary "The names: the built-in factors, then the gallery."
            "public static IReadOnlyList<string> Names { get; } ="
            "["
            for name, _ in files do
                $"    \"{name}\","
            "];"
            ""
            yield! Layout.summary "The kind of factor with a name; null if there is none."
            "public static FactorKind? Find(string name) => name switch"
            "{"
            for name, text in files do
                $"    \"{name}\" => {FactorNames(Resolver.parse text).Class}.FactorKind,"
            "    _ => null,"
            "};"
        ]

    $"""{numeric "Factors"}/FactorKinds.g.cs""",
    Layout.summary "The factors that are known by name, and need no compiling."
    @ Layout.braces "public static class FactorKinds" members
    |> Layout.file (origin "the factor files") [ "System.Collections.Generic"; "Wick.Numeric.Gallery" ] "Wick.Numeric"

let private library (folder: string) (name: string) (theory: string) (usings: string list) (body: string list) =
    $"{folder}/{name}.g.cs",
    Layout.file (origin $"src/Symbolic.FSharp/Theory/{theory}.fs") usings "Wick.Numeric.Generated" body

/// Each file's path from the root of the repository, and its text.
let all () : (string * string) list =
    [
        yield! factors "Wick.Numeric" "src/Symbolic.FSharp/BuiltIn" (Catalog.builtIn ())
        // Apart from the rest, so that these names do not clash with classes that users generated from the same files.
        yield! factors "Wick.Numeric.Gallery" "examples" (Catalog.gallery ())
        byName (Catalog.builtIn () @ Catalog.gallery ())
        $"""{numeric "Gaussians/Markov"}/UnrolledPowers.g.cs""",
        TensorSource.unrolledPowers ()
        |> Layout.file
            (origin "src/Symbolic.FSharp/Theory/SymmetricPowers.fs")
            [ "System" ]
            "Wick.Numeric.Gaussians.Markov"
        LibrarySource.truncatedNormal ()
        |> library (numeric "Special") "TruncatedNormalForms" "Cumulants" [ "System" ]
        LibrarySource.momentsToCumulants ()
        |> library (numeric "Special") "MomentsToCumulants" "Cumulants" [ "System" ]
        LibrarySource.cornishFisher ()
        |> library (numeric "Special") "CornishFisher" "CornishFisher" []
        LibrarySource.spinPairCumulants ()
        |> library Tests "SpinPairCumulants" "Cumulants" [ "System" ]
        LibrarySource.pairTerms ()
        |> library (numeric "Corrections") "PairTerms" "Pairings" [ "System" ]
        LibrarySource.threeVertexDiagrams ()
        |> library (numeric "Corrections") "ThreeVertexDiagrams" "Diagrams" [ "Wick.Numeric.Corrections" ]
    ]
