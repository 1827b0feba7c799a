using System.Numerics;
using CsCheck;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Tests.Numerics;

/// <summary>Every width runs on every processor: .NET emulates those that it lacks.</summary>
public class Pack128Tests() : PackTests(new Checks<Pack128<double>, double>());

public class Pack256Tests() : PackTests(new Checks<Pack256<double>, double>());

public class Pack512Tests() : PackTests(new Checks<Pack512<double>, double>());

public class PairTests() : PackTests(new Checks<Pair<Pack256<double>>, double>());

public class SinglePack128Tests() : PackTests(new Checks<Pack128<float>, float>());

public class SinglePack256Tests() : PackTests(new Checks<Pack256<float>, float>());

public class SinglePack512Tests() : PackTests(new Checks<Pack512<float>, float>());

public class SinglePairTests() : PackTests(new Checks<Pair<Pack256<float>>, float>());

public abstract class PackTests
{
    private const string Seed = "0000000000aa";

    private readonly IChecks pack;

    private protected PackTests(IChecks pack) => this.pack = pack;

    private protected interface IChecks
    {
        bool IsSingle { get; }

        double[] Apply(string function, double[] lanes);

        (double[] Values, double[] Slopes) RootAboveOneElseSquare(double[] lanes);

        (double[] Combination, double[] Dots, double[] Products, double[] Product) Multiply(
            double[] matrix, int rows, double[] x, double[] weights);
    }

    /// <summary>The logarithm of nearly the largest number.</summary>
    private double Most => pack.IsSingle ? 85 : 700;

    [Fact]
    public void Exp_and_log_are_right_to_a_few_units_in_the_last_place()
    {
        Agrees("exp", Gen.Double[-Most, Most], Math.Exp);
        Agrees("log", Gen.Double[-Most, Most].Select(Math.Exp), Math.Log);
        Agrees("log", Gen.Double[0.5, 2], Math.Log);
    }

    [Fact]
    public void Exp_minus_one_keeps_the_digits_of_small_arguments() => Agrees(
        "expm1",
        Gen.Double[-40, pack.IsSingle ? -2.1 : -3.5].Select(Gen.Bool, (power, negative) => (negative ? -1 : 1) * Math.Exp(power)),
        x => Enumerable.Range(1, 15).Reverse().Aggregate(0.0, (sum, k) => x / k * (1 + sum)));

    [Fact]
    public void Exp_minus_one_is_right_for_large_arguments() => Agrees("expm1", Gen.Double[1, Most], x => Math.Exp(x) - 1);

    [Fact]
    public void The_square_root_is_right() => Agrees("sqrt", Gen.Double[-Most, Most].Select(Math.Exp), Math.Sqrt);

    [Fact]
    public void Each_lane_takes_the_value_and_slope_of_its_own_branch_though_the_other_is_NaN()
    {
        var (values, slopes) = pack.RootAboveOneElseSquare([4, -3, 1, 16, 0, 0.5, 64, -1]);

        Assert.Equal([2, 9, 1, 4, 0, 0.25, 8, 1], values);
        Assert.Equal([0.25, -6, 2, 0.125, 0, 1, 0.0625, -2], slopes);
        Assert.Equal(
            [1, 0, 0, 0, 1, 0, 0, 1], pack.Apply("positive", [2, double.NaN, 0, -1, Math.Exp(-Most), -0.0, double.NaN, 1]));
    }

    [Fact]
    public void A_lane_outside_the_domain_gives_NaN_and_leaves_the_others_alone()
    {
        Assert.Equal([double.NaN, 0, double.NaN, 0, double.NaN, 0, 0, 0], pack.Apply("log", [0, 1, -1, 1, double.NaN, 1, 1, 1]));
        Assert.Equal(
            [double.NaN, 1, double.NaN, 1, 1, 1, 1, 1],
            pack.Apply("exp", [double.NaN, 0, double.PositiveInfinity, 0, 0, 0, 0, 0]));
        Assert.All(pack.Apply("exp", [.. Enumerable.Repeat(-1e5, 8)]), value => Assert.InRange(value, 0, Math.Exp(-Most)));
    }

