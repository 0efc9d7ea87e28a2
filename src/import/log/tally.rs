//! Turns numbers into words and counts them. Nothing is wrapped or clipped.

use std::collections::BTreeMap;

use super::fit::Misfits;
use super::{Samples, quality};
use crate::import::error::{ImportError, Remedy, Result, counted};
use crate::import::number::Number;
use crate::import::{LogOptions, Preview, limits};
use crate::{FirstByte, Justify, Layout, Slot, Word};

pub(in crate::import) struct Tally {
    word: Word,
    scale: Option<f64>,
    offset: f64,
    layout: Layout,
    layout_is_stated: bool,
    /// For each byte of a word, the bits that the layout fixes at zero or at the sign.
    padding: Vec<u8>,
    counts: BTreeMap<i32, u64>,
    total: u64,
    sequence: Option<Vec<i32>>,
    misfits: Misfits,
    file: FileNotes,
}

/// What is to be said about the file being read.
#[derive(Default)]
struct FileNotes {
    samples: usize,
    raw_words: bool,
    bytes: bool,
    stray_padding: u64,
}

impl Tally {
    pub(super) fn new(word: Word, options: &LogOptions) -> Result<Self> {
        if let Some(scale) = options.scale.filter(|scale| !scale.is_finite() || *scale == 0.0) {
            return Err(ImportError::new(format!("the scale is {scale}, and must be finite and not 0")));
        }
        if !options.offset.is_finite() {
            return Err(ImportError::new(format!("the offset is {}, and must be finite", options.offset)));
        }
        let layout = options.layout.clone().unwrap_or_else(|| Layout::plain(word));
        layout.check(word).map_err(|error| ImportError::new(error.to_string()).remedy(Remedy::Layout))?;
        let mask = |slots: &[Slot]| {
            slots.iter().fold(0, |mask, slot| mask << 1 | u8::from(matches!(slot, Slot::Zero | Slot::Sign)))
        };
        Ok(Self {
            word,
            scale: options.scale,
            offset: options.offset,
            padding: layout.slots(word).chunks(8).map(mask).collect(),
            layout,
            layout_is_stated: options.layout.is_some(),
            counts: BTreeMap::new(),
            total: 0,
            sequence: options.keep_order.then(Vec::new),
            misfits: Misfits::new(word, options),
            file: FileNotes::default(),
        })
    }

    /// How many bytes a word takes on the wire.
    pub fn word_bytes(&self) -> usize {
        self.padding.len()
    }

    /// Counts `number` `weight` times. A value that does not fit is reported by `finish`.
    pub fn add(&mut self, number: Number, weight: u64, line: Option<u64>) -> Result<()> {
        if weight == 0 {
            return Ok(());
        }
        self.total = self.total.checked_add(weight).ok_or_else(|| ImportError::new("the counts overflow"))?;
        self.file.raw_words |= !matches!(number, Number::Real(_));
        let value = match number {
            Number::Real(value) => {
                let exact = (value - self.offset) * self.scale.unwrap_or(1.0);
                self.misfits.check_real(value, exact, weight, line)
            }
            Number::Pattern(bits) => self.misfits.check_pattern(bits, weight, line),
            Number::Bytes(bytes, count) => Some(self.decode(&bytes[..count], weight, line)?),
        };
        if let Some(value) = value {
            *self.counts.entry(value).or_insert(0) += weight;
            if let Some(sequence) = &mut self.sequence {
                check_ordered(sequence.len())?;
                sequence.push(value);
                self.file.samples += 1;
            }
        }
        Ok(())
    }

    /// Counts the file's first value, which was held back until the rest had been seen.
    pub(super) fn add_first(&mut self, value: f64, line: u64) -> Result<()> {
        self.add(Number::Real(value), 1, Some(line))?;
        if let Some(sequence) = self.sequence.as_mut().filter(|_| self.file.samples > 0) {
            let start = sequence.len() - self.file.samples;
            sequence[start..].rotate_right(1);
        }
        Ok(())
    }

