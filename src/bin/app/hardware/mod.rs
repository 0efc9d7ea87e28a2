//! Sensors, parts, and files out.

mod burst;
mod export;
mod feasibility;
mod layout;
mod part;
mod sensor;

pub use export::ExportPanel;
pub use part::PartPanel;
pub use sensor::SensorPanel;

/// The items of a typed list, parted by spaces, commas or semicolons. A unit stays with its number.
fn items(text: &str) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    for word in text.split([' ', ';']).map(|word| word.trim_matches(',')).filter(|word| !word.is_empty()) {
        match items.last_mut() {
            Some(last) if word.starts_with(char::is_alphabetic) => *last += word,
            _ => items.push(word.to_owned()),
        }
    }
    items
}