    /// <summary>The numbers are small whole ones, so that every order of summing gives exactly the same.</summary>
    [Fact]
    public void The_dense_kernels_equal_plain_loops_at_any_size() => Gen.Select(Gen.Int[0, 14], Gen.Int[0, 300], Gen.Int).Sample(
        (rows, length, seed) =>
        {
            var random = new Random(seed);
            double[] matrix = Draw(rows * length), x = Draw(length), weights = Draw(rows);
            var (combination, dots, products, product) = pack.Multiply(matrix, rows, x, weights);
            for (int entry = 0; entry < product.Length; entry++)
            {
                var (i, j) = Math.DivRem(entry, length);
                Assert.Equal(2 * Sum(rows, k => products[i * rows + k] * matrix[k * length + j]), product[entry]);
            }
            for (int j = 0; j < length; j++)
                Assert.Equal(Sum(rows, i => weights[i] * matrix[i * length + j]), combination[j]);
            for (int i = 0; i < rows; i++)
            {
                Assert.Equal(Sum(length, j => x[j] * matrix[i * length + j]), dots[i]);
                for (int k = 0; k < rows; k++)
                    Assert.Equal(Sum(length, j => matrix[i * length + j] * matrix[k * length + j]), products[i * rows + k]);
            }

            double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(-9, 10))];

            static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);
        },
        seed: Seed, iter: 200, threads: 1);

    private void Agrees(string function, Gen<double> arguments, Func<double, double> exact) =>
        arguments.Select(x => pack.IsSingle ? (float)x : x).Array[Lanes.Tile].Sample(
            lanes => pack.Apply(function, lanes).Zip(lanes).All(pair =>
                Math.Abs(pair.First - exact(pair.Second)) <= (pack.IsSingle ? 3e-7 : 1e-15) * Math.Abs(exact(pair.Second))),
            seed: Seed, iter: 500, threads: 1);

    private protected sealed unsafe class Checks<T, TLane> : IChecks
        where T : unmanaged, IPack<T>
        where TLane : unmanaged, INumber<TLane>
    {
        public bool IsSingle => T.IsSingle;

        public double[] Apply(string function, double[] lanes) => Map(lanes, x => function switch
        {
            "exp" => T.Exp(x),
            "log" => T.Log(x),
            "sqrt" => T.Sqrt(x),
            "positive" => T.SelectGreater(x, default, T.Of(1), default),
            _ => T.ExpMinusOne(x),
        });

        public (double[], double[]) RootAboveOneElseSquare(double[] lanes)
        {
            return (Map(lanes, x => At(new(x, T.Of(1))).Value), Map(lanes, x => At(new(x, T.Of(1))).Slope));

            static Dual<T> At(Dual<T> x) => Dual<T>.SelectGreater(x, Dual<T>.Of(1), Dual<T>.Sqrt(x), x * x);
        }

        public (double[], double[], double[], double[]) Multiply(double[] matrix, int rows, double[] x, double[] weights)
        {
            TLane[] combination = new TLane[x.Length], dots = new TLane[rows], products = new TLane[rows * rows];
            var product = new TLane[matrix.Length];
            fixed (TLane* a = In(matrix), v = In(x), w = In(weights), c = combination, d = dots, p = products, q = product)
            {
                new RowCombination<TLane>(1, w, rows, a, x.Length, c, x.Length).Run<T>();
                new RowDots<TLane>(a, rows, x.Length, v, x.Length, d).Run<T>();
                new RowProducts<TLane>(a, rows, a, rows, x.Length, x.Length, p, rows).Run<T>();
                new MatrixProduct<TLane>(2, p, rows, a, x.Length, q, x.Length, rows, rows, x.Length).Run<T>();
            }
            return (Out(combination), Out(dots), Out(products), Out(product));
        }

        private static TLane[] In(double[] values) => Array.ConvertAll(values, TLane.CreateTruncating);

        private static double[] Out(TLane[] values) => Array.ConvertAll(values, double.CreateTruncating);

        /// <summary>The lanes are given twice, which fills a register of singles, and the second half comes back.</summary>
        private static double[] Map(double[] lanes, Func<T, T> function)
        {
            TLane[] results = In([.. lanes, .. lanes]);
            fixed (TLane* values = results)
            {
                for (TLane* at = values; at < values + results.Length; at += T.Width)
                    T.Store(at, function(T.Load(at)));
            }
            return Out(results[lanes.Length..]);
        }
    }
}
