//! Wire formats of common I2C sensors, at the ranges that they have after power-up.

use super::same_name;
use crate::budget::TailLimit;
use crate::design::{BurstItem, BurstWord, Design};
use crate::layout::{FirstByte, Justify, Layout};
use crate::sensor::Sensor;
use crate::source::Source;
use crate::word::Word;

/// A sensor's address, word format, layout, scale and burst.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SensorPreset {
    name: &'static str,
    addresses: &'static [u8],
    register: Option<u8>,
    keeps_pointer: bool,
    format: Format,
    /// Counts per unit, the value of 0 counts, and the unit. None for raw counts.
    scale: Option<(f64, f64, &'static str)>,
    burst: &'static [Item],
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Format {
    bits: u32,
    signed: bool,
    first_byte: FirstByte,
    /// Right-justified words here are all sign-extended.
    justify: Justify,
    flags: &'static [u32],
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Item {
    /// A word in the first one's format.
    Like(&'static str),
    Other(&'static str, Format),
    Crc,
}

use FirstByte::{High, Low};
use Item::{Crc, Like, Other};

const fn signed(bits: u32, first_byte: FirstByte) -> Format {
    Format { bits, signed: true, first_byte, justify: Justify::Left, flags: &[] }
}

const fn unsigned(bits: u32) -> Format {
    Format { signed: false, ..signed(bits, High) }
}

const fn sensor(name: &'static str, addresses: &'static [u8], register: u8, format: Format) -> SensorPreset {
    SensorPreset { name, addresses, register: Some(register), keeps_pointer: false, format, scale: None, burst: &[] }
}

const fn accelerometer(
    name: &'static str,
    addresses: &'static [u8],
    register: u8,
    format: Format,
    per_g: f64,
) -> SensorPreset {
    SensorPreset {
        scale: Some((per_g, 0.0, "g")),
        burst: &[Like("y"), Like("z")],
        ..sensor(name, addresses, register, format)
    }
}

/// In full resolution, the word grows with the range and the scale stays.
const fn adxl345(name: &'static str, bits: u32) -> SensorPreset {
    accelerometer(name, &[0x53, 0x1D], 0x32, Format { justify: Justify::Right, ..signed(bits, Low) }, 256.0)
}

const MPU_6050: SensorPreset = accelerometer("MPU-6050", &[0x68, 0x69], 0x3B, signed(16, High), 16384.0);

impl SensorPreset {
    /// Every preset.
    pub const ALL: &[Self] = &[
        accelerometer("MMA8451Q", &[0x1C, 0x1D], 0x01, signed(14, High), 4096.0),
        accelerometer("MMA8451Q fast read", &[0x1C, 0x1D], 0x01, signed(8, High), 64.0),
        MPU_6050,
        Self {
            name: "MPU-6050 with gyro",
            burst: &[Like("y"), Like("z"), Like("temperature"), Like("gyro x"), Like("gyro y"), Like("gyro z")],
            ..MPU_6050
        },
        adxl345("ADXL345", 10),
        adxl345("ADXL345 11-bit", 11),
        adxl345("ADXL345 12-bit", 12),
        adxl345("ADXL345 13-bit", 13),
        // Register 0x28, with the top bit that makes the pointer advance.
        accelerometer("LIS3DH", &[0x18, 0x19], 0xA8, signed(12, Low), 1000.0),
        accelerometer("BMX055", &[0x18, 0x19], 0x02, Format { flags: &[0], ..signed(12, Low) }, 1024.0),
        accelerometer("LSM6DS3", &[0x6A, 0x6B], 0x28, signed(16, Low), 1.0 / 0.061e-3),
        Self {
            burst: &[Like("temperature"), Other("humidity", unsigned(16))],
            ..sensor("BME280", &[0x76, 0x77], 0xF7, unsigned(20))
        },
        Self {
            keeps_pointer: true,
            scale: Some((16.0, 0.0, "°C")),
            ..sensor("TMP102", &[0x48, 0x49, 0x4A, 0x4B], 0x00, signed(12, High))
        },
        Self {
            scale: Some((16384.0 / 165.0, -40.0, "°C")),
            ..sensor("HDC1000", &[0x40, 0x41, 0x42, 0x43], 0x00, unsigned(14))
        },
        Self {
            keeps_pointer: true,
            scale: Some((16000.0, 0.0, "V")),
            ..sensor("ADS1115", &[0x48, 0x49, 0x4A, 0x4B], 0x00, signed(16, High))
        },
        Self {
            register: None,
            scale: Some((65535.0 / 175.0, -45.0, "°C")),
            burst: &[Crc, Like("humidity"), Crc],
            ..sensor("SHT31", &[0x44, 0x45], 0x00, unsigned(16))
        },
    ];

    /// The preset of this name, whatever its case and punctuation.
    pub fn find(name: &str) -> Option<&'static Self> {
        Self::ALL.iter().find(|preset| same_name(preset.name, name))
    }

    /// The part number, and the mode if it has several.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The addresses that the part can be strapped to. The preset takes the first.
    pub fn addresses(&self) -> &'static [u8] {
        self.addresses
    }

    /// The format of the read's first word.
    pub fn word(&self) -> Word {
        self.format.word()
    }

    /// That word's place in its bytes.
    pub fn layout(&self) -> Layout {
        self.format.layout()
    }

    /// The address, the register and that word's scale.
    pub fn sensor(&self) -> Sensor {
        Sensor {
            name: self.name.to_owned(),
            address: self.addresses.first().copied(),
            register: self.register,
            keeps_pointer: self.keeps_pointer,
            counts_per_unit: self.scale.map(|scale| scale.0),
            offset: self.scale.map_or(0.0, |scale| scale.1),
            unit: self.scale.map_or("", |scale| scale.2).to_owned(),
            ..Sensor::default()
        }
    }

    /// Gives `design` this sensor's word, layout and burst, and leaves it unsolved. The later words
    /// start with uniform sources. Returns a sentence for anything else that had to change.
    pub fn apply(&self, design: &mut Design) -> Vec<String> {
        let word = self.word();
        let mut notes = Vec::new();
        if design.source.check(word).is_err() {
            (design.source, design.source_label) = (Source::Uniform, String::new());
            notes.push(format!("The source's values do not fit the {word} word, so the source is now uniform."));
        }
        if let TailLimit::BitErrors { p } = &mut design.budget.tail
            && p.len() != word.bits() as usize
        {
            p.reverse();
            p.resize(word.bits() as usize, 0.0);
            p.reverse();
            notes.push(
                "The budget keeps the probabilities of its low bits, and allows no error in any new bit.".to_owned(),
            );
        }
        let sample_rate_hz = design.sensor.as_ref().and_then(|sensor| sensor.sample_rate_hz);
        design.sensor = Some(Sensor { sample_rate_hz, ..self.sensor() });
        (design.word, design.layout, design.setting) = (word, Some(self.layout()), None);
        design.burst = self.burst.iter().map(|item| item.burst_item(design)).collect();
        notes
    }
}

impl Format {
    fn word(self) -> Word {
        Word::new(self.bits, self.signed).expect("a preset's word is valid")
    }

    fn layout(self) -> Layout {
        Layout {
            first_byte: self.first_byte,
            justify: self.justify,
            sign_extended: self.justify == Justify::Right,
            flags: self.flags.to_vec(),
            ..Layout::plain(self.word())
        }
    }
}

impl Item {
    fn burst_item(self, design: &Design) -> BurstItem {
        match self {
            Like(name) => BurstItem::Word(BurstWord::new(name, Source::Uniform)),
            Other(name, format) => {
                // A budget of bit errors has one entry a bit, so a shorter word takes the low ones.
                let mut budget = design.budget.clone();
                let budget = match &mut budget.tail {
                    TailLimit::BitErrors { p } => {
                        p.drain(..p.len().saturating_sub(format.bits as usize));
                        Some(budget)
                    }
                    TailLimit::Steps { .. } => None,
                };
                let (word, layout) = (Some(format.word()), Some(format.layout()));
                BurstItem::Word(BurstWord { word, layout, budget, ..BurstWord::new(name, Source::Uniform) })
            }
            Crc => BurstItem::Crc,
        }
    }
}
