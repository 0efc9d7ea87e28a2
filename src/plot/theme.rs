//! Colours. The hues are Okabe and Ito's, which stay distinct under colour blindness.

use plotters::style::RGBColor;

use super::Tone;

/// A light or a dark set of colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Theme {
    /// Dark on white, as for print.
    #[default]
    Light,
    /// Light on near-black.
    Dark,
}

impl Theme {
    pub(super) fn paper(self) -> RGBColor {
        self.pick(0xffffff, 0x181c22)
    }

    pub(super) fn ink(self) -> RGBColor {
        self.pick(0x4b5563, 0xaab3c0)
    }

    pub(super) fn grid(self) -> RGBColor {
        self.pick(0xe9ecf0, 0x282e37)
    }

    pub(super) fn tone(self, tone: Tone) -> RGBColor {
        const HUES: [(u32, u32); 6] = [
            (0x0072b2, 0x56b4e9),
            (0xe69f00, 0xf0c042),
            (0x009e73, 0x2fc79b),
            (0xcc79a7, 0xdd94bc),
            (0x56b4e9, 0x4a7fd0),
            (0x1f2937, 0xe6eaf0),
        ];
        let (light, dark) = match tone {
            Tone::Limit => (0xd55e00, 0xf5823a),
            Tone::Muted => (0x8b95a3, 0x778292),
            Tone::Faint => (0xd3d9e1, 0x39424e),
            Tone::Hue(index) => HUES[index % HUES.len()],
        };
        self.pick(light, dark)
    }

    fn pick(self, light: u32, dark: u32) -> RGBColor {
        let [_, red, green, blue] = if self == Self::Light { light } else { dark }.to_be_bytes();
        RGBColor(red, green, blue)
    }
}
