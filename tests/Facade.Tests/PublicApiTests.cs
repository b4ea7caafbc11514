using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.FSharp.Reflection;

namespace Inference.Facade.Tests;

public class PublicApiTests
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
    private static readonly Assembly FacadeAssembly = typeof(Fit).Assembly;
    private static readonly Assembly CoreAssembly = typeof(Core.Fit).Assembly;

    /// <summary>With RECORD_API=1, new members are added to the record. Nothing is ever removed from it.</summary>
    [Theory]
    [InlineData("Inference")]
    [InlineData("Inference.Core")]
    [InlineData("Inference.Data")]
    [InlineData("Inference.Data.Columnar")]
    [InlineData("Inference.Images")]
    [InlineData("Inference.Reports")]
    public void The_recorded_api_is_whole(string assembly)
    {
        string path = Repository.PathOf("tests", "api", assembly + ".txt");
        string[] current = [.. Assembly.Load(assembly).GetExportedTypes().SelectMany(Describe)];
        string[] recorded = File.Exists(path) ? File.ReadAllLines(path) : [];
        if (Environment.GetEnvironmentVariable("RECORD_API") == "1")
        {
            recorded = [.. recorded.Union(current).Order(StringComparer.Ordinal)];
            File.WriteAllText(path, string.Join('\n', recorded) + "\n");
        }

        Assert.True(!recorded.Except(current).Any(), "Removed or changed, which breaks programs:\n" + string.Join('\n', recorded.Except(current)));
        Assert.True(!current.Except(recorded).Any(), "Public but not recorded; run with RECORD_API=1:\n" + string.Join('\n', current.Except(recorded)));
    }

    /// <summary>A new field or case breaks callers, so nothing records this list.</summary>
    [Fact]
    public void The_public_records_and_unions_are_frozen()
    {
        static string Fields(IEnumerable<PropertyInfo> fields) => string.Join(", ", fields.Select(field => $"{field.Name}: {Name(field.PropertyType)}"));
        static IEnumerable<string> Shape(Type type) =>
            FSharpType.IsRecord(type, null) ? [$"{Name(type)} {{ {Fields(FSharpType.GetRecordFields(type, null))} }}"]
            : FSharpType.IsUnion(type, null) && !FSharpType.IsUnion(type.BaseType, null)
                ? FSharpType.GetUnionCases(type, null).Select(one => $"{Name(type)} | {one.Tag} {one.Name}({Fields(one.GetFields())})")
            : [];
        Assert.Equal(
            File.ReadAllLines(Repository.PathOf("tests", "api", "frozen.txt")),
            CoreAssembly.GetExportedTypes().SelectMany(Shape).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void No_fsharp_type_appears_in_the_facade()
    {
        static IEnumerable<Type> Parts(Type type) =>
            type.HasElementType ? Parts(type.GetElementType()!) : type.GenericTypeArguments.SelectMany(Parts).Append(type);
        IEnumerable<Type> used = FacadeAssembly.GetExportedTypes().SelectMany(type =>
            type.GetMembers(Declared).OfType<MethodBase>()
                .Where(method => type != typeof(Fit) || method.Name is not (nameof(Fit.FromCore) or nameof(Fit.ToCore)))
                .SelectMany(method => method.GetParameters().Select(p => p.ParameterType).Append((method as MethodInfo)?.ReturnType ?? type))
                .Concat(type.GetInterfaces()).Append(type.BaseType ?? type));
        Assert.DoesNotContain(
            used.SelectMany(Parts),
            type => type != typeof(InferenceException) && (type.Assembly == CoreAssembly || type.Assembly == typeof(FSharpType).Assembly));
    }

    /// <summary>If one does, F# Interactive can call no member of any core type until the script references MathNet.</summary>
    [Fact]
    public void No_member_of_a_core_type_names_mathnet() =>
        Assert.DoesNotContain(
            CoreAssembly.GetExportedTypes().Where(type => !FSharpType.IsModule(type)).SelectMany(type => type.GetMembers(Declared)),
            member => member.ToString()!.Contains("MathNet", StringComparison.Ordinal));

    [Fact]
    public void Facade_classes_are_sealed_and_immutable()
    {
        foreach (Type type in FacadeAssembly.GetExportedTypes().Where(type => type.IsClass))
        {
            Assert.True(type.IsSealed || type == typeof(Result), type.Name);
            Assert.All(type.GetProperties().Select(property => property.SetMethod).OfType<MethodInfo>(), setter =>
                Assert.Contains(typeof(IsExternalInit), setter.ReturnParameter.GetRequiredCustomModifiers()));
        }
    }

    [Fact]
    public void Every_enum_lists_the_cases_of_its_union_in_order()
    {
        Type[] withoutUnions = [typeof(AcrossMethod), typeof(BandMethod)];
        foreach (Type type in FacadeAssembly.GetExportedTypes().Where(type => type.IsEnum).Except(withoutUnions))
        {
            Type union = CoreAssembly.GetType("Inference.Core." + type.Name.Replace("SetKind", "Set"), throwOnError: true)!;
            Assert.Equal(FSharpType.GetUnionCases(union, null).Select(unionCase => unionCase.Name), Enum.GetNames(type));
        }
    }

    [Fact]
    public void Every_method_of_the_catalog_has_a_member()
    {
        IEnumerable<string> members = typeof(Method).GetMembers(Declared).Select(member => member.Name.ToLowerInvariant());
        Assert.All(Method.All, method => Assert.Contains(method.Name.Replace("-", ""), members));
    }

    private static IEnumerable<string> Describe(Type type) =>
        type.GetMembers(Declared)
            .Where(member => member is MethodBase or FieldInfo && member.Name is not ("Equals" or "GetHashCode" or "CompareTo" or "ToString"))
            .Select(member => $"{Name(type)}.{member.Name}{Signature(member)}")
            .Prepend(Name(type) + (type.BaseType is { IsPublic: true, Namespace: not "System" } parent ? " : " + Name(parent) : ""));

    private static string Signature(MemberInfo member) => member switch
    {
        FieldInfo field => field.IsLiteral ? " = " + field.GetRawConstantValue() : ": " + Name(field.FieldType),
        _ => $"({string.Join(", ", ((MethodBase)member).GetParameters().Select(p => $"{Name(p.ParameterType)} {p.Name}{(p.IsOptional ? "?" : "")}"))})"
            + (member is MethodInfo method ? ": " + Name(method.ReturnType) : ""),
    };

    private static string Name(Type type) =>
        type.IsGenericParameter ? type.Name
        : type.IsArray ? Name(type.GetElementType()!) + $"[{new string(',', type.GetArrayRank() - 1)}]"
        : (type.DeclaringType is { } outer ? Name(outer) + "." : type.Namespace?.StartsWith("Inference") is true ? type.Namespace + "." : "")
            + type.Name.Split('`')[0]
            + (type.IsGenericType ? $"<{string.Join(", ", type.GetGenericArguments().Select(Name))}>" : "");
}
