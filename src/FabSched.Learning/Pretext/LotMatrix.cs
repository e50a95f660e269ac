using System.Numerics;
using System.Runtime.InteropServices;

namespace FabSched.Learning.Pretext;

/// <summary>
/// A row-major matrix whose rows are padded to whole vectors. A vector's lanes are always different columns, and every sum runs down
/// one column in order, so no result depends on the vector width. Whatever the padding holds never reaches a real column.
/// </summary>
internal readonly struct LotMatrix
{
    private readonly float[] cells;
    private readonly int start;
    private readonly int stride;

    public LotMatrix(int rows, int columns)
    {
        stride = (columns + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        (cells, Rows, Columns) = (new float[rows * stride], rows, columns);
    }

    private LotMatrix(float[] cells, int start, int stride, int rows, int columns) =>
        (this.cells, this.start, this.stride, Rows, Columns) = (cells, start, stride, rows, columns);

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The number of vectors in a row.</summary>
    public int Blocks => stride / Vector<float>.Count;

    /// <summary>All rows, one after another.</summary>
    public Span<Vector<float>> Vectors => MemoryMarshal.Cast<float, Vector<float>>(cells.AsSpan(start, Rows * stride));

    /// <summary>The matrix as the left side of a product.</summary>
    public Factor Plain => new(cells, start, stride, 1);

    public Factor Transposed => Plain.Transposed;

    public ref float this[int row, int column] => ref cells[start + row * stride + column];

    /// <summary>A view of some rows.</summary>
    public LotMatrix Slice(int firstRow, int rows) => new(cells, start + firstRow * stride, stride, rows, Columns);

    /// <summary>Becomes <paramref name="scale"/> · <paramref name="left"/> · <paramref name="right"/>.</summary>
    public void SetProduct(Factor left, LotMatrix right, float scale = 1)
    {
        Span<Vector<float>> product = Vectors, source = right.Vectors;
        int blocks = Blocks, inner = right.Rows;
        for (int row = 0; row < Rows; row += 2)
        {
            // Two rows at once share each load and hide the latency of each other's additions. An odd last row is paired with itself.
            int next = Math.Min(row + 1, Rows - 1);
            for (int block = 0; block < blocks; block++)
            {
                Vector<float> upper = default, lower = default;
                for (int k = 0; k < inner; k++)
                {
                    Vector<float> lanes = source[k * blocks + block];
                    upper += lanes * left[row, k];
                    lower += lanes * left[next, k];
                }

                product[row * blocks + block] = upper * scale;
                product[next * blocks + block] = lower * scale;
            }
        }
    }

    /// <summary>Becomes <paramref name="plain"/> + <paramref name="scale"/> · <paramref name="scaled"/>.</summary>
    public void SetSum(LotMatrix plain, float scale, LotMatrix scaled)
    {
        Span<Vector<float>> sum = Vectors, first = plain.Vectors, second = scaled.Vectors;
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = first[i] + second[i] * scale;
        }
    }

    public void SetTransposeOf(LotMatrix other)
    {
        for (int row = 0; row < Rows; row++)
        {
            Span<float> target = Row(row);
            for (int column = 0; column < target.Length; column++)
            {
                target[column] = other[column, row];
            }
        }
    }

    public Span<float> Row(int row) => cells.AsSpan(start + row * stride, Columns);

    /// <summary>The sum of the products of matching cells.</summary>
    public float Dot(LotMatrix other)
    {
        float sum = 0;
        for (int row = 0; row < Rows; row++)
        {
            Span<float> left = Row(row), right = other.Row(row);
            for (int column = 0; column < left.Length; column++)
            {
                sum += left[column] * right[column];
            }
        }

        return sum;
    }

    /// <summary>
    /// The left side of a product. It is read one number at a time, so it needs no padding and can be transposed for free.
    /// </summary>
    internal readonly struct Factor(float[] cells, int start, int rowStep, int columnStep)
    {
        public Factor(float[] rowMajor, int columns) : this(rowMajor, 0, columns, 1)
        {
        }

        public Factor Transposed => new(cells, start, columnStep, rowStep);

        public float this[int row, int column] => cells[start + row * rowStep + column * columnStep];
    }
}
