using Wick.Calibrate;
using Wick.Numeric;

const string Source = "src/Numeric.CSharp/Core/Calibration.cs";
const int Size = 160;

if (args is not ([] or ["--write"]) || (args.Length > 0 && !File.Exists(Source)))
{
    Console.Error.WriteLine("From the repository's root: dotnet run --project tools/Calibrate [-- --write]");
    Console.Error.WriteLine($"It fits the constants of {Source}, and with --write puts them there.");
    return 2;
}

var calibrator = new Calibrator(Size);
Calibration shipped = Calibration.Shipped, fitted = shipped;
foreach (Stage stage in calibrator.Stages())
{
    fitted = stage.Fit(fitted);
    foreach (var constant in Stage.AllConstants.Where(constant => stage.Constants.Contains(constant.Name)))
    {
        Console.WriteLine($"{constant.Name,-24}{constant.GetValue(shipped),8} -> {constant.GetValue(fitted)}");
    }
}

Console.WriteLine();
foreach (string line in fitted == shipped
    ? calibrator.Report(("shipped", shipped))
    : calibrator.Report(("shipped", shipped), ("fitted", fitted)))
{
    Console.WriteLine(line);
}

if (args.Length > 0)
{
    File.WriteAllText(Source, Calibrator.Rewrite(File.ReadAllText(Source), fitted));
}

return 0;
