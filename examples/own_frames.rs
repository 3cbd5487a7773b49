//! Chooses a power for a 5G code, then sends frames over a channel of our own making and
//! decodes them with and without retries. Run it with `cargo run --release --example own_frames`.

use pesc::{CodeSpec, Construction, Crc, Decoder, EbN0Db, OperatingPoint, Receiver, Selection};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

const ATTEMPTS: usize = 8;
const FRAMES: u64 = 20_000;

fn main() -> pesc::Result<()> {
    let spec = CodeSpec::new(512, 256).with_crc(Crc::CRC16).with_construction(Construction::Nr5g);
    let point = OperatingPoint::new(&spec, EbN0Db::new(3.0)?)?;
    let (code, variance) = (point.code(), point.noise_variance().value() as f32);
    let selection = Selection::model(&point, ATTEMPTS)?;
    println!(
        "γ = {} dB should remove {:.0}% of the errors",
        selection.power.gamma(),
        100.0 * selection.reduction
    );

    for decoder in [Decoder::sc(), Decoder::pe_sc(selection.power, ATTEMPTS)?] {
        let (mut receiver, mut rng) =
            (Receiver::new(code, decoder, 1)?, Xoshiro256PlusPlus::seed_from_u64(7));
        let mut errors = 0;
        for frame in 0..FRAMES {
            let payload: Vec<u8> = (0..code.k()).map(|_| rng.random_range(0..2)).collect();
            let mut receive = |bit: u8| {
                1.0 - 2.0 * f32::from(bit) + variance.sqrt() * rng.sample::<f32, _>(StandardNormal)
            };
            let llrs: Vec<f32> = code
                .encode(&payload)?
                .into_iter()
                .map(|bit| 2.0 * receive(bit) / variance)
                .collect();
            let decoded = receiver.decode(&llrs, frame)?;
            errors += u64::from(!decoded.crc_ok || decoded.payload != payload);
        }
        println!("{}: {errors} errors in {FRAMES} frames", decoder.kind());
    }
    Ok(())
}
