//! The sensor: a preset, or its address and scale.

use leptos::prelude::*;
use vdb_explorer::import::typed;
use vdb_explorer::parts::SensorPreset;
use vdb_explorer::{BurstItem, Design, Sensor};

use super::burst::Burst;
use super::layout::WireLayout;
use crate::examples::sources;
use crate::state::Store;
use crate::ui::{Check, Choice, Field, Fold, Notices, OptionalField, TextField, whole};

/// The sensor and its word layout, in step 1.
#[component]
pub fn SensorPanel() -> impl IntoView {
    let (store, notices): (Store, Notices) = (expect_context(), expect_context());
    let names = ["None"].into_iter().chain(SensorPreset::ALL.iter().map(SensorPreset::name));
    let options: Vec<_> = names.map(String::from).collect();
    let choose = move |index: usize| {
        let mut notes = Vec::new();
        store.edit(|design| match index.checked_sub(1) {
            Some(index) => notes = apply(&SensorPreset::ALL[index], design),
            None => (design.sensor, design.layout, design.burst) = (None, None, Vec::new()),
        })?;
        if !notes.is_empty() {
            notices.tell(notes.join(" ") + " Undo brings back what you had.");
        }
        Ok(())
    };
    let has_crc = store.select(|design| design.burst.contains(&BurstItem::Crc));
    view! {
        <Choice label="Sensor" options chosen=store.select(chosen)
            hint="Sets the word, its layout, its burst and its scale." commit=Callback::new(choose) />
        <Show when=move || has_crc.get()>
            <p class="warning">
                "This read has a CRC, which any error fails. "
                "Tolerating errors is pointless unless your firmware ignores it."
            </p>
        </Show>
        <Fold title="Address and scale"><Details /></Fold>
        <Fold title="Layout on the wire"><WireLayout /></Fold>
        <Fold title="Burst"><Burst /></Fold>
    }
}

/// A synthetic source is made again for the sensor's word, so nothing is lost with it.
fn apply(preset: &SensorPreset, design: &mut Design) -> Vec<String> {
    if let Some(index) = sources::index_of(design) {
        design.word = preset.word();
        sources::ALL[index].feed(design);
    }
    preset.apply(design)
}

fn chosen(design: &Design) -> Option<usize> {
    let Some(sensor) = &design.sensor else {
        return (design.layout.is_none() && design.burst.is_empty()).then_some(0);
    };
    let is_it = |preset: &SensorPreset| {
        preset.name() == sensor.name && preset.word() == design.word && preset.layout() == design.wire_layout()
    };
    SensorPreset::ALL.iter().position(is_it).map(|index| index + 1)
}

#[component]
fn Details() -> impl IntoView {
    let store: Store = expect_context();
    let sensor = store.select(|design| design.sensor.clone().unwrap_or_default());
    let edit =
        move |change: &dyn Fn(&mut Sensor)| store.annotate(|design| change(design.sensor.get_or_insert_default()));
    let byte_field = move |label: &'static str, hint: &'static str, place: fn(&mut Sensor) -> &mut Option<u8>| {
        let text = move || place(&mut sensor.get()).map(|byte| format!("{byte:#04x}")).unwrap_or_default();
        let commit = move |text: String| byte(&text).and_then(|byte| edit(&|sensor| *place(sensor) = byte));
        view! { <TextField label hint value=Signal::derive(text) commit=Callback::new(commit) /> }
    };
    view! {
        {byte_field("I2C address", "Seven bits, such as 0x1c. The controller adapts only this device.",
            |sensor| &mut sensor.address)}
        {byte_field("Register", "Where the read starts. Empty adapts every read of the device.",
            |sensor| &mut sensor.register)}
        <Check label="Keeps its register pointer" hint="It can be read again without the register being written first."
            checked=Signal::derive(move || sensor.read().keeps_pointer)
            commit=Callback::new(move |keeps| edit(&|sensor| sensor.keeps_pointer = keeps)) />
        <TextField label="Unit" hint="Of the quantity measured, such as g."
            value=Signal::derive(move || sensor.get().unit)
            commit=Callback::new(move |unit: String| edit(&|sensor| sensor.unit = unit.trim().to_owned())) />
        <OptionalField label="Counts per unit" hint="With it, logs and limits can be in that unit."
            value=Signal::derive(move || sensor.read().counts_per_unit)
            commit=Callback::new(move |scale| edit(&|sensor| sensor.counts_per_unit = scale)) />
        <Field label="Value at 0 counts" hint="In that unit."
            value=Signal::derive(move || sensor.read().offset)
            commit=Callback::new(move |offset| edit(&|sensor| sensor.offset = offset)) />
    }
}

fn byte(text: &str) -> Result<Option<u8>, String> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    let number = typed::parse(&text.to_lowercase(), "").and_then(whole).ok();
    number
        .and_then(|number| u8::try_from(number).ok())
        .map(Some)
        .ok_or_else(|| format!("“{text}” is not a byte like 0x1c or 28"))
}
