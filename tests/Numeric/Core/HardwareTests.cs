namespace Wick.Numeric.Tests.Core;

public class HardwareTests
{
    [Theory]
    [InlineData("Max address space         4096000000           unlimited            bytes", 2048000000)]
    [InlineData("Max address space         unlimited            unlimited            bytes", double.PositiveInfinity)]
    public void Half_of_a_limited_address_space_is_available(string limit, double expected) =>
        Assert.Equal(expected, Hardware.HeapWithin(["Max cpu time   60   60   seconds", limit]));
}