    /// Whether samples must be added one at a time and in order.
    pub fn keeps_order(&self) -> bool {
        self.sequence.is_some()
    }

    fn decode(&mut self, bytes: &[u8], weight: u64, line: Option<u64>) -> Result<i32> {
        let refuse = |problem: String| {
            let shown: Vec<String> = bytes.iter().map(|byte| format!("0x{byte:02X}")).collect();
            let error = ImportError::new(format!("the bytes {} {problem}", shown.join(" ")));
            Err(ImportError { line, ..error.remedy(Remedy::Layout) })
        };
        if bytes.len() != self.word_bytes() {
            return refuse(format!("are not one word, which is {}", counted(self.word_bytes() as u64, "byte")));
        }
        let value = self.layout.decode(self.word, bytes);
        let expected = self.layout.encode(self.word, value);
        if bytes.iter().zip(&expected).zip(&self.padding).any(|((byte, e), mask)| (byte ^ e) & mask != 0) {
            // Bits above the word would be wrapped away; bits below it are only truncated.
            if self.layout.justify == Justify::Right {
                return refuse(format!("have bits set above a right-justified {}-bit word", self.word.bits()));
            }
            self.file.stray_padding += weight;
        }
        self.file.bytes = true;
        Ok(value)
    }

    /// Says in `preview` how the file's words were read.
    pub(super) fn end_file(&mut self, preview: &mut Preview) {
        self.misfits.end_file(&preview.file);
        let notes = std::mem::take(&mut self.file);
        preview.raw_words = notes.raw_words;
        if notes.raw_words && (self.scale.is_some_and(|scale| scale != 1.0) || self.offset != 0.0) {
            preview.warn(
                "hexadecimal and captured values are counts already, so the scale and offset are not applied to them",
            );
        }
        if notes.bytes {
            self.describe_layout(preview);
        }
        if notes.stray_padding > 0 {
            preview.warn(format!(
                "bits below the {}-bit word are set in {} and are dropped; check the word length and the layout",
                self.word.bits(),
                counted(notes.stray_padding, "reading"),
            ));
        }
    }

    fn describe_layout(&self, preview: &mut Preview) {
        let low_first = self.layout.first_byte == FirstByte::Low;
        let order = if low_first { "low byte first" } else { "high byte first" };
        let side = if self.layout.justify == Justify::Left { "left-justified" } else { "right-justified" };
        let facts = [(self.word_bytes() > 1, order), (!self.word.bits().is_multiple_of(8), side)];
        let facts: Vec<&str> = facts.iter().filter(|(matters, _)| *matters).map(|(_, fact)| *fact).collect();
        facts.iter().for_each(|fact| preview.describe(*fact));
        if !self.layout_is_stated && !facts.is_empty() {
            preview.warn(format!("no layout is given, so words are read {}", facts.join(" and ")));
        } else if low_first && preview.capture.is_none() {
            preview.warn("bytes are read low byte first, as on the wire; Warp's firmware prints the high byte first");
        }
    }

    pub(super) fn finish(self) -> Result<Samples> {
        self.misfits.report(self.total)?;
        if self.total == 0 {
            return Err(ImportError::new("there are no samples"));
        }
        let counts: Vec<(i32, u64)> = self.counts.into_iter().collect();
        let warnings = quality::warnings(&counts, self.total, self.scale);
        Ok(Samples { counts, total: self.total, sequence: self.sequence.unwrap_or_default(), warnings })
    }
}

/// Fails if a list of `length` samples in order has no room for another.
pub(in crate::import) fn check_ordered(length: usize) -> Result<()> {
    let limit = limits::ORDERED_SAMPLES;
    let too_many = || ImportError::new(format!("at most {limit} samples can be read in order; filter or cut the log"));
    (length < limit).then_some(()).ok_or_else(too_many)
}
