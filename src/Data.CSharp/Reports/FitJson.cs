using System.Text.Json;
using Wick.Data.Cells;
using Wick.Data.Columns;
using Wick.Data.Fitting;
using Wick.Data.Json;
using Wick.Data.Rows;
using Wick.Data.Targets;
using Wick.Data.Terms;
using Wick.Numeric;

namespace Wick.Data.Reports;

/// <summary>The result keys of a fit of any terms.</summary>
internal static class FitJson
{
    /// <summary>Writes them all. A caller with its own names for options may reword the notes.</summary>
    public static void Write(Utf8JsonWriter json, Analysis analysis, Func<string, string>? reword = null)
    {
        Fit fit = analysis.Fit;
        ResultJson.Write(json, fit.Result, reword);
        WriteModel(json, fit);
        if (fit.Process is { Kernel: var kernel })
        {
            WriteProcess(json, kernel, fit.Result);
        }
        else
        {
            WriteEffects(json, fit);
            WriteSmooths(json, [.. fit.Smooths]);
        }

        WriteSearch(json, fit.Latent.Search);
        json.WriteStrings("modelWarnings", analysis.Warnings.Select(reword ?? (warning => warning)));
        WriteData(json, fit, analysis.Model.Roles.Table.RowCount);
        if (analysis.WantsGradient)
        {
            json.WriteReals("gradientInLogs", analysis.Gradient);
        }

        if (analysis.LeftOut is not null)
        {
            WriteLeftOut(json, analysis.LeftOut, fit.LeftOut);
        }

        analysis.Forecast?.WriteMembers(json);
    }

    /// <summary>The formula or the kernel, and the factor.</summary>
    public static void WriteModel(Utf8JsonWriter json, Fit fit)
    {
        if (fit.Process is { Kernel: var kernel })
        {
            json.WriteExpression("kernel", kernel.ToString(fit.Data.Coding.FeatureOfEachInput()));
            json.WriteReal("priorMean", fit.PriorMean ?? 0);
            if (fit.Setup.Design.Terms is [KernelCode { Inducing: { } count }])
            {
                json.WriteNumber("inducing", Math.Min(count, fit.Data.Count));
            }
        }
        else
        {
            json.WriteString("formula", fit.Setup.Design.Formula);
            if (fit.Setup.Design.Second is { } second)
            {
                json.WriteString("parameterFormula", second.Formula);
                json.WriteString("parameterLink", fit.Target.Link!.Name);
            }
        }

        WriteTarget(json, fit.Target, fit.Data.Coding, fit.Responder.Levels);
        json.WriteReal("level", fit.Level);
        if (fit.Result.Posterior is { } posterior)
        {
            PosteriorReport.Write(json, posterior);
        }
    }

    private static void WriteProcess(Utf8JsonWriter json, Kernel kernel, InferenceResult result)
    {
        if (PointError.Of(result) is { } error)
        {
            json.WriteObject("pointError", () =>
            {
                json.WriteReal("logZ", error.LogZ);
                json.WriteReal("mean", error.Mean);
                json.WriteReal("variance", error.Variance);
            });
        }

        json.WriteObject("hyperparameters", () =>
        {
            if (kernel.Leaves is [var only])
            {
                WriteValues(json, only);
                return;
            }

            json.WriteObjects("kernels", kernel.Leaves, leaf =>
            {
                json.WriteString("kind", leaf.Kind);
                WriteValues(json, leaf);
            });
        });
    }

    private static void WriteValues(Utf8JsonWriter json, Kernel leaf)
    {
        foreach (var values in leaf.Hyperparameters.GroupBy(entry => entry.Name, entry => entry.Value!.Value))
        {
            if (values.Key == "lengthscale" && leaf.IsArd)
            {
                json.WriteReals(values.Key, [.. values]);
            }
            else
            {
                json.WriteReal(values.Key, values.First());
            }
        }
    }

    private static void WriteEffects(Utf8JsonWriter json, Fit fit)
    {
        json.WriteObjects("coefficients", fit.Coefficients.Zip(fit.Priors), entry =>
        {
            var (coefficient, prior) = entry;
            json.WriteString("name", coefficient.Name);
            json.WriteReal("mean", coefficient.Mean);
            json.WriteReal("sd", coefficient.Sd);
            json.WriteReal("meanEP", coefficient.MeanEP);
            json.WriteReal("lower", coefficient.Lower);
            json.WriteReal("upper", coefficient.Upper);
            json.WriteReal("priorMean", prior.Mean);
            json.WriteReal("priorSd", prior.Sd);
            json.WriteReal("centre", prior.Centre);
        });
        if (fit.Latent.Covariance is { } covariance)
        {
            ResultJson.WriteMatrix(json, "coefficientCovariance", covariance);
        }
        else
        {
            json.WriteNull("coefficientCovariance");
        }

        json.WriteObjects("groups", fit.Groups, group =>
        {
            json.WriteString("name", group.Name);
            json.WriteReal("sd", group.Sd);
            foreach (var (name, value) in group.Parameters)
            {
                json.WriteReal(name, value);
            }

            json.WriteBoolean("learned", group.IsLearned);
            json.WriteObject("effects", () =>
            {
                json.WriteStrings("level", group.Levels.Select(level => level.Name));
                json.WriteReals("mean", [.. group.Levels.Select(level => level.Mean)]);
                json.WriteReals("sd", [.. group.Levels.Select(level => level.Sd)]);
            });
        });
    }

