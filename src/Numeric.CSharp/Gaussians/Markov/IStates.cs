namespace Wick.Numeric.Gaussians.Markov;

/// <summary>The number of states as a type, so that the compiler unrolls the loops of a single kernel.</summary>
internal interface IStates
{
    static abstract int Count(int size);

    internal readonly struct One : IStates
    {
        public static int Count(int size) => 1;
    }

    internal readonly struct Two : IStates
    {
        public static int Count(int size) => 2;
    }

    internal readonly struct Three : IStates
    {
        public static int Count(int size) => 3;
    }

    internal readonly struct Any : IStates
    {
        public static int Count(int size) => size;
    }
}
