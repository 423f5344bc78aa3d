/// Every generated file of the repository.
module internal Wick.Symbolic.GeneratedFiles

let private numeric (layer: string) : string = $"src/Numeric.CSharp/{layer}/Generated"

[<Literal>]
let private Gallery = "src/Compilation.CSharp/Generated"

/// What `wick derive two-spin` emits has no caller in the product, and is compiled only to be tested.
[<Literal>]
let private Tests = "tests/Numeric/Generated"

/// The folders that hold generated files and nothing else.
let folders: string list =
    Gallery :: Tests :: List.map numeric [ "Special"; "Factors"; "Corrections"; "Ising/Trees" ]

let private origin (source: string) : string list =
    [
        $"Generated from {source}. Do not edit."
        "To rewrite it: dotnet run --project tools/Generator"
    ]

let private factors (folder: string) (space: string) (access: string) (home: string) (files: (string * string) list) =
    [
        for name, text in files do
            let definition = Resolver.parse text

            let target: FactorSource.Target =
                {
                    Namespace = space
                    Access = access
                    Origin = origin $"{home}/{name}.factor"
                }

            $"{folder}/{FactorNames(definition).Class}.g.cs", FactorSource.emit target definition
    ]

let private library (folder: string) (name: string) (theory: string) (usings: string list) (body: string list) =
    $"{folder}/{name}.g.cs",
    Layout.file (origin $"src/Symbolic.FSharp/Theory/{theory}.fs") usings "Wick.Numeric.Generated" body

/// Each file's path from the root of the repository, and its text.
let all () : (string * string) list =
    [
        yield! factors (numeric "Factors") "Wick.Numeric" "public" "src/Symbolic.FSharp/BuiltIn" (Catalog.builtIn ())
        yield! factors Gallery "Wick.Compilation.Generated" "internal" "examples" (Catalog.gallery ())
        LibrarySource.truncatedNormal ()
        |> library (numeric "Special") "TruncatedNormalForms" "Cumulants" [ "System" ]
        LibrarySource.momentsToCumulants ()
        |> library (numeric "Special") "MomentsToCumulants" "Cumulants" [ "System" ]
        LibrarySource.spinPairCumulants ()
        |> library Tests "SpinPairCumulants" "Cumulants" [ "System" ]
        LibrarySource.pairTerms ()
        |> library (numeric "Ising/Trees") "PairTerms" "Pairings" [ "System" ]
        LibrarySource.threeVertexDiagrams ()
        |> library (numeric "Corrections") "ThreeVertexDiagrams" "Diagrams" [ "Wick.Numeric.Corrections" ]
    ]
