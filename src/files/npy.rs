//! NumPy's `.npy` arrays.

use npyz::{DType, NpyFile, Order, TypeChar};

use crate::Result;
use crate::error::{bad_input, require};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
/// Far more than the header of a plain array needs. The parser's time grows steeply with nesting.
const LONGEST_HEADER: usize = 1024;
const MOST_BRACKETS: usize = 4;

/// The shape, and the values row by row.
pub(super) fn read(bytes: &[u8]) -> Result<(Vec<usize>, Vec<f32>)> {
    let header =
        bytes.get(10..).unwrap_or_default().split(|&byte| byte == b'\n').next().unwrap_or_default();
    let brackets = header.iter().filter(|byte| b"([{".contains(byte)).count();
    let longest_number =
        header.split(|byte| !byte.is_ascii_digit()).map(<[u8]>::len).max().unwrap_or(0);
    require!(
        header.len() <= LONGEST_HEADER && brackets <= MOST_BRACKETS && longest_number <= 9,
        "not the header of a plain .npy array of numbers"
    );
    let file = NpyFile::new(bytes).map_err(|cause| bad_input!("not a valid .npy file: {cause}"))?;
    let (shape, order): (Vec<usize>, Order) =
        (file.shape().iter().map(|&size| size as usize).collect(), file.order());
    require!(
        (1..=2).contains(&shape.len()),
        "expected an array of 1 or 2 dimensions, found {}",
        shape.len()
    );
    require!(file.len() <= bytes.len() as u64, "the file is shorter than its shape {shape:?} says");
    let kind = match file.dtype() {
        DType::Plain(kind) => Some((kind.type_char(), kind.size_field())),
        _ => None,
    };
    macro_rules! values {
        ($type:ty, $convert:expr) => {
            file.into_vec::<$type>().map(|values| values.into_iter().map($convert).collect())
        };
        ($type:ty) => {
            values!($type, |value| value as f32)
        };
    }
    let values: std::io::Result<Vec<f32>> = match kind {
        Some((TypeChar::Float, 4)) => file.into_vec(),
        Some((TypeChar::Float, 8)) => values!(f64),
        Some((TypeChar::Int, 1)) => values!(i8),
        Some((TypeChar::Int, 2)) => values!(i16),
        Some((TypeChar::Int, 4)) => values!(i32),
        Some((TypeChar::Int, 8)) => values!(i64),
        Some((TypeChar::Uint, 1)) => values!(u8),
        Some((TypeChar::Uint, 2)) => values!(u16),
        Some((TypeChar::Uint, 4)) => values!(u32),
        Some((TypeChar::Uint, 8)) => values!(u64),
        Some((TypeChar::Bool, 1)) => values!(bool, f32::from),
        _ => {
            return Err(bad_input!(
                "cannot read the type {}; save it with .astype('float32')",
                file.dtype().descr()
            ));
        }
    };
    let values =
        values.map_err(|cause| bad_input!("the array's data is damaged or cut short: {cause}"))?;
    Ok(match (order, &shape[..]) {
        (Order::Fortran, &[_, columns]) => (shape.clone(), transposed(&values, columns)),
        _ => (shape, values),
    })
}

/// The columns of a matrix that has `rows` rows, one after another.
pub(super) fn transposed(values: &[f32], rows: usize) -> Vec<f32> {
    let columns = values.len().checked_div(rows).unwrap_or(0);
    (0..columns).flat_map(|column| values[column..].iter().step_by(columns).copied()).collect()
}
