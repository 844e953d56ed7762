using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;

namespace Logtiller.Events;

/// <summary>
/// Finds objects whose <c>ToString</c> counts its calls, which is how log4net applications number their lines. One more
/// call by the agent would change what the application writes, so the console gets the type's name instead. The method's
/// code is read once for each type. It counts if it, or what it calls in its own assembly, does arithmetic and stores a
/// field, or uses <see cref="Interlocked"/>.
/// </summary>
internal static class CountingObjects
{
    private const int MaxCallDepth = 3;
    private const int MostRemembered = 2000;
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
    private static readonly ConcurrentDictionary<Type, (bool Counts, FieldInfo[] Callbacks)> Types = new();
    private static readonly ConcurrentDictionary<MethodInfo, bool> Callbacks = new();
    private static readonly Lazy<Dictionary<short, OpCode>> Instructions = new(() =>
        typeof(OpCodes).GetFields().Select(field => field.GetValue(null)).OfType<OpCode>().ToDictionary(code => code.Value));

    /// <summary>The value itself, or else a text to show in its place.</summary>
    public static object? Replace(object? value) => Counts(value) ? $"[{value!.GetType().Name}]" : value;

    public static bool Counts(object? value)
    {
        if (value is null or string or ValueType) return false;
        var (counts, callbacks) = Remembered(Types, value.GetType(), Inspect);
        foreach (var field in callbacks)
        {
            counts |= field.GetValue(value) is Delegate callback && Remembered(Callbacks, callback.Method, method => MethodCounts(method, 0));
        }
        return counts;
    }

    private static TValue Remembered<TKey, TValue>(ConcurrentDictionary<TKey, TValue> known, TKey key, Func<TKey, TValue> find)
    {
        if (known.TryGetValue(key, out var value)) return value;
        if (known.Count >= MostRemembered) known.Clear();
        return known[key] = find(key);
    }

    private static (bool, FieldInfo[]) Inspect(Type type)
    {
        var method = type.GetMethod(nameof(ToString), Type.EmptyTypes);
        if (method?.DeclaringType?.Namespace?.Split('.')[0] is "System" or "Microsoft" || method is null) return (false, []);
        return (MethodCounts(method, 0), Array.FindAll(type.GetFields(Instance), field => typeof(Delegate).IsAssignableFrom(field.FieldType)));
    }

    private static bool MethodCounts(MethodBase method, int depth)
    {
        try
        {
            byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
            bool computes = false, stores = false;
            for (int at = 0; at < code.Length;)
            {
                var instruction = Instructions.Value[code[at] == 0xFE ? (short)(0xFE00 | code[at + 1]) : code[at]];
                at += instruction.Size;
                computes |= instruction.Name.Split('.')[0] is "add" or "sub";
                stores |= instruction.Name.Split('.')[0] is "stfld" or "stsfld" or "stind";
                if (instruction.FlowControl == FlowControl.Call && instruction.OperandType == OperandType.InlineMethod)
                {
                    var called = method.Module.ResolveMethod(BitConverter.ToInt32(code, at), method.DeclaringType?.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null);
                    stores |= called.Name.StartsWith("set_", StringComparison.Ordinal);
                    if (called.DeclaringType == typeof(Interlocked) && called.Name is "Increment" or "Decrement" or "Add") return true;
                    if (called.Module == method.Module && !called.IsConstructor && depth < MaxCallDepth && MethodCounts(called, depth + 1)) return true;
                }
                at += OperandSize(instruction, code, at);
            }
            return computes && stores;
        }
        catch (Exception)
        {
            // Code that was compiled ahead of time, or generated, cannot be read. Nearly all objects are harmless.
            return false;
        }
    }

    private static int OperandSize(OpCode instruction, byte[] code, int at) => instruction.OperandType switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(code, at)),
        _ => 4,
    };
}
