using Google.Protobuf;
using Onnx;
using DataType = Onnx.TensorProto.Types.DataType;
using Dimension = Onnx.TensorShapeProto.Types.Dimension;

namespace FabSched.Learning.Onnx;

/// <summary>Writes an ONNX graph an operator at a time. Values go by name, and so does the first axis of inputs and outputs.</summary>
internal sealed class GraphBuilder
{
    public const string Lots = "lots";

    private const int IrVersion = 8;
    private const int OperatorSet = 17;

    private readonly GraphProto graph = new() { Name = "policy" };

    public string Input(string name, DataType type, params int[] laterAxes)
    {
        graph.Input.Add(Describe(name, type, Lots, laterAxes));
        return name;
    }

    /// <summary>Rows of floats. An input that shares its name with a constant defaults to that, here one row of zeros.</summary>
    public string OptionalInput(string name, string rows, int width)
    {
        graph.Input.Add(Describe(name, DataType.Float, rows, [width]));
        return Constant(name, new float[width], 1, width);
    }

    public void Output(string name, string value, string rows, params int[] laterAxes)
    {
        graph.Node.Add(new NodeProto { OpType = "Identity", Name = name, Input = { value }, Output = { name } });
        graph.Output.Add(Describe(name, DataType.Float, rows, laterAxes));
    }

    public string Constant(string name, float[] values, params long[] shape)
    {
        graph.Initializer.Add(new TensorProto { Name = name, DataType = (int)DataType.Float, Dims = { shape }, FloatData = { values } });
        return name;
    }

    public string Apply(string operation, params string[] inputs) => Add(new() { OpType = operation, Input = { inputs } });

    /// <summary>An axis of −1 takes what is left.</summary>
    public string Reshape(string value, params long[] shape)
    {
        string name = $"shape{graph.Initializer.Count}";
        graph.Initializer.Add(
            new TensorProto { Name = name, DataType = (int)DataType.Int64, Dims = { shape.Length }, Int64Data = { shape } });
        return Apply("Reshape", value, name);
    }

    public string Transpose(string value, params long[] axes)
    {
        AttributeProto permutation = new() { Name = "perm", Type = AttributeProto.Types.AttributeType.Ints, Ints = { axes } };
        return Add(new() { OpType = "Transpose", Input = { value }, Attribute = { permutation } });
    }

    public byte[] ToModel(params (string Key, string Value)[] metadata) => new ModelProto
    {
        IrVersion = IrVersion,
        OpsetImport = { new OperatorSetIdProto { Version = OperatorSet } },
        ProducerName = "FabSched",
        Graph = graph,
        MetadataProps = { metadata.Select(entry => new StringStringEntryProto { Key = entry.Key, Value = entry.Value }) },
    }.ToByteArray();

    private string Add(NodeProto node)
    {
        node.Name = $"{node.OpType}{graph.Node.Count}";
        node.Output.Add(node.Name);
        graph.Node.Add(node);
        return node.Name;
    }

    private static ValueInfoProto Describe(string name, DataType type, string rows, int[] laterAxes)
    {
        TensorShapeProto shape = new() { Dim = { new Dimension { DimParam = rows } } };
        shape.Dim.Add(laterAxes.Select(length => new Dimension { DimValue = length }));
        return new() { Name = name, Type = new() { TensorType = new() { ElemType = (int)type, Shape = shape } } };
    }
}
