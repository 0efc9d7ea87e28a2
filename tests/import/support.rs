use std::io::{Cursor, Write};

use vdb_explorer::Word;
use vdb_explorer::import::{
    Import, ImportError, Input, LogOptions, Preview, Quantity, Skip, Trace, TraceOptions, read_log, read_trace,
};

/// A way to read logs: a signed 16-bit word unless told otherwise.
pub struct Reader {
    pub word: Word,
    pub options: LogOptions,
}

pub fn reader() -> Reader {
    Reader { word: Word::new(16, true).unwrap(), options: LogOptions::default() }
}

impl Reader {
    pub fn word(self, bits: u32, signed: bool) -> Self {
        Self { word: Word::new(bits, signed).unwrap(), ..self }
    }

    pub fn with(mut self, change: impl FnOnce(&mut LogOptions)) -> Self {
        change(&mut self.options);
        self
    }

    pub fn column(self, column: &str) -> Self {
        self.with(|options| options.column = Some(column.into()))
    }

    pub fn scale(self, scale: f64) -> Self {
        self.with(|options| options.scale = Some(scale))
    }

    pub fn filter(self, filter: &str) -> Self {
        self.with(|options| options.table.filters.push(filter.parse().unwrap()))
    }

    pub fn address(self, address: u8) -> Self {
        self.with(|options| options.capture.address = Some(address))
    }

    pub fn import(&self, file: impl AsRef<[u8]>) -> Import {
        read_log(&mut [Input::new("log", Cursor::new(file.as_ref()))], self.word, &self.options, &mut |_| true)
    }

    #[track_caller]
    pub fn counts(&self, file: impl AsRef<[u8]>) -> Vec<(i32, u64)> {
        match self.import(&file).outcome {
            Ok(samples) => samples.counts,
            Err(error) => panic!("{error}\n{:.600}", String::from_utf8_lossy(file.as_ref())),
        }
    }

    /// Every sample, ascending.
    #[track_caller]
    pub fn values(&self, file: impl AsRef<[u8]>) -> Vec<i32> {
        self.counts(file).into_iter().flat_map(|(value, count)| vec![value; count as usize]).collect()
    }

    #[track_caller]
    pub fn refusal(&self, file: impl AsRef<[u8]>) -> ImportError {
        self.import(file).outcome.unwrap_err()
    }

    pub fn preview(&self, file: impl AsRef<[u8]>) -> Preview {
        self.import(file).previews.remove(0)
    }

    pub fn warnings(&self, file: impl AsRef<[u8]>) -> String {
        self.import(file).warnings().join("\n")
    }
}

pub fn skipped_lines(preview: &Preview, reason: Skip) -> Vec<u64> {
    preview.skipped.iter().filter(|skipped| skipped.reason == reason).flat_map(|s| s.lines.clone()).collect()
}

