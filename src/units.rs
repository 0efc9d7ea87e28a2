//! Numbers as engineers write them.

const PREFIXES: [&str; 10] = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];
/// The power of ten of the first prefix.
const SMALLEST: i32 = -15;

/// A quantity to three significant digits under an SI prefix: `4.7 kΩ`.
pub fn si(value: f64, unit: &str) -> String {
    let (mantissa, exponent) = three_digits(value);
    let group = (exponent - SMALLEST).div_euclid(3);
    match usize::try_from(group).ok().and_then(|group| PREFIXES.get(group)) {
        Some(prefix) if value.is_finite() => {
            let scaled = mantissa * 10f64.powi(exponent.rem_euclid(3));
            format!("{} {prefix}{unit}", short(scaled))
        }
        _ => format!("{} {unit}", short(value)),
    }
}

/// A number to three significant digits: `0.0213`, `1.5e-7`.
pub fn short(value: f64) -> String {
    plain(format!("{value:.2e}").parse().unwrap_or(value))
}

/// A number with all its digits, and an exponent where that is shorter.
pub fn plain(value: f64) -> String {
    if value == 0.0 || (1e-3..1e7).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// Rounds first, so that 999.7 becomes 1.00e3 and takes the next prefix.
fn three_digits(value: f64) -> (f64, i32) {
    let text = format!("{value:.2e}");
    let parts = text.split_once('e');
    parts.and_then(|(m, e)| m.parse().ok().zip(e.parse().ok())).unwrap_or((value, 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_take_the_nearest_prefix() {
        assert_eq!(si(4700.0, "Ω"), "4.7 kΩ");
        assert_eq!(si(999.7, "Ω"), "1 kΩ");
        assert_eq!(si(-1.234e-10, "F"), "-123 pF");
        assert_eq!(si(0.0, "J"), "0 J");
        assert_eq!(si(2e-20, "J"), "2e-20 J");
    }

    #[test]
    fn short_numbers_keep_three_digits() {
        assert_eq!(short(0.021_349), "0.0213");
        assert_eq!(short(1.4999e-7), "1.5e-7");
        assert_eq!(short(12_345.0), "12300");
    }
}
