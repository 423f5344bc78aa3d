using System.Buffers.Binary;
using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using Wick.Numeric;
using Wick.Symbolic;

namespace Wick.Compilation.Compiling;

/// <summary>
/// Keeps compiled factors on disk, under a hash of their text and of the builds that made them. An entry is a
/// checksum, then the whole key, then the assembly; so two texts with one hash cannot be mistaken for each other. The
/// cache only saves time: one that is damaged or cannot be written changes no result.
/// </summary>
internal sealed class FactorCache(string? chosenFolder)
{
    private const long LargestEntry = 16 << 20;

    private const int HashLength = 16;

    private readonly string? folder = chosenFolder ?? DefaultFolder();

    public Assembly Load(FactorText text)
    {
        IEnumerable<Guid> builds =
            new[] { typeof(Factor), typeof(FactorFile), typeof(FactorCache) }.Select(
                type => type.Module.ModuleVersionId);
        byte[] key = Encoding.UTF8.GetBytes(
            $"{string.Join(' ', builds)} {Environment.Version} {text.Content.Length}\n{text.Content}");
        string name = Convert.ToHexStringLower(Hash(key));
        string? path = folder is null ? null : Path.Combine(folder, name + ".bin");

        byte[]? image = path is null ? null : TryRead(path, key);
        if (image is null)
        {
            image = FactorCompiler.Compile(text, $"Wick.Factors.F{name}");
            if (path is not null)
            {
                TryWrite(path, [.. Hash(image), .. key, .. image]);
            }
        }

        // The factor must see the same Wick.Numeric as its caller, whichever context that was loaded into.
        using var stream = new MemoryStream(image);
        return (AssemblyLoadContext.GetLoadContext(typeof(Factor).Assembly) ?? AssemblyLoadContext.Default)
            .LoadFromStream(stream);
    }

    private static string? DefaultFolder()
    {
        if (Environment.GetEnvironmentVariable("WICK_CACHE") is { Length: > 0 } chosen)
        {
            return chosen;
        }

        string data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return data.Length == 0 ? null : Path.Combine(data, "wick", "factors");
    }

    /// <summary>128-bit FNV-1a. The framework's hashes abort the process where libssl is missing.</summary>
    private static byte[] Hash(ReadOnlySpan<byte> bytes)
    {
        UInt128 prime = new(0x0000000001000000, 0x000000000000013B), hash = new(0x6C62272E07BB0142, 0x62B821756295C58D);
        foreach (byte next in bytes)
        {
            hash = (hash ^ next) * prime;
        }

        var digest = new byte[HashLength];
        BinaryPrimitives.WriteUInt128BigEndian(digest, hash);
        return digest;
    }

    private static byte[]? TryRead(string path, byte[] key)
    {
        try
        {
            if (new FileInfo(path) is not { Exists: true, Length: < LargestEntry })
            {
                return null;
            }

            byte[] entry = File.ReadAllBytes(path);
            int start = HashLength + key.Length;
            return entry.Length > start && entry.AsSpan(HashLength).StartsWith(key)
                && entry.AsSpan().StartsWith(Hash(entry.AsSpan(start))) ? entry[start..] : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>The entry appears whole or not at all, so that processes can share the folder.</summary>
    private static void TryWrite(string path, byte[] entry)
    {
        string draft = $"{path}.{Guid.NewGuid():N}";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            try
            {
                File.WriteAllBytes(draft, entry);
                File.Move(draft, path, overwrite: true);
            }
            finally
            {
                File.Delete(draft);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The factor is compiled again next time.
        }
    }
}
