//! Signs that a histogram's low bits come from the scale and not from the sensor.

pub(super) fn warnings(counts: &[(i32, u64)], total: u64, scale: Option<f64>) -> Vec<String> {
    let warning = match (counts, comb_step(counts, total)) {
        ([(value, _)], _) => {
            let cause = if scale.is_some() { "the scale may be too small" } else { "record while the signal moves" };
            format!("every sample is {value}, so the log says nothing about how the bits vary; {cause}")
        }
        (_, Some(step)) => {
            let advice = match scale {
                Some(scale) => format!("the sensor's own scale is nearer {:.3e}, or the log is rounded", scale / step),
                None => "the word may be shorter, or left-justified".to_owned(),
            };
            format!("the values form a comb, about {step:.1} counts apart, so the low bits are fiction; {advice}")
        }
        _ => return Vec::new(),
    };
    vec![warning]
}

/// The spacing of the values, if they are evenly spaced with gaps that chance does not explain.
fn comb_step(counts: &[(i32, u64)], total: u64) -> Option<f64> {
    let gap = |pair: &[(i32, u64)]| pair[1].0.abs_diff(pair[0].0);
    let gaps: Vec<u32> = counts.windows(2).map(gap).collect();
    let divisor = gaps.iter().copied().fold(0, gcd);
    let repeats = total - counts.len() as u64;
    if divisor > 1 && (gaps.len() >= 7 || (gaps.len() >= 2 && repeats >= 16)) {
        return Some(f64::from(divisor));
    }
    // Where values recur, a smooth source leaves no hole between them. A step of 1.5 leaves a hole
    // after every other value, and a step of 2.5 after each.
    let busy = |pair: &&[(i32, u64)], least| pair[0].1 >= least && pair[1].1 >= least;
    let holed = |least, share: f64| {
        let gaps: Vec<u32> = counts.windows(2).filter(|pair| busy(pair, least)).map(gap).collect();
        let smallest = *gaps.iter().min()?;
        let holes = gaps.iter().filter(|&&gap| gap > 1).count();
        let near: Vec<f64> = gaps.iter().filter(|&&gap| gap <= smallest + 1).map(|&gap| f64::from(gap)).collect();
        let is_comb = holes >= 5 && holes as f64 >= share * gaps.len() as f64 && near.len() * 4 >= gaps.len();
        is_comb.then(|| near.iter().sum::<f64>() / near.len() as f64)
    };
    holed(2, 1.0).or_else(|| holed(10, 0.1))
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}
