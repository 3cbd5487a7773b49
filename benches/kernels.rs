//! The inner loops, in coded bits per second.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
use pesc::{CodeSpec, EbN0Db, OperatingPoint};

fn main() -> pesc::Result<()> {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .sample_size(10)
        .configure_from_args();
    let mut group = criterion.benchmark_group("kernels");
    for (n, db) in [(1024, 2.63), (4096, 2.11), (16_384, 1.7), (1 << 20, 0.9)] {
        let (spec, ebn0) = (CodeSpec::new(n, n / 2), EbN0Db::new(db)?);
        for mut kernel in pesc::kernels::all(&OperatingPoint::new(&spec, ebn0)?) {
            group.throughput(Throughput::Elements(kernel.bits as u64));
            group.bench_function(BenchmarkId::new(kernel.name, n), |bencher| {
                bencher.iter(&mut kernel.call)
            });
        }
        group.throughput(Throughput::Elements(n as u64));
        group.bench_function(BenchmarkId::new("ga", n), |bencher| {
            bencher.iter(|| OperatingPoint::new(&spec, ebn0))
        });
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
