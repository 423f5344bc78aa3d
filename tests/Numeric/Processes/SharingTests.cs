using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Processes;

public class SharingTests
{
    // Without a correction, nothing has formed q's correlations before the threads ask for them.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Threads_that_share_a_fit_get_what_one_thread_gets(bool lowRank)
    {
        var (inputs, labels) = Labelled(400, 3);
        var model = GaussianProcess.Classifier(inputs, labels, lowRank ? Kernel.Linear(1, 2) : Kernel.Matern32(1, 2));
        var plain = new InferenceOptions { Orders = [], EstimateError = false };
        double[] Ask(GaussianProcessFit fit) =>
            [.. fit.GradientInLogs(), fit.Predict(new double[1, 2])[0].Variance, fit.LeaveOneOut()[0].Mean];
        double[] alone = Ask(model.Fit(plain));
        for (int trial = 0; trial < 10; trial++)
        {
            GaussianProcessFit shared = model.Fit(plain);
            using var together = new Barrier(2);
            var answers = new double[2][];
            Thread[] threads = [.. answers.Select((_, k) => new Thread(() =>
            {
                together.SignalAndWait();
                answers[k] = Ask(shared);
            }))];
            Array.ForEach(threads, thread => thread.Start());
            Array.ForEach(threads, thread => thread.Join());

            Assert.All(answers, answer => Assert.Equal(alone, answer));
        }
    }

    [Fact]
    public void A_power_is_the_row_repeated()
    {
        double[,] inputs = { { 0 }, { 1 }, { 2 } }, repeated = { { 0 }, { 1 }, { 2 }, { 1 }, { 1 } };
        var tight = new InferenceOptions { Tolerance = 1e-11 };
        static double[] Summary(GaussianProcessFit fit) =>
        [
            fit.Result.LogZEP, fit.Result.LogR!.Value, .. fit.GradientInLogs(), fit.LeaveOneOut()[1].LogPredictive,
            fit.Predict(new[,] { { 0.4 } })[0].MeanShift!.Value,
        ];

        Expect.Close(
            Summary(GaussianProcess.Classifier(repeated, [1, -1, 1, -1, -1], Kernel.Matern32(1, 2)).Fit(tight)),
            Summary(
                GaussianProcess.Classifier(inputs, [1, -1, 1], Kernel.Matern32(1, 2)).WithPowers([1, 3, 1]).Fit(tight)),
            1e-8);
    }
}
