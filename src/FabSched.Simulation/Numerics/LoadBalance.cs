namespace FabSched.Simulation.Numerics;

/// <summary>
/// Shares tasks among unequal machines so that the highest load is as low as possible. That is a linear program, with a row for each task
/// and each machine. We solve it by the revised simplex method, because a general solver would add a native library.
/// </summary>
internal sealed class LoadBalance
{
    /// <summary>The most tasks plus machines. Memory grows with the square of this number.</summary>
    public const int MostRows = 2_500;

    private const double Tolerance = 1e-10;

    /// <summary>After this many steps without a gain, we switch to Bland's rule, which cannot cycle.</summary>
    private const int MostStalls = 50;

    /// <summary>The variables. Each is a task's share on a machine, or a machine's spare capacity if the task is negative.</summary>
    private readonly (int Task, int Machine, double Load)[] columns;
    private readonly double[][] inverse;
    private readonly double[] values, direction;
    private readonly int[] basis;
    private readonly int tasks, peakRow;

    /// <param name="loads">By task and machine: the machine's load if it ran the whole task. Infinite where it cannot.</param>
    public LoadBalance(IReadOnlyList<double[]> loads)
    {
        (tasks, int machines) = (loads.Count, loads[0].Length);
        int rows = tasks + machines;
        columns =
        [
            .. Enumerable.Range(0, machines).Select(machine => (-1, machine, 1.0)),
            .. loads.SelectMany((own, task) => own.Select((load, machine) => (task, machine, load)))
                .Where(column => double.IsFinite(column.load)),
        ];
        inverse = [.. Enumerable.Range(0, rows).Select(row => Enumerable.Range(0, rows).Select(at => at == row ? 1.0 : 0).ToArray())];
        (values, direction) = ([.. Enumerable.Range(0, rows).Select(row => row < tasks ? 1.0 : 0)], new double[rows]);
        basis = [.. Enumerable.Range(-tasks, rows)];

        // A greedy start: put each whole task on the machine where it gives the lowest load. The peak load then enters the basis for good.
        foreach (IGrouping<int, int> own in Enumerable.Range(machines, columns.Length - machines).GroupBy(column => columns[column].Task))
        {
            int column = own.MinBy(column => columns[column].Load - values[tasks + columns[column].Machine]);
            Aim(column);
            Pivot(own.Key, column);
        }

        peakRow = Enumerable.Range(tasks, machines).MinBy(row => values[row]);
        direction.AsSpan(0, tasks).Clear();
        direction.AsSpan(tasks).Fill(-1);
        Pivot(peakRow, int.MaxValue);
        Improve();
    }

    public double Peak => values[peakRow];

    /// <summary>Whether the peak would fall if this machine could do more.</summary>
    public bool IsTight(int machine) => inverse[peakRow][tasks + machine] < -Tolerance;

    private void Improve()
    {
        for (int stalls = 0; Entering(takesFirst: stalls > MostStalls) is >= 0 and int column;)
        {
            Aim(column);
            (int leaving, double step) = (-1, double.PositiveInfinity);
            for (int row = 0; row < values.Length; row++)
            {
                double room = row == peakRow || direction[row] <= Tolerance ? double.NaN : Math.Max(0, values[row]) / direction[row];
                (leaving, step) = room < step || (room == step && basis[row] < basis[leaving]) ? (row, room) : (leaving, step);
            }

            if (leaving < 0 || stalls > MostStalls * values.Length)
            {
                // Only rounding errors lead here, when the solution is already optimal.
                return;
            }

            stalls = step * direction[peakRow] > Tolerance * Peak ? 0 : stalls + 1;
            Pivot(leaving, column);
        }
    }

    /// <summary>The column that lowers the peak fastest; negative if none does.</summary>
    private int Entering(bool takesFirst)
    {
        (int best, double most, double[] prices) = (-1, Tolerance, inverse[peakRow]);
        for (int column = 0; column < columns.Length && !(takesFirst && best >= 0); column++)
        {
            double gain = Times(prices, column);
            (best, most) = gain > most ? (column, gain) : (best, most);
        }

        return best;
    }

    private double Times(double[] row, int column)
    {
        (int task, int machine, double load) = columns[column];
        return (task < 0 ? 0 : row[task]) + row[tasks + machine] * load;
    }

    private void Aim(int column)
    {
        for (int row = 0; row < direction.Length; row++)
        {
            direction[row] = Times(inverse[row], column);
        }
    }

    private void Pivot(int pivot, int column)
    {
        double[] source = inverse[pivot];
        int[] used = [.. Enumerable.Range(0, source.Length).Where(at => source[at] != 0)];
        Array.ForEach(used, at => source[at] /= direction[pivot]);
        (values[pivot], basis[pivot]) = (values[pivot] / direction[pivot], column);
        for (int row = 0; row < values.Length; row++)
        {
            if (row != pivot && direction[row] != 0)
            {
                values[row] -= direction[row] * values[pivot];
                foreach (int at in used)
                {
                    // Round a near-cancellation to zero. Otherwise rounding errors would make the inverse dense.
                    double cell = inverse[row][at] - direction[row] * source[at];
                    inverse[row][at] = Math.Abs(cell) < 1e-13 * Math.Abs(inverse[row][at]) ? 0 : cell;
                }
            }
        }
    }
}
