using Wick.Cli;

namespace Wick.EndToEnd.Tests.Shell;

public class ApplicationTests
{
    public static TheoryData<string> CommandNames => [.. Application.Commands().Select(command => command.Name)];

    [Fact]
    public void Version_is_three_numbers() =>
        Assert.Matches(@"^\d+\.\d+\.\d+\n$", Tool.Run("--version").Succeeded().Output);

    [Theory]
    [MemberData(nameof(CommandNames))]
    public void Every_command_is_listed_and_has_examples(string name)
    {
        Assert.Contains($"  {name} ", Tool.Run().Succeeded().Output);
        Assert.Contains($"Examples:\n  wick {name} ", Tool.Run(name, "--help").Succeeded().Output);
    }

    [Fact]
    public void An_unknown_command_is_bad_input() => Tool.Run("bax").Refused("'bax' is not a command", "reproduce");

    [Fact]
    public void A_mistyped_option_gets_a_suggestion() =>
        Tool.Run("reproduce", "--sead").Refused("Did you mean '--seed'?");

    [Fact]
    public void A_bad_value_names_its_option() =>
        Tool.Run("reproduce", "--models", "0.5").Refused("--models must be a whole number");

    [Fact]
    public void An_unknown_experiment_is_bad_input() =>
        Tool.Run("reproduce", "nothing").Refused("no experiment 'nothing'");
}
