//! Synthetic bus traffic, as each analyser saves it.

use super::zip;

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
