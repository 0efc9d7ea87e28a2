//! Decodes I2C from the levels of SCL and SDA.

use super::Event;
use super::clock::Timing;

#[derive(Default)]
pub(super) struct Decoder {
    /// SCL and SDA before this step.
    levels: Option<(bool, bool)>,
    /// `None` outside a transfer.
    byte: Option<Byte>,
    last_fall: u64,
    pub timing: Timing,
}

#[derive(Default)]
struct Byte {
    is_address: bool,
    value: u8,
    /// Rising edges so far; the ninth is the acknowledge.
    bits: u8,
    first_rise: u64,
    /// How long SCL has been low since then.
    low: u64,
}

impl Decoder {
    /// Takes the levels at a sample where either changed.
    pub fn step(&mut self, sample: u64, scl: bool, sda: bool) -> Option<Event> {
        let (scl_before, sda_before) = self.levels.replace((scl, sda))?;
        match (scl_before, scl) {
            (false, true) => return self.clock_in(sample, sda),
            (true, false) => self.last_fall = sample,
            (true, true) if sda_before && !sda => {
                self.byte = Some(Byte { is_address: true, ..Byte::default() });
            }
            (true, true) if !sda_before && sda => return self.byte.take().map(|_| Event::Stop),
            _ => {}
        }
        None
    }

    fn clock_in(&mut self, sample: u64, sda: bool) -> Option<Event> {
        let byte = self.byte.as_mut()?;
        byte.bits += 1;
        match byte.bits {
            1 => byte.first_rise = sample,
            2..=8 => byte.low += sample - self.last_fall,
            _ => {
                *byte = Byte::default();
                return None;
            }
        }
        byte.value = byte.value << 1 | u8::from(sda);
        if byte.bits < 8 {
            return None;
        }
        // Seven periods together resolve the clock far better than one sample does.
        let span = (sample - byte.first_rise) as f64;
        self.timing.add(span / 7.0, Some(byte.low as f64 / span));
        Some(match byte.is_address {
            true => Event::Address { address: byte.value >> 1, read: sda },
            false => Event::Data(byte.value),
        })
    }
}
