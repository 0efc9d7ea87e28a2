//! Values that are not words, and the word or scale that would hold them.

use crate::Word;
use crate::import::LogOptions;
use crate::import::error::{ImportError, Remedy, Result};
use crate::units::{plain, rounded};

/// The first value with some fault.
struct Example {
    text: String,
    line: Option<u64>,
    file: Option<String>,
}

impl Example {
    fn error(self, message: String, remedies: Vec<Remedy>) -> Result<()> {
        Err(ImportError { file: self.file, line: self.line, message, remedies })
    }
}

/// Watches every value, so that a refusal can speak for the whole log.
pub(super) struct Misfits {
    word: Word,
    scale: Option<f64>,
    offset: f64,
    /// The range of the decimal values, in the log's unit.
    low: f64,
    high: f64,
    /// The bits of the widest hexadecimal value.
    pattern_bits: u32,
    outside: u64,
    first_outside: Option<Example>,
    first_fraction: Option<Example>,
}

impl Misfits {
    pub fn new(word: Word, options: &LogOptions) -> Self {
        Self {
            word,
            scale: options.scale,
            offset: options.offset,
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
            pattern_bits: 0,
            outside: 0,
            first_outside: None,
            first_fraction: None,
        }
    }

    /// The word nearest to `counts`, which is `value` after scaling. Halves round away from zero.
    pub fn check_real(&mut self, value: f64, counts: f64, weight: u64, line: Option<u64>) -> Option<i32> {
        (self.low, self.high) = (self.low.min(value), self.high.max(value));
        let nearest = counts.round();
        if self.scale.is_none() && nearest != counts {
            self.first_fraction.get_or_insert_with(|| Example { text: plain(value), line, file: None });
        }
        let fits = self.word.contains(nearest as i64);
        if !fits {
            self.note_outside(weight, line, || plain(value));
        }
        fits.then_some(nearest as i32)
    }

    /// The word whose bits these are.
    pub fn check_pattern(&mut self, bits: u64, weight: u64, line: Option<u64>) -> Option<i32> {
        self.pattern_bits = self.pattern_bits.max(u64::BITS - bits.leading_zeros());
        let fits = bits >> self.word.bits() == 0;
        if !fits {
            self.note_outside(weight, line, || format!("0x{bits:X}"));
        }
        fits.then(|| self.word.value(bits as u32))
    }

    fn note_outside(&mut self, weight: u64, line: Option<u64>, text: impl Fn() -> String) {
        self.outside += weight;
        match &mut self.first_outside {
            // A list's first value is added last.
            Some(first) if first.file.is_some() || first.line <= line => {}
            first => *first = Some(Example { text: text(), line, file: None }),
        }
    }

    pub fn end_file(&mut self, name: &str) {
        for example in [&mut self.first_outside, &mut self.first_fraction].into_iter().flatten() {
            example.file.get_or_insert_with(|| name.to_owned());
        }
    }

    /// Fails if any of the `total` values was not a word.
    pub fn report(mut self, total: u64) -> Result<()> {
        let word = self.word;
        let range = format!("{} to {}", plain(rounded(self.low, 7)), plain(rounded(self.high, 7)));
        if let Some(example) = self.first_fraction.take() {
            let message = format!(
                "{} is not a whole count, so the log needs the sensor's scale in counts per unit; it runs from {range}",
                example.text
            );
            let signed = Word::new(word.bits(), true).ok().filter(|_| self.low < self.offset && !word.signed());
            let scale = self.fitting_scale(signed.unwrap_or(word)).map(Remedy::Scale);
            return example.error(message, signed.map(Remedy::Word).into_iter().chain(scale).collect());
        }
        let scale = self.fitting_scale(word).map(Remedy::Scale);
        let Some(example) = self.first_outside.take() else { return Ok(()) };
        let mut message = format!(
            "{} does not fit the {word} word, which holds {} to {}; {} of {total} samples {} outside",
            example.text,
            word.min(),
            word.max(),
            self.outside,
            if self.outside == 1 { "is" } else { "are" },
        );
        if self.low <= self.high {
            message += &format!(", and the log runs from {range}");
            if self.scale.is_some() || self.offset != 0.0 {
                let (low, high) = self.count_range();
                message += &format!(", or {} to {} counts", plain(low), plain(high));
            }
        }
        example.error(message, self.fitting_word().map(Remedy::Word).into_iter().chain(scale).collect())
    }

    fn count_range(&self) -> (f64, f64) {
        let [a, b] = [self.low, self.high].map(|v| ((v - self.offset) * self.scale.unwrap_or(1.0)).round());
        (a.min(b), a.max(b))
    }

    /// The shortest word that holds every value and is no shorter than this one, signed only if it was or must be.
    fn fitting_word(&self) -> Option<Word> {
        let (low, high) = if self.low <= self.high { self.count_range() } else { (0.0, 0.0) };
        let words = |signed| {
            (self.pattern_bits.max(self.word.bits())..=24).filter_map(move |bits| Word::new(bits, signed).ok())
        };
        words(self.word.signed() || low < 0.0).find(|word| word.contains(low as i64) && word.contains(high as i64))
    }

    /// The largest scale of two significant digits with which every value fits.
    fn fitting_scale(&self, word: Word) -> Option<f64> {
        let sign = self.scale.unwrap_or(1.0).signum();
        let room = |value: f64| match (value - self.offset) * sign {
            counts if counts < 0.0 => f64::from(word.min()) / counts,
            0.0 => f64::INFINITY,
            counts => f64::from(word.max()) / counts,
        };
        let largest = room(self.low).min(room(self.high));
        if self.pattern_bits > word.bits() || !largest.is_normal() {
            return None;
        }
        let exponent = largest.log10().floor() as i32 - 1;
        let digits = (largest / 10f64.powi(exponent)).floor();
        format!("{}e{exponent}", sign * digits).parse().ok().filter(|scale: &f64| scale.is_normal())
    }
}
