using RomPetsc.Studies;

namespace RomPetsc.Engine;

/// <summary>Predicts a batch into the caller's arrays. A sample that fails gets NaN and a status.</summary>
internal sealed unsafe class BatchRun
{
    private readonly RomModel model;
    private readonly Batch batch;
    private readonly int columnCount;

    /// <exception cref="InputException">The batch does not fit the model.</exception>
    public BatchRun(RomModel model, Batch batch)
    {
        (this.model, this.batch) = (model, batch);
        columnCount = batch.Columns is null ? model.Columns.Count : batch.ColumnCount;
        RequireNotNegative("sample_count", batch.SampleCount);
        RequireNotNegative("column_count", batch.ColumnCount);
        RequireNotNegative("threads", batch.Threads);
        if (batch.Parameters is null && batch.SampleCount > 0 && model.Parameters.Count > 0)
            throw new InputException($"parameters is NULL. Give {model.Parameters.Count} values for each sample.");
        if (batch.Columns is null && batch.ColumnCount > 0)
            throw new InputException($"column_count is {batch.ColumnCount}, but columns is NULL. Give both, or neither.");
        for (int index = 0; index < batch.ColumnCount; index++)
        {
            if (batch.Columns[index] is var column && (column < 0 || column >= model.Columns.Count))
                throw new InputException($"columns[{index}] is {column}. The model has {model.Columns.Count}, numbered from 0.");
        }
    }

    private bool IsStopped => batch.Stop is not null && Volatile.Read(ref *batch.Stop) != 0;

    /// <summary>Gives the messages of the samples that have one.</summary>
    /// <exception cref="OperationCanceledException">The caller set the batch's stop flag.</exception>
    public Dictionary<long, string> Run()
    {
        var messages = new Dictionary<long, string>();
        int threads = (int)Math.Clamp(
            batch.Threads > 0 ? Math.Min(batch.Threads, batch.SampleCount) : batch.SampleCount, 1, Environment.ProcessorCount);

        // A single call finds the caches cold, so the threads' machinery would be much of what it adds to a prediction.
        if (batch.SampleCount == 1 && !IsStopped)
            Keep(new Remark { Message = Predict(0, new Dictionary<string, double>(model.Parameters.Count)) });
        else
            OrderedWork.Run(Samples(), threads, () => new Remark(), NewWorker, Keep);
        Put(batch.MessageCount, 0, messages.Count);
        return messages;

        void Keep(Remark remark)
        {
            if (remark.Message.Length > 0)
                messages[remark.Sample] = remark.Message;
        }

        Action<long, Remark> NewWorker()
        {
            var values = new Dictionary<string, double>(model.Parameters.Count);
            return (sample, remark) => (remark.Sample, remark.Message) = (sample, Predict(sample, values));
        }
    }

    private static void RequireNotNegative(string name, long value)
    {
        if (value < 0)
            throw new InputException($"{name} is {value}. It cannot be negative.");
    }

    /// <summary>The caller leaves out the arrays that it does not want.</summary>
    private static void Put<T>(T* array, long index, T value)
        where T : unmanaged
    {
        if (array is not null)
            array[index] = value;
    }

    private IEnumerable<long> Samples()
    {
        for (long sample = 0; sample < batch.SampleCount; sample++)
            yield return IsStopped ? throw new OperationCanceledException($"Stopped before sample {sample}.") : sample;
    }

    /// <summary>Gives the sample's message.</summary>
    private string Predict(long sample, Dictionary<string, double> values)
    {
        for (int index = 0; index < model.Parameters.Count; index++)
            values[model.Parameters[index].Name] = batch.Parameters[sample * model.Parameters.Count + index];
        try
        {
            RomPrediction run = model.Predict(values, batch.Extrapolate != 0);
            Store(sample, run.IsExtrapolated ? SampleCode.Extrapolated : SampleCode.Ok, run);
            return string.Join(' ', run.Warnings);
        }
        catch (InputException refusal)
        {
            bool outOfRange = batch.Extrapolate == 0 && values.Values.All(double.IsFinite)
                && model.Parameters.Any(each => values[each.Name] < each.Low || values[each.Name] > each.High);
            Store(sample, outOfRange ? SampleCode.OutOfRange : SampleCode.Impossible, null);

            // The library's advice on a range is written for C#.
            return outOfRange
                ? string.Join(' ', refusal.Diagnostics.Select(diagnostic => diagnostic.Cause))
                    + " Set extrapolate to predict there all the same."
                : string.Join(' ', refusal.Diagnostics);
        }
        catch (ConvergenceException failure)
        {
            Store(sample, SampleCode.NotConverged, null);
            return failure.Message;
        }
    }

    private void Store(long sample, SampleCode status, RomPrediction? run)
    {
        Put(batch.Statuses, sample, status);
        Put(batch.EstimatedErrors, sample, run?.EstimatedError ?? double.NaN);
        for (int quantity = 0; quantity < model.Quantities.Count; quantity++)
        {
            QuantityPeak? peak = run?.Quantities[model.Quantities[quantity]];
            long index = sample * model.Quantities.Count + quantity;
            Put(batch.Quantities, index, peak?.Value ?? double.NaN);
            Put(batch.QuantityTimes, index, peak?.Time ?? double.NaN);
            Put(batch.QuantityErrors, index, peak?.Error ?? double.NaN);
        }
        for (int column = 0; batch.Probes is not null && column < columnCount; column++)
        {
            var history = new Span<double>(batch.Probes + (sample * columnCount + column) * model.Times.Count, model.Times.Count);
            if (run is null)
                history.Fill(double.NaN);
            else
                run.CopyColumn(batch.Columns is null ? column : batch.Columns[column], history);
        }
    }

    private sealed class Remark
    {
        public long Sample { get; set; }

        public string Message { get; set; } = "";
    }
}