pub fn trace(file: impl AsRef<[u8]>, quantity: Quantity, column: Option<&str>) -> Result<Trace, ImportError> {
    let mut options = TraceOptions::default();
    options.column = column.map(String::from);
    read_trace(&mut Input::new("trace", Cursor::new(file.as_ref())), quantity, &options, &mut |_| true).1
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "{text:?} lacks {part:?}");
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() <= share, "{found:e} is not within {share} of {expected:e}");
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook of named sheets, each given as lines of cells between `|`.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut list, mut links, mut members) = (String::new(), String::new(), Vec::new());
    for (n, (name, cells)) in (1..).zip(sheets) {
        list += &format!(r#"<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>"#);
        links += &format!(r#"<Relationship Id="r{n}" Type="{RELATIONS}/worksheet" Target="worksheets/{n}.xml"/>"#);
        let rows: String = (1..).zip(cells.lines()).map(|(row, line)| sheet_row(row, line)).collect();
        members
            .push((format!("xl/worksheets/{n}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    let root = format!(r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#);
    members.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/workbook.xml".into(), format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{list}</sheets></workbook>"#)),
    ]);
    zip(&members.iter().map(|(name, xml)| (name.as_str(), xml.as_bytes())).collect::<Vec<_>>())
}

fn sheet_row(row: u32, line: &str) -> String {
    let cell = |(column, text): (char, &str)| match text {
        "" => String::new(),
        _ if text.parse::<f64>().is_ok() => format!(r#"<c r="{column}{row}"><v>{text}</v></c>"#),
        _ => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    format!(r#"<row r="{row}">{}</row>"#, ('A'..='Z').zip(line.split('|')).map(cell).collect::<String>())
}

/// One I2C transfer: the address, whether it reads, and the bytes.
pub type Transfer = (u8, bool, Vec<u8>);

pub fn register_read(address: u8, register: u8, bytes: &[u8]) -> [Transfer; 2] {
    [(address, false, vec![register]), (address, true, bytes.to_vec())]
}

/// Sigrok's decoded text.
pub fn sigrok_text(transfers: &[Transfer]) -> String {
    let mut text = String::new();
    for (address, read, bytes) in transfers {
        let way = if *read { "read" } else { "write" };
        text += &format!("i2c-1: Start\ni2c-1: Address {way}: {address:02X}\ni2c-1: ACK\n");
        text.extend(bytes.iter().map(|byte| format!("i2c-1: Data {way}: {byte:02X}\ni2c-1: ACK\n")));
        text += if *read { "i2c-1: Stop\n" } else { "" };
    }
    text
}

/// A Saleae Logic 2 table of a 100 kHz bus.
pub fn logic_2(transfers: &[Transfer]) -> String {
    let mut text = "name,type,start_time,duration,\"ack\",\"address\",\"read\",\"data\"\n".to_owned();
    for (start, (address, read, bytes)) in (0..).map(f64::from).zip(transfers) {
        text += &format!(
            "\"I2C\",\"start\",{start},2e-08,,,,\n\"I2C\",\"address\",{start},8e-05,true,0x{address:02X},{read},\n"
        );
        for (n, byte) in (1..).zip(bytes) {
            text += &format!("\"I2C\",\"data\",{},8e-05,true,,,0x{byte:02X}\n", start + 9e-5 * f64::from(n));
        }
        text += if *read { "\"I2C\",\"stop\",0,2e-08,,,,\n" } else { "" };
    }
    text
}

/// A Saleae Logic 1 table of a 100 kHz bus.
pub fn logic_1(transfers: &[Transfer]) -> String {
    let mut text = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n".to_owned();
    for (packet, (address, read, bytes)) in transfers.iter().enumerate() {
        for (n, byte) in bytes.iter().enumerate() {
            let (way, ack) =
                if *read { ("Read", if n + 1 == bytes.len() { "NAK" } else { "ACK" }) } else { ("Write", "ACK") };
            text += &format!("{},{packet},0x{address:02X},0x{byte:02X},{way},{ack}\n", packet as f64 + 9e-5 * n as f64);
        }
    }
    text
}

/// The levels of a bus with five samples a period, three of them low. SCL is bit 0, and SDA bit 1.
pub fn waveform(transfers: &[Transfer]) -> Vec<u8> {
    let mut samples = vec![3];
    for (address, read, bytes) in transfers {
        samples.extend([2, 3, 1]);
        for byte in [address << 1 | u8::from(*read)].iter().chain(bytes) {
            for sda in (0..8).rev().map(|bit| (byte >> bit & 1) << 1).chain([0]) {
                samples.extend([sda, sda, sda, sda | 1, sda | 1]);
            }
        }
        samples.extend(if *read { &[0, 1, 3][..] } else { &[0] });
    }
    samples
}

/// A sigrok session sampled at 2 MHz, in two chunks.
pub fn session(samples: &[u8], channels: [&str; 2]) -> Vec<u8> {
    let [scl, sda] = channels;
    let metadata =
        format!("[device 1]\ncapturefile=logic-1\nsamplerate=2 MHz\nprobe1={scl}\nprobe2={sda}\nunitsize=1\n");
    let (first, second) = samples.split_at(samples.len() / 2);
    zip(&[("version", b"2"), ("metadata", metadata.as_bytes()), ("logic-1-2", second), ("logic-1-1", first)])
}
