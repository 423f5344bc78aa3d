// The program of a stranger's new project, built against the packages by .ci/packages.
using Wick.Compilation;
using Wick.Data;
using Wick.Numeric;

double[,] correlated = { { 1, 0.5 }, { 0.5, 1 } };
InferenceResult box = new GaussianBox(correlated, [0, 0], [double.PositiveInfinity, double.PositiveInfinity]).Solve();

FactorType probit = FactorType.Compile("factor Mine\nparam y\nnormalizer = Phi(y * m / sqrt(1 + v))");
double[,] independent = { { 1, 0 }, { 0, 2 } };
InferenceResult labels =
    LatentGaussianModel.FromPrior(independent, [probit.Create(("y", 1)), probit.Create(("y", -1))]).Solve();

var table = new Table(Column.FromNumbers("x", [0.5]), Column.FromWords("y", ["yes"]));
InferenceResult row = new TableModel(table).Fit().Result;

Console.WriteLine(FormattableString.Invariant(
    $"box {Math.Exp(box.LogZ):0.0000} factor {Math.Exp(labels.LogZ):0.0000} table {Math.Exp(row.LogZ):0.0000}"));
