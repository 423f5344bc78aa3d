using System.Text.Json;
using Wick.Data;
using Wick.Data.Cells;
using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Reports;
using Wick.Data.Saving;
using Wick.Data.Targets;
using Wick.Host.Wire;
using Wick.Numeric;

namespace Wick.Host.Operations;

/// <summary>Models of tables. A fit is kept under the request's "model", to predict from and to save.</summary>
internal static class ModelOperations
{
    public static void FitProcess(Request request, Utf8JsonWriter json) =>
        Fit(Model.OfKernel(TableOf(request), DescriptionOf(request), request.Warn), request, json);

    public static void FitRegression(Request request, Utf8JsonWriter json)
    {
        Analysis analysis = Fit(Model.OfFormula(TableOf(request), DescriptionOf(request), request.Warn), request, json);
        json.WriteString("report", new FitReport(analysis, request.Reword).Whole().Render(hasColor: false));
    }

    public static void Save(Request request, Utf8JsonWriter json) =>
        json.WriteString("text", Handles.Get<Fitted>(request.Handle("model")).Save());

    public static void Load(Request request, Utf8JsonWriter json)
    {
        string text = request.Text("text")!;
        var saved = SavedModel.FromJson(text, null, request.Token);
        json.WriteString("kind", saved.Kind);
        Handles.Keep(request.Handle("model"), new Fitted(saved.Fit, saved.Reading, () => text));
    }

    public static void Predict(Request request, Utf8JsonWriter json)
    {
        Table table = TableOf(request);
        var (fit, reading, _) = Handles.Get<Fitted>(request.Handle("model"));

        // In a cross-validation a fold may hold all the rows of a level, which must not stop it.
        reading = reading with { ImputesNewLevels = request.IsSet("isEstimator") };
        Forecast forecast = fit.Predict(table, reading, request.Token, request.IsSet("population"));
        Array.ForEach([.. forecast.Warnings], request.Warn);
        ForecastColumns.Write(json, forecast, table.RowCount);
        if (request.IsSet("covariance"))
        {
            ResultJson.WriteMatrix(json, "covariance", fit.CovarianceAt(forecast.Data, request.Token));
        }
    }

    public static void Ask(Request request, Utf8JsonWriter json)
    {
        var (fit, reading, _) = Handles.Get<Fitted>(request.Handle("model"));
        var questions = new Questions
        {
            Means = request.Text("means"),
            Combinations = request.Texts("combinations") ?? [],
            Draws = request.Whole("draws") ?? 0,
            Residuals = request.IsSet("residuals"),
            MeanIntervals = request.IsSet("meanIntervals"),
            Population = request.IsSet("population"),
            Seed = request.Whole("seed"),
        };
        Table? table = request.Part("table") is { } rows ? TableOf(rows) : null;
        Answers.Of(fit, questions, table, reading, request.Token).WriteMembers(json);
    }

    public static void Compare(Request request, Utf8JsonWriter json)
    {
        var comparison = new Comparison([.. request.Parts("models")
            .Select(own => (own.Text("name")!, Handles.Get<Fitted>(own.Handle("model")).Fit))]);
        comparison.WriteMembers(json);
    }

    private static Analysis Fit(Model model, Request request, Utf8JsonWriter json)
    {
        Analysis analysis = model.Fit(request.Options, request.Token);
        request.WarnOf(analysis.Result);
        Array.ForEach([.. analysis.Warnings], request.Warn);
        analysis = request.IsSet("loo") ? analysis.WithLeftOut() : analysis;
        FitJson.Write(json, analysis, request.Reword);
        Handles.Keep(
            request.Handle("model"),
            new Fitted(analysis.Fit, model.Description, () => ModelText.Write(ModelFile.Of(analysis))));
        return analysis;
    }

    private static ModelDescription DescriptionOf(Request request)
    {
        Request given = request.Part("description")!;
        _ = (given.Choice<MissingCells>("missing"), given.Choice<Objective>("objective"));
        _ = given.Choice<Hyperparameters>("hyperparameters");
        var description = ModelDescription.FromJson(given.Json) with
        {
            Factor = request.Text("factor"),
            FeaturesMayGiveParameters = request.IsSet("isEstimator"),
        };
        if (request.Part("graphs") is { } graphs)
        {
            description = description with
            {
                Graph = graphs.Keys.ToDictionary(column => column),
                GraphTables = graphs.Keys.ToDictionary(column => column, column => TableOf(graphs.Part(column)!)),
            };
        }

        if (request.Text("source") is not null)
        {
            // The label is a file's name, so that no name in the text is taken for that of a built-in model.
            var type = FactorOperations.TypeOf(request);
            description = description with { Factor = $"{type.Name}.factor", CompiledFactor = type };
        }

        return request.Texts("classes") is { } classes ? ForClasses(description, classes) : description;
    }

    /// <summary>A classifier's target is labels, however they are spelled. Of two, the second is positive.</summary>
    private static ModelDescription ForClasses(ModelDescription description, string[] classes) =>
        (description.Factor, description.Levels, classes) switch
        {
            (null, not null, _) or (TargetModel.Ordinal or TargetModel.OrdinalLogit, _, _) => description with
            {
                Factor = description.Factor ?? TargetModel.Ordinal,
                Learn = [.. description.Learn, "cuts"],
            },
            (TargetModel.Multinomial, _, _) or (null, _, { Length: > 2 }) => description with
            {
                Factor = TargetModel.Multinomial,
                Levels = description.Levels ?? classes,
            },
            (_, _, [_, string positive]) => description with { Positive = positive },
            _ => throw new WickException($"The likelihood {description.Factor} is for two classes, but there are "
                + $"{classes.Length}. Leave it out, or give `Factor = ordinal` if they are ordered."),
        };

    private static Table TableOf(Request request) =>
        request.Text("path") is { } path ? Table.Read(path) : new Table(request.Parts("columns").Select(ColumnOf));

    /// <summary>The values are numbers, places among the words, or microseconds since 1970. NaN is missing.</summary>
    private static Column ColumnOf(Request column)
    {
        (string name, double[] values) = (column.Text("name")!, column.Array("values")!.ToArray());
        DateTime DateOf(double time) => time >= (DateTime.MinValue - DateTime.UnixEpoch).TotalMicroseconds
            && time < (DateTime.MaxValue - DateTime.UnixEpoch).TotalMicroseconds
                ? DateTime.UnixEpoch.AddTicks((long)time * TimeSpan.TicksPerMicrosecond)
                : throw new WickException($"The column '{name}' has a date outside the years 1 to 9999.");
        if (column.Texts("words") is not { } words)
        {
            return column.IsSet("isDates")
                ? Column.FromDates(name, values.Select(time => double.IsNaN(time) ? (DateTime?)null : DateOf(time)))
                : Column.FromNumbers(name, values);
        }

        // Long whole numbers come as their digits, and are numbers or levels as they would be in a file.
        words = Array.ConvertAll(words, CellText.Clean);
        var cells = new StringCells(Array.ConvertAll(values, code => double.IsNaN(code) ? null : words[(int)code]))
        {
            Kind = column.IsSet("isDigits") ? ColumnKind.Numbers
                : column.IsSet("isTimes") ? ColumnKind.Times
                : ColumnKind.Levels,
            LevelOrder = column.IsSet("isInOrder") ? words : null,
        };
        return new Column(cells, CellText.Clean(name));
    }

    private sealed record Fitted(Fit Fit, ModelDescription Reading, Func<string> Save);
}
