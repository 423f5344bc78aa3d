module Wick.Properties.GeneratedFileLaws

open System.IO
open Xunit
open Wick.Symbolic

let private root =
    DirectoryInfo System.AppContext.BaseDirectory
    |> Seq.unfold (fun folder ->
        if isNull folder then
            None
        else
            Some(folder.FullName, folder.Parent))
    |> Seq.find (fun folder -> File.Exists(Path.Combine(folder, "Hybrid.sln")))

[<Fact>]
let ``The generated files are up to date`` () =
    let files = GeneratedFiles.all ()

    let onDisk =
        [
            for folder in GeneratedFiles.folders do
                for path in Directory.GetFiles(Path.Combine(root, folder)) -> $"{folder}/{Path.GetFileName path}"
        ]

    Assert.Equal<string list>(List.sort (List.map fst files), List.sort onDisk)

    for path, text in files do
        let lines (all: string) =
            List.ofArray (all.Split '\n') @ [ "(the end)" ]

        match
            Seq.zip (lines text) (lines (File.ReadAllText(Path.Combine(root, path))))
            |> Seq.indexed
            |> Seq.tryFind (fun (_, (a, b)) -> a <> b)
        with
        | Some(i, (generated, committed)) ->
            Assert.Fail
                $"{path} is stale, line {i + 1}: dotnet run --project tools/Generator\n- {committed}\n+ {generated}"
        | None -> ()

[<Fact>]
let ``Every embedded factor can be loaded by its name`` () =
    let names = Catalog.builtIn () @ Catalog.gallery () |> List.map fst
    Assert.Equal<string list>(List.sort names, List.sort (List.ofSeq Wick.Compilation.FactorType.Names))

    for name in names do
        Assert.Equal(name, (FactorFile.Parse(FactorFile.TextOf name)).Name)