    private static void WriteSmooths(Utf8JsonWriter json, Smooth[] smooths)
    {
        void WriteCurve(Curve curve)
        {
            json.WriteString("input", curve.Input.Name);
            if (curve.Input.Kind == ColumnKind.Numbers)
            {
                json.WriteReals("at", curve.At);
            }
            else
            {
                json.WriteStrings("at", curve.At.Select(curve.Input.ShowMoment));
            }

            json.WriteReals("mean", [.. curve.Points.Select(point => point.Mean)]);
            json.WriteReals("lower", [.. curve.Points.Select(point => point.Lower)]);
            json.WriteReals("upper", [.. curve.Points.Select(point => point.Upper)]);
        }

        if (smooths.Length > 0)
        {
            json.WriteObjects("smooths", smooths, smooth =>
            {
                json.WriteString("name", smooth.Name);
                Array.ForEach(smooth.Figures, figure => json.WriteReal(figure.Name, figure.Value));
                json.WriteObjects("curves", smooth.Curves, WriteCurve);
            });
        }
    }

    /// <summary>The factor, its shared values, and the target's labels.</summary>
    private static void WriteTarget(
        Utf8JsonWriter json, TargetModel target, TableCoding coding, IReadOnlyList<string>? levels)
    {
        json.WriteString("factor", target.Name);
        json.WriteObject("parameters", () =>
        {
            foreach (var (name, value) in target.SharedValues(coding.Schema.Gives))
            {
                json.WriteReal(name, value);
            }
        });
        json.WriteObject("parameterColumns", () =>
        {
            foreach (var (name, place) in coding.Schema.Parameters)
            {
                bool isFailures = coding.Schema.CountsFailures && name == ColumnRoles.Trials;
                json.WriteString(isFailures ? "failures" : name, coding.Schema.NameAt(place));
            }
        });
        if (levels is not null)
        {
            json.WriteStrings("levels", levels);
        }

        if (target.Code.Classes is { } classes)
        {
            json.WriteString("positiveLabel", classes.PositiveName);
        }
    }

    private static void WriteSearch(Utf8JsonWriter json, SearchSummary? search)
    {
        if (search is not null)
        {
            json.WriteObject("search", () =>
            {
                json.WriteString("evidence", search.IsCorrected ? "corrected" : "EP");
                json.WriteNumber("climbs", search.Climbs);
                json.WriteNumber("agreeing", search.Agreeing);
            });
        }
    }

    /// <summary>The scores of leave-one-out, and each point as the others predict it.</summary>
    private static void WriteLeftOut(Utf8JsonWriter json, Scores scores, LeftOutPoint[] points) =>
        json.WriteObject("loo", () =>
        {
            scores.WriteMembers(json);
            if (points[0].Latent is not null)
            {
                json.WriteReals("mean", [.. points.Select(point => point.Latent!.Value.Mean)]);
                json.WriteReals("variance", [.. points.Select(point => point.Latent!.Value.Variance)]);
            }

            json.WriteReals("logPredictive", [.. points.Select(point => point.LogPredictive)]);
        });

    /// <summary>The features, and the rows that were used.</summary>
    private static void WriteData(Utf8JsonWriter json, Fit fit, int tableRows)
    {
        TrainingData data = fit.Data;
        FeatureCode[] codes = [.. data.Coding.Features.Where(code => !code.IsGroup)];
        json.WriteStrings("features", codes.Select(code => code.Name));
        if (codes.Any(code => code.Kind == ColumnKind.Levels))
        {
            json.WriteStrings(
                "inputs",
                fit.Process is null ? fit.Coefficients.Select(row => row.Name) : data.InputNames());
            json.WriteObjects("categorical", codes.Where(code => code.Kind == ColumnKind.Levels), code =>
            {
                json.WriteString("name", code.Name);
                json.WriteStrings("levels", code.Levels);
            });
        }

        if (Array.Exists(data.Features, feature => feature.IsMoment))
        {
            json.WriteObjects("dates", data.Features.Where(feature => feature.IsMoment), feature =>
            {
                json.WriteString("name", feature.Code.Name);
                json.WriteString("first", feature.Code.ShowMoment(feature.Range.Least));
                json.WriteString("last", feature.Code.ShowMoment(feature.Range.Most));
            });
        }

        RowSelection selection = data.Selection;
        if (selection.DroppedRows + selection.ImputedCells > 0)
        {
            json.WriteObject("missing", () =>
            {
                json.WriteNumber("droppedRows", selection.DroppedRows);
                json.WriteNumber("imputedCells", selection.ImputedCells);
            });
        }

        if (selection.Rows.Length < tableRows)
        {
            json.WriteReals("rows", Array.ConvertAll(selection.Rows, row => (double)row));
        }
    }
}
